"""Everything that a report works out about one gas. `choice` picks a model, and `answer` puts it into words."""

from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ..comparison.envelopes import compare_envelopes, temperatures
from ..comparison.ranking import WRONG_PHASE, Comparison, NothingToRank, assess, phases
from ..comparison.reference import dried, faithful_reference, heavy_ends, phase_judge
from ..equilibrium.envelope import Envelope, envelope, envelopes_of
from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
from ..errors import NoSolutionError, Outcome, attempt, beyond_range
from ..files.analysis import Analysis
from ..files.measurements import Measurements
from ..fluids.kij import Kij, among, that_matter
from ..fluids.mixture import Mixture
from ..fluids.plus_fraction import Cut
from ..fluids.text.labels import ALKANES
from ..models import REFERENCE, with_kij
from ..models.base import Model
from ..models.shift import unshifted
from ..running.elsewhere import start_elsewhere
from .request import Conditions
from .saturation import SaturationPressure, dew_point, saturation_pressure, water_dew_point

CUBICS = "SRK", "PR"  # made for phase boundaries. A volume shift leaves an envelope as it was.
WITH_ENVELOPES = REFERENCE, *CUBICS, "BWRS", "RK", "vdW", "RKB"
NEAR = 5.0  # K: a fluid that splits this close to the window needs a model that is good at phases
CONDENSATE = 0.005  # the mole fraction of heptane and heavier from which a gas is a reservoir fluid
MOSTLY_LIQUID = 0.25  # the vapour fraction below which two phases are a boiling liquid


def _assessed(gas: Mixture, T: np.ndarray, P: np.ndarray, **options: Any) -> Outcome[Comparison]:
    """The ranking, except that PR and SRK are not ruled out for being often in the wrong phase.

    In a narrow window that happens if their dew line is a kelvin off, and no model can promise better than that.
    """
    found = attempt(lambda: assess(gas, T, P, **options))
    if found.answer:
        table = found.answer.table
        cubics = table.index.map(unshifted).isin(CUBICS)
        table.loc[cubics & (table["not_recommended"] == WRONG_PHASE), "not_recommended"] = ""
    return found


def operating_flash(equation: Model, c: Conditions) -> Flash:
    """The flash at the operating point. There is nothing to report on a state that cannot exist."""
    with beyond_range():
        if reason := flash(equation, c.T, c.P, errors="mask").reason:
            raise NoSolutionError(
                f"{equation.name} has no answer for this fluid at {c.place(c.T, c.P)}: {reason}."
                " Check both units, or choose another state."
            )
        return flash(equation, c.T, c.P)


