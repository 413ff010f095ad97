"""Ranking the models for one gas, against GERG-2008 or against measurements."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..equilibrium.flash import flash
from ..errors import InputError, NoSolutionError, beyond_range
from ..fluids.ideal_gas import R
from ..fluids.kij import Kij
from ..fluids.mixture import Mixture, check_mixture
from ..models import MODELS, REFERENCE, model_name, with_kij
from ..models.base import Model
from ..models.shift import SHIFTED
from ..numerics.arrays import Array, finite, states
from ..properties.one_phase import below_critical, is_split, label
from ..properties.state import State
from .reference import density_uncertainty, phase_judge, reference_model, weaknesses

Candidate = str | Model | Callable[[Mixture], Model]
PROPERTIES = {"density": "density", "enthalpy": "residual_enthalpy", "sound": "speed_of_sound"}
MAX_POINTS = 250_000
MUCH = 0.1  # of the states: a model that is out of range, or in the wrong phase, on more is not recommended
WRONG_PHASE = "often the wrong phase"
RECOMMENDED_FOR = (
    "the density of one phase at these states. The model may have no flash: `eoslib report` also weighs dew and"
    " bubble points, so near them it may name another."
)
OTHER_PHASE = 1.5  # below the critical temperature, a density off by this factor is the other phase's
# Mean errors, in %, beyond which measurements cannot be of the gas: of every model, and of the reference beyond
# its own uncertainty.
FAR_FROM_ALL, FAR_FROM_REFERENCE = 20, 5


@dataclass
class Comparison:
    """Signed errors in %, by model and state, and the ranking drawn from them. NaN marks a failure."""

    used: Array
    density_errors: dict[str, Array]
    table: pd.DataFrame
    wrong_phase: dict[str, Array]
    phase: Array
    unavailable: dict[str, InputError]  # the models that cannot describe the gas


def compare(
    gas: Mixture,
    T: ArrayLike,
    P: ArrayLike,
    *,
    density: ArrayLike | None = None,
    Z: ArrayLike | None = None,
    uncertainty_pct: float | None = None,
    models: Sequence[Candidate] | None = None,
    kij: Kij = None,
) -> pd.DataFrame:
    """Rank the models by their error in density, against GERG-2008 or against your measurements.

    Args:
        gas: an `eoslib.Mixture`.
        T, P: temperature (K) and absolute pressure (Pa), as numbers or as arrays that broadcast.
        density, Z: your measured values (kg/m³) of one of these at each state, to take the place of GERG-2008.
        uncertainty_pct: of those measurements. Models that are closer together than this are tied.
        models: names, models, or classes of your own. The default is all of `eoslib.MODELS`.
        kij: for the cubics among the names, as for `eoslib.model`.

    Returns:
        A DataFrame with the best model first. Each is scored at the states that have one phase, and on that phase,
        even where it would itself choose the other.

    Columns:
        rank, density_error_pct, density_worst_pct: by the mean and the largest absolute error.
        enthalpy_rank, enthalpy_error_pct: against GERG-2008 only. This is the error in the enthalpy change from
            zero pressure at constant T, over that change's mean size.
        sound_rank, sound_error_pct: against GERG-2008 only, for the speed of sound.
        points, outside_range: the states scored, and how many are outside the model's own range.
        failed: states with no root. Each counts as at least 100 %, and the model ranks below all that have none.
        wrong_phase: states at which the model would give the other phase, or two.
        fitted: what this project fitted or supplied in place of published constants.
        tied_with: models whose mean error differs by less than the reference's uncertainty.
        not_recommended: why not, if it has our own constants, fails anywhere, or is out of range or in the wrong
            phase at over a tenth of the states.

    Keys of its `attrs`:
        recommended, recommended_for: the best model with nothing against it, or ""; and for what, in words.
        points, two_phase, beyond_reference: how many states were used, and how many were left out for each reason.
        phases_by, assumed, weaknesses: the judge of phases, any stand-ins, and why the reference is weak here.
        implausible: True if the measurements cannot be of this gas, as every model is over 20 % off, or the
            reference is 5 % further off than its own uncertainty.

    >>> gas = Mixture({"methane": 90, "ethane": 7, "CO2": 3})
    >>> compare(gas, 300, [2e6, 6e6, 10e6], models=["ideal", "PR"]).index.tolist()
    ['PR', 'ideal']
    """
    return assess(
        gas, T, P, density=density, Z=Z, uncertainty_pct=uncertainty_pct, models=models, kij=kij
    ).table


def assess(
    gas: Mixture,
    T: ArrayLike,
    P: ArrayLike,
    *,
    density: ArrayLike | None = None,
    Z: ArrayLike | None = None,
    uncertainty_pct: float | None = None,
    models: Sequence[Candidate] | None = None,
    kij: Kij = None,
) -> Comparison:
    """`compare`, with the error at every state kept for the maps."""
    check_mixture(gas, "A ranking")
    if density is not None and Z is not None:
        raise InputError("Give measured density or measured Z, not both.")
    given = density if Z is None else Z
    measured = given is not None
    values = finite(1 if given is None else given, "A measured value", "kg/m³ or as Z")
    shape, (T, P, values) = states(T, P, values, limit=MAX_POINTS)

    with beyond_range():  # the table counts them instead
        reference, assumed = (None, "") if measured else reference_model(gas)
        judge = phase_judge(gas, kij)
        phase = phases(judge, with_kij("PR", gas, kij), T, P)
        used = phase != "two-phase"
        if reference is None:
            truth = {"density": values if Z is None else P * gas.molar_mass / (values * R * T)}
            dense = truth["density"] / gas.molar_mass * judge.pseudo_critical_volume(judge.own_fractions) > 1
        else:
            dense = (phase == "liquid") | (phase == "dense")
            truth = _properties(reference, T, P, dense, PROPERTIES)[0]
            used &= ~reference.range.excludes(T, P, np.ones(T.size)) & np.isfinite(sum(truth.values()))
            uncertainty_pct = density_uncertainty(gas) if uncertainty_pct is None else uncertainty_pct
        counts = _counts(phase, used)
        T, P, dense = T[used], P[used], dense[used]
        truth = {key: value[used] for key, value in truth.items()}

        candidates, unavailable = _build(gas, MODELS if models is None else models, measured, kij)
        splits = _splits(candidates, T, P, built_in=models is None or all(isinstance(m, str) for m in models))
        used, rows, errors, wrong = used.reshape(shape), {}, {}, {}
        for name, candidate in candidates.items():
            errors[name], wrong[name] = np.full(shape, np.nan), np.zeros(shape, bool)
            scores = _score(candidate, T, P, dense, truth, splits.get(name, False))
            rows[name], errors[name][used], wrong[name][used] = scores

    table = _ranked(pd.DataFrame.from_dict(rows, orient="index"), list(truth), uncertainty_pct)
    implausible = measured and _are_implausible(table["density_error_pct"], gas)
    table.attrs = counts | {
        "reference": "measurements" if measured else REFERENCE,
        "recommended": "" if implausible else next(iter(recommendable(table).index), ""),
        "recommended_for": RECOMMENDED_FOR,
        "implausible": implausible,
        "weaknesses": weaknesses(gas),
        "phases_by": judge.name,
        "assumed": assumed,
        "unavailable": {name: str(error) for name, error in unavailable.items()},
        "uncertainty_pct": uncertainty_pct,
    }
    best_first = {name: errors[name] for name in table.index}
    return Comparison(used, best_first, table, wrong, phase.reshape(shape), unavailable)


def recommendable(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of a ranking that have nothing against them."""
    return table[table["not_recommended"] == ""]


