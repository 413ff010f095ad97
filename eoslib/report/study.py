"""Everything that a report works out about one gas: where does it split, and how do the models rank?

`choice` then picks a model, and `answer` puts it into words.
"""

from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ..comparison.default_model import changes_phase
from ..comparison.envelopes import compare_envelopes, points_of
from ..comparison.ranking import WRONG_PHASE, Comparison, assess, phases
from ..comparison.reference import dried, faithful_reference, heavy_ends, phase_judge
from ..equilibrium.envelope import Envelope, envelope, envelopes_of
from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
from ..errors import NoSolutionError, attempt, beyond_range
from ..files.analysis import Analysis
from ..files.measurements import Measurements
from ..fluids.kij import Kij, among
from ..fluids.mixture import Mixture
from ..fluids.plus_fraction import Cut
from ..fluids.text.labels import ALKANES
from ..models import REFERENCE, with_kij
from ..models.base import Model
from ..models.shift import unshifted
from ..running.elsewhere import start_elsewhere
from .request import Conditions
from .saturation import dew_point, saturation_pressure, water_dew_point

CUBICS = "SRK", "PR"  # made for phase boundaries. A volume shift leaves an envelope as it was.
WITH_ENVELOPES = REFERENCE, *CUBICS, "BWRS", "RK", "vdW", "RKB"
NEAR = 5.0  # K: a fluid that splits this close to the window needs a model that is good at phases
CONDENSATE = 0.005  # the mole fraction of heptane and heavier from which a gas is a reservoir fluid
MOSTLY_LIQUID = 0.25  # the vapour fraction below which two phases are a boiling liquid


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
    """A little water condenses long before the hydrocarbons do, so the window is studied for the `dry` gas.

    A point that does not exist is NaN, and an envelope or a ranking is then None.
    """

    def __init__(
        self, analysis: Analysis, c: Conditions, measurements: Measurements | None, kij: Kij
    ) -> None:
        self.analysis, self.conditions, self.measurements, self.kij = analysis, c, measurements, kij
        self.gas = analysis.mixture()
        self.dry = dried(self.gas)
        self.is_wet = any(
            x for own, x in zip(self.gas.names, self.gas.fractions) if own not in self.dry.names
        )
        self.pr = with_kij("PR", self.gas, kij)
        self.measured_rows = measurements.rows_of(self.gas) if measurements else np.array([], bool)

        # Which model judges the phases? PR steps in if the operating point is beyond the first choice.
        self.judge = phase_judge(self.dry, among(kij, self.dry))
        f = attempt(lambda: flash(self.judge, c.T, c.P)).answer
        if f is None or not self.judge.range.holds_at(f.T, f.P, f.Z):
            self.judge = self.model("PR")
            f = operating_flash(self.judge, c)
        self.flash = f

        # The other models' envelopes are a fifth of a report's work, so a second core traces them.
        others = (attempt(partial(self.model, name)) for name in WITH_ENVELOPES if name != self.judge.name)
        self._other_envelopes = start_elsewhere(partial(envelopes_of, [m for m, _ in others if m]))

        # Where does the fluid split?
        self.envelope, self.why_no_envelope = attempt(lambda: envelope(self.judge))
        self.points = points_of(self.envelope, c.P)
        self.dew_point = dew_point(self.judge, c.P)  # it is solved, where those points are read off a line
        self.water_dew_point = water_dew_point(self.pr, c.P) if self.is_wet else np.nan
        self.saturation_kind, self.saturation_pressure = "dew", np.nan
        if not self.points["cricondentherm_K"] < c.T:
            self.saturation_kind, self.saturation_pressure = saturation_pressure(self.judge, c.T, c.P)
        self.line = "bubble" if self._is_mostly_liquid() else "dew"  # the boundary that matters to this fluid
        self.lump_sensitivity = self._vary_lumps()

        # How do the models rank? The user's measurements decide, if they can be used.
        self.against_reference, self.why_not_ranked = self._ranking(self.dry, *c.states)
        self.against_measurements, self.why_not_measured = self._ranking_on(measurements)
        rankings = filter(None, [self.against_measurements, self.against_reference])
        self.deciding = next((found for found in rankings if not found.table.attrs["implausible"]), None)

    def model(self, name: str, gas: Mixture | None = None) -> Model:
        gas = gas or self.dry
        return faithful_reference(gas) if name == REFERENCE else with_kij(name, gas, among(self.kij, gas))

    def _is_mostly_liquid(self) -> bool:
        f, boils = self.flash, self.saturation_kind == "bubble"
        if f.two_phase:
            return boils and f.vapor_fraction < MOSTLY_LIQUID
        if self.saturation_kind == "vapour" or np.isnan(self.saturation_pressure):
            return f.phase == "liquid"
        return boils

    def _vary_lumps(self) -> pd.DataFrame:
        """The dew point and cricondentherm with each lump taken as its own alkane and the next two."""
        rows = []
        for lump, chosen in self.analysis.lumps.items():
            if len(self.analysis.blend(lump).parts) > 1:
                continue  # its makeup was stated
            first = int(lump[1:-1])
            for name in dict.fromkeys([*(ALKANES[n].name for n in range(first, min(first + 3, 11))), chosen]):
                if name == chosen:
                    rows.append([lump, name, "yes", self.dew_point, self.points["cricondentherm_K"]])
                else:
                    rows.append([lump, name, "", *self._dew_line_with(lump, name)])
        return pd.DataFrame(
            rows, columns=["lump", "taken as", "used in this report", "dew point (K)", "cricondentherm (K)"]
        )

    def _dew_line_with(self, lump: str, alkane: str) -> tuple[float, float]:
        """By the same judge, if it covers that alkane, so that only the lump differs."""
        gas, P = dried(self.analysis.mixture(self.analysis.lumps | {lump: alkane})), self.conditions.P
        judge = attempt(lambda: self.model(self.judge.name, gas)).answer or self.model("PR", gas)
        env = attempt(lambda: envelope(judge)).answer
        points = points_of(env, P)
        dew = dew_point(judge, P) if env and env.P.min() > P else points["dew_point_K"]
        return dew, points["cricondentherm_K"]

    def _ranking_on(self, data: Measurements | None) -> tuple[Comparison | None, str]:
        if data is None:
            return None, ""
        k = self.measured_rows
        values = {name: found[k] for name in ("density", "Z") if (found := getattr(data, name)) is not None}
        return self._ranking(self.gas, data.T[k], data.P[k], uncertainty_pct=data.uncertainty_pct, **values)

    def _ranking(self, gas: Mixture, T: Any, P: Any, **measured: Any) -> tuple[Comparison | None, str]:
        """`assess` as a report wants it, or else the reason why there is none."""
        found, failure = attempt(lambda: assess(gas, T, P, kij=among(self.kij, gas), **measured))
        if found is None:
            can_move = isinstance(failure, NoSolutionError) and not measured
            remedy = "move the window with --T-range and --P-range" if can_move else ""
            return None, failure.for_reader(remedy)  # type: ignore[union-attr]
        # In a narrow window, a dew line that is a kelvin off gives many wrong phases. No model can promise better.
        cubics = found.table.index.map(unshifted).isin(CUBICS)
        found.table.loc[cubics & (found.table["not_recommended"] == WRONG_PHASE), "not_recommended"] = ""
        self._score_own_phase(found)
        return found, ""

    def _score_own_phase(self, found: Comparison) -> None:
        """If the states are part liquid and part gas, add the errors in the operating point's phase alone."""
        liquid = found.used & (found.phase == "liquid")
        is_liquid = self.line == "bubble" if self.flash.two_phase else self.flash.phase == "liquid"
        found.table.attrs["own_phase"] = "liquid" if is_liquid else "gas"
        if 0 < liquid.sum() < found.used.sum():
            own = liquid if is_liquid else found.used & ~liquid
            errors = pd.DataFrame({name: abs(error[own]) for name, error in found.density_errors.items()})
            found.table["own_phase_error_pct"], found.table["own_phase_worst_pct"] = (
                errors.mean(),
                errors.max(),
            )

    @cached_property
    def envelopes(self) -> dict[str, Envelope]:
        """Each model's envelope, first that of the judge of phases. A model that cannot trace one is left out."""
        found = {self.judge.name: self.envelope} | self._other_envelopes()
        return {name: env for name, env in found.items() if env}

    @cached_property
    def phase_ranking(self) -> pd.DataFrame:
        c, judge = self.conditions, self.judge.name
        table = compare_envelopes(self.envelopes, judge, c.P, c.P_range, self.line)
        if self.envelope and np.isfinite(self.dew_point):
            table.loc[judge, "dew_point_K"] = self.dew_point
        return table

    def line_error(self, name: str) -> float:
        """How far a model's `line` lies from the judge's, in K. NaN if either has none."""
        return self.phase_ranking.get(f"{self.line}_line_error_K", {}).get(name, np.nan)

    @cached_property
    def is_reservoir_fluid(self) -> bool:
        """A condensate or an oil, with a saturation pressure at the operating temperature."""
        heavy = heavy_ends(self.dry) >= CONDENSATE or any(isinstance(c, Cut) for c in self.dry.components)
        return bool(heavy and np.isfinite(self.saturation_pressure))

    @cached_property
    def condenses_in_window(self) -> bool:
        """By the grid, or by the envelope, which also catches a band that is narrower than the grid."""
        if self.against_reference:
            found = self.against_reference.phase
        else:
            with beyond_range():
                found = phases(self.judge, self.model("PR"), *map(np.ravel, self.conditions.states))
        return changes_phase(*found.flat) or self._envelope_within(0)

    @cached_property
    def near_splitting(self) -> bool:
        """Whether two phases lie in or beside the window: as the gas is, with a heavier lump, or of its water."""
        coldest = min(self.conditions.T, self.conditions.T_range[0]) - NEAR
        dew_points = [self.water_dew_point]
        if self.line == "dew":
            dew_points += [self.dew_point, *self.lump_sensitivity["dew point (K)"]]
        splits = self.flash.two_phase or self.condenses_in_window or self._envelope_within(NEAR)
        return bool(splits or self.is_reservoir_fluid or any(coldest < T for T in dew_points))

    def _envelope_within(self, margin: float) -> bool:
        """Whether the judge's envelope enters the window, once that is widened by `margin` kelvins."""
        (T_low, T_high), (P_low, P_high) = self.conditions.T_range, self.conditions.P_range
        points = zip(self.envelope.T, self.envelope.P) if self.envelope else ()
        return any(T_low - margin < T < T_high + margin and P_low < P < P_high for T, P in points)