class Study:
    """All that a report calculates for one gas.

    A little water condenses long before the hydrocarbons do, so the window is studied for the `dry` gas.
    """

    def __init__(
        self, analysis: Analysis, conditions: Conditions, measurements: Measurements | None, kij: Kij
    ) -> None:
        self.analysis, self.conditions, self.measurements, self.kij = analysis, conditions, measurements, kij
        self.gas = analysis.mixture()
        self.dry = dried(self.gas)
        self.water = sum(
            x for c, x in zip(self.gas.components, self.gas.fractions) if c not in self.dry.components
        )
        self.pr = with_kij("PR", self.gas, kij)
        self.missing_kij = that_matter(self.gas, self.pr.missing_kij)
        self.judge = phase_judge(self.dry, among(kij, self.dry))
        self.T_grid = np.linspace(*conditions.T_range, conditions.grid)
        self.P_grid = np.linspace(*conditions.P_range, conditions.grid)
        self.measured_rows = None if measurements is None else measurements.rows_of(self.gas)
        with beyond_range():
            f = attempt(lambda: flash(self.judge, conditions.T, conditions.P)).answer
            if f is None or not self.judge.range.holds_at(f.T, f.P, f.Z):
                self.judge = self.model("PR")
                f = operating_flash(self.judge, conditions)
            self.flash = f
        # The other models' envelopes are a fifth of a report's work, so a second core traces them.
        others = (
            attempt(partial(self.model, name)).answer for name in WITH_ENVELOPES if name != self.judge.name
        )
        self._other_envelopes = start_elsewhere(partial(envelopes_of, list(filter(None, others))))

    def model(self, name: str, gas: Mixture | None = None) -> Model:
        gas = gas or self.dry
        if name == REFERENCE:
            return faithful_reference(gas)
        return with_kij(name, gas, among(self.kij, gas))

    @cached_property
    def _by_reference(self) -> Outcome[Comparison]:
        return _assessed(self.dry, self.T_grid[:, None], self.P_grid, kij=among(self.kij, self.dry))

    @property
    def against_reference(self) -> Comparison | None:
        return self._by_reference.answer

    @property
    def why_not_ranked(self) -> str:
        failure = self._by_reference.failure
        remedy = "move the window with --T-range and --P-range" if isinstance(failure, NothingToRank) else ""
        return failure.for_reader(remedy) if failure else ""

    @cached_property
    def against_measurements(self) -> Outcome[Comparison]:
        if (data := self.measurements) is None:
            return Outcome(None, None)
        k = self.measured_rows
        values = {name: found[k] for name in ("density", "Z") if (found := getattr(data, name)) is not None}
        return _assessed(
            self.gas, data.T[k], data.P[k], uncertainty_pct=data.uncertainty_pct, kij=self.kij, **values
        )

    @cached_property
    def deciding(self) -> Comparison | None:
        """The ranking that the advice rests on: against the user's measurements, if they can be used."""
        for found in (self.against_measurements.answer, self.against_reference):
            if found and not found.table.attrs["implausible"]:
                return found
        return None

    def in_own_phase(self, comparison: Comparison) -> tuple[str, pd.Series, pd.Series] | None:
        """If the states are part liquid and part gas: the operating point's phase, and its mean and worst errors."""
        liquid = comparison.used & (comparison.phase == "liquid")
        gas = comparison.used & ~liquid
        if not (liquid.any() and gas.any()):
            return None
        is_liquid = self.line == "bubble" if self.flash.two_phase else self.flash.phase == "liquid"
        phase, states = ("liquid", liquid) if is_liquid else ("gas", gas)
        errors = pd.DataFrame(
            {name: error[states] for name, error in comparison.density_errors.items()}
        ).abs()
        return phase, errors.mean(), errors.max()

    @cached_property
    def window(self) -> np.ndarray:
        """The phase at each state of the grid."""
        if self.against_reference:
            return self.against_reference.phase
        T, P = np.meshgrid(self.T_grid, self.P_grid, indexing="ij")
        return np.asarray(attempt(lambda: phases(self.judge, self.model("PR"), T.ravel(), P.ravel())).answer)

    @cached_property
    def traced(self) -> Outcome[Envelope]:
        return attempt(lambda: envelope(self.judge))

    @property
    def envelope(self) -> Envelope | None:
        return self.traced.answer

    @cached_property
    def envelopes(self) -> dict[str, Envelope]:
        """Each model's envelope, first that of the judge of phases. A model that cannot trace one is left out."""
        found = {self.judge.name: self.envelope} | self._other_envelopes()
        return {name: env for name, env in found.items() if env}

    @cached_property
    def phase_ranking(self) -> pd.DataFrame:
        c, judge = self.conditions, self.judge.name if self.judge.name in self.envelopes else None
        table = compare_envelopes(self.envelopes, judge, c.P, c.P_range, self.line == "dew")
        if judge and np.isfinite(self.dew_point):  # it is solved, where the rest are read off a line
            table.loc[judge, "dew_point_K"] = self.dew_point
        return table

    def line_error(self, name: str) -> float:
        """How far a model's `line` lies from the judge's, in K. NaN if either has none."""
        return self.phase_ranking.get(f"{self.line}_line_error_K", {}).get(name, np.nan)

    @cached_property
    def line(self) -> str:
        """The boundary that matters to this fluid: "bubble" if it is a liquid or mostly so, and otherwise "dew"."""
        f, (kind, P) = self.flash, self.saturation
        if f.two_phase:
            return "bubble" if kind == "bubble" and f.vapor_fraction < MOSTLY_LIQUID else "dew"
        if kind == "vapour" or np.isnan(P):
            return "bubble" if f.phase == "liquid" else "dew"
        return "bubble" if kind == "bubble" else "dew"

    @cached_property
    def saturation(self) -> SaturationPressure:
        warmest = getattr(self.envelope, "cricondentherm", None)
        if warmest and warmest.T < self.conditions.T:
            return SaturationPressure("dew", np.nan)
        return saturation_pressure(self.judge, self.conditions.T, self.conditions.P)

    @cached_property
    def is_reservoir_fluid(self) -> bool:
        """A condensate or an oil, with a saturation pressure at the operating temperature."""
        heavy = heavy_ends(self.dry) >= CONDENSATE or any(isinstance(c, Cut) for c in self.dry.components)
        return bool(heavy and np.isfinite(self.saturation.P))

    @cached_property
    def dew_point(self) -> float:
        """At the operating pressure. NaN if there is none."""
        return dew_point(self.judge, self.conditions.P)

    @cached_property
    def bubble_point(self) -> float:
        if self.envelope is None:
            return np.nan
        return temperatures(self.envelope, np.array([self.conditions.P]), False).item()

    @cached_property
    def water_dew_point(self) -> float:
        """By PR at the operating pressure. NaN if there is none."""
        return water_dew_point(self.pr, self.conditions.P) if self.water else np.nan

    @cached_property
    def condenses_in_window(self) -> bool:
        """By the grid, or by the envelope, which also catches a band that is narrower than the grid."""
        found = set(self.window.flat)
        return "two-phase" in found or {"liquid", "vapor"} <= found or self._envelope_within(0)

    def _envelope_within(self, margin: float) -> bool:
        """Whether the judge's envelope enters the window, once that is widened by `margin` kelvins."""
        if (env := self.envelope) is None:
            return False
        (T_low, T_high), (P_low, P_high) = self.conditions.T_range, self.conditions.P_range
        inside = (T_low - margin < env.T) & (T_high + margin > env.T) & (P_low < env.P) & (P_high > env.P)
        return bool(inside.any())

    @cached_property
    def near_splitting(self) -> bool:
        """Whether two phases lie in or beside the window: as the gas is, with a heavier lump, or of its water."""
        coldest = min(self.conditions.T, self.conditions.T_range[0]) - NEAR
        dew_points = [self.water_dew_point]
        if self.line == "dew":
            dew_points += [self.dew_point, *self.lump_sensitivity["dew point (K)"]]
        splits = self.flash.two_phase or self.condenses_in_window or self._envelope_within(NEAR)
        return bool(splits or self.is_reservoir_fluid or any(coldest < T for T in dew_points))

    @cached_property
    def lump_sensitivity(self) -> pd.DataFrame:
        """The dew point and cricondentherm with each lump taken as its own alkane and the next two."""
        rows = []
        for lump, chosen in self.analysis.lumps.items():
            first = int(lump[1:-1])
            if len(self.analysis.blend(lump).parts) > 1:
                continue  # its makeup was stated
            for name in dict.fromkeys([*(ALKANES[n].name for n in range(first, min(first + 3, 11))), chosen]):
                gas = dried(self.analysis.mixture(self.analysis.lumps | {lump: name}))
                line = self._dew_line(self.judge if name == chosen else self._judge_of(gas))
                rows.append([lump, name, "yes" if name == chosen else "", *line])
        return pd.DataFrame(
            rows, columns=["lump", "taken as", "used in this report", "dew point (K)", "cricondentherm (K)"]
        )

    def _judge_of(self, gas: Mixture) -> Model:
        """The model that judges phases for this gas, built for a variant of it, so that only the lump differs."""
        return attempt(lambda: self.model(self.judge.name, gas)).answer or self.model("PR", gas)

    def _dew_line(self, equation: Model) -> list[float]:
        """The dew point at the operating pressure and the cricondentherm, each NaN if there is none."""
        env = self.envelope if equation is self.judge else attempt(lambda: envelope(equation)).answer
        if env is None:
            return [np.nan, np.nan]
        dew = temperatures(env, np.array([self.conditions.P]), True).item()
        if equation is self.judge:
            dew = self.dew_point
        elif env.P.min() > self.conditions.P:
            dew = dew_point(equation, self.conditions.P)
        return [dew, getattr(env.cricondentherm, "T", np.nan)]