def _counts(phase: Array, used: Array) -> dict[str, object]:
    points, two_phase = int(used.sum()), int((phase == "two-phase").sum())
    beyond = used.size - points - two_phase
    if not points:
        raise NoSolutionError(
            f"No state is left to rank on: {two_phase} are not one phase and {beyond} beyond the reference's range",
            "choose other states",
        )
    return {"points": points, "two_phase": two_phase, "beyond_reference": beyond}


def _are_implausible(errors: pd.Series, gas: Mixture) -> bool:
    """Whether measurements from which the models have these mean errors cannot be of this gas."""
    allowed = FAR_FROM_REFERENCE + density_uncertainty(gas)
    return bool(errors.min() > FAR_FROM_ALL or errors.get(REFERENCE, 0) > allowed)


def phases(judge: Model, fallback: Model, T: Array, P: Array) -> Array:
    """The phase at each state, or "two-phase" wherever there is not just one. The fallback answers for the judge."""
    phase = np.full(T.size, "", dtype=object)
    k = ~judge.range.excludes(T, P, np.ones(T.size))
    phase[k] = flash(judge, T[k], P[k], errors="mask").phase.filled("")
    if (k := phase == "").any():
        phase[k] = flash(fallback, T[k], P[k], errors="mask").phase.filled("two-phase")
    return np.where(is_split(phase), "two-phase", phase)


def _build(
    gas: Mixture, models: Sequence[Candidate], measured: bool, kij: Kij
) -> tuple[dict[str, Model], dict[str, InputError]]:
    """The candidates by name, and the reason for each that cannot describe this gas."""
    built: dict[str, Model] = {}
    unavailable = {}
    for entry in [models] if isinstance(models, str) else models:
        if isinstance(entry, str | Mixture):
            name = model_name(entry)
            if name == REFERENCE and not measured:
                continue
            try:
                entry = reference_model(gas)[0] if name == REFERENCE else with_kij(name, gas, kij)
            except InputError as error:
                unavailable[name] = error
                continue
        elif not isinstance(entry, Model):
            entry = entry(gas)
        elif entry.mixture.names != gas.names or not np.allclose(entry.mixture.fractions, gas.fractions):
            raise InputError(
                f"The {entry.name} model is of another mixture; build it from the gas being compared."
            )
        repeats = sum(other.name == entry.name for other in built.values())
        built[f"{entry.name} ({repeats + 1})" if repeats else entry.name] = entry
    if not built:
        raise InputError(f"There is no model to rank. {' '.join(map(str, unavailable.values()))}".strip())
    return built, unavailable


def _splits(candidates: dict[str, Model], T: Array, P: Array, built_in: bool) -> dict[str, Array]:
    """Where each model with a flash splits. A volume shift moves no boundary, so a cubic's flash serves its twin."""
    twins = {shifted: cubic for cubic, shifted in SHIFTED.items() if built_in and cubic in candidates}
    found = {
        name: flash(candidate, T, P, errors="mask").two_phase.filled(False)
        for name, candidate in candidates.items()
        if candidate.can_flash and name not in twins
    }
    return found | {shifted: found[cubic] for shifted, cubic in twins.items()}


def _properties(
    candidate: Model, T: Array, P: Array, dense: Array, keys: Iterable[str]
) -> tuple[dict[str, Array], Array]:
    """The properties and Z on the liquid root where `dense`, and elsewhere on the vapour root."""
    Z, x = np.empty(T.size), candidate.own_fractions
    for k, phase in ((dense, "liquid"), (~dense, "vapor")):
        Z[k] = candidate.z_factor(T[k], P[k], x, phase)
    state = State(candidate, T, P, x, Z, T.shape, mask=True)
    return {key: getattr(state, PROPERTIES[key]).filled(np.nan) for key in keys}, Z


def _score(
    candidate: Model,
    T: Array,
    P: Array,
    dense: Array,
    truth: dict[str, Array],
    splits: Array | bool,
) -> tuple[dict[str, object], Array, Array]:
    """The model's row, its density error at each state, and where it has the wrong phase."""
    values, Z = _properties(candidate, T, P, dense, truth)
    x, ratio = candidate.own_fractions, values["density"] / truth["density"]
    # It may have no root of the right kind at all, or split, or prefer its other root.
    unlike = below_critical(candidate, T, x) & ((label(candidate, T, P, x, Z) != "vapor") != dense)
    unlike &= np.abs(np.log(ratio)) > np.log(OTHER_PHASE)
    wrong = unlike | splits | (np.abs(candidate.z_factor(T, P, x) / Z - 1) > 1e-6)
    scored = ~unlike if candidate.has_liquid and not unlike.all() else np.ones(T.size, bool)
    outside = candidate.range.excludes(T, P, Z)

    errors = {key: _error_pct(key, values[key], truth[key]) for key in truth}
    objections = {
        "our own constants": candidate.fitted,
        "outside its range": outside.mean() > MUCH,
        "no answer at some states": np.isnan(errors["density"]).any(),
        WRONG_PHASE: wrong.mean() > MUCH,
    }
    row: dict[str, object] = {
        "points": T.size,
        "outside_range": int(outside.sum()),
        "fitted": candidate.fitted,
        "wrong_phase": int(wrong.sum()),
        "not_recommended": next((reason for reason, applies in objections.items() if applies), ""),
    }
    for key, error in errors.items():
        failed = np.isnan(error)
        size = np.where(failed, np.abs(error[~failed]).max(initial=100), np.abs(error))[scored]
        row |= {
            f"{key}_error_pct": size.mean(),
            f"{key}_worst_pct": size.max(),
            f"{key}_failed": failed.sum(),
        }
    return row, errors["density"], wrong


def _error_pct(key: str, values: Array, truth: Array) -> Array:
    """The enthalpy change passes through zero, so its error is measured against its mean size."""
    return 100 * (values - truth) / (np.abs(truth).mean() if key == "enthalpy" else np.abs(truth))


def _ranked(scores: pd.DataFrame, keys: list[str], uncertainty_pct: float | None) -> pd.DataFrame:
    """Rank on each property. A model with a failure goes below every model without one."""
    for key in keys:
        order = np.lexsort((scores[f"{key}_error_pct"], scores[f"{key}_failed"] > 0))
        scores["rank" if key == "density" else f"{key}_rank"] = np.argsort(order) + 1
    scores = scores.sort_values("rank").rename(columns={"density_failed": "failed"})
    error = scores["density_error_pct"]
    scores["tied_with"] = [
        ", ".join(error.index[((error - error[name]).abs() < (uncertainty_pct or 0)) & (error.index != name)])
        for name in error.index
    ]
    others = [f"{key}_{column}" for key in keys[1:] for column in ("rank", "error_pct")]
    columns = ["rank", "density_error_pct", "density_worst_pct", *others, "points", "failed", "outside_range"]
    return scores[[*columns, "fitted", "tied_with", "wrong_phase", "not_recommended"]].rename_axis("model")
