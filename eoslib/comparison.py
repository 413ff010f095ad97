"""Ranking the models for one gas, against GERG-2008 or against measurements."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .arrays import Array, finite, states
from .components import component
from .equilibrium.flash import flash
from .errors import InputError, NoSolutionError, RangeWarning
from .mixture import Mixture
from .models import MODELS, REFERENCE, model, model_name
from .models.base import Model

Candidate = str | Model | Callable[[Mixture], Model]
PROPERTIES = {"density": "density", "enthalpy": "residual_enthalpy", "sound": "speed_of_sound"}
REFERENCE_UNCERTAINTY = 0.1  # %, of GERG-2008's density for natural gas; see docs/models.md
MAX_POINTS = 250_000
TRACE_NEOPENTANE = 0.005


def reference_model(gas: Mixture) -> tuple[Model, str]:
    """GERG-2008 for this gas, and what had to be assumed for it."""
    amounts = dict(zip(gas.components, gas.fractions))
    neopentane, isopentane = component("neopentane"), component("isopentane")
    if not 0 < amounts.get(neopentane, 0) <= TRACE_NEOPENTANE:
        return model(REFERENCE, gas), ""
    amounts[isopentane] = amounts.get(isopentane, 0) + amounts.pop(neopentane)
    note = (
        "GERG-2008 does not cover neopentane; for the reference alone, this trace is counted as isopentane."
    )
    return model(REFERENCE, Mixture(amounts)), note


@dataclass
class Comparison:
    """Signed errors in %, by model and state, and the ranking drawn from them. NaN marks a failure."""

    used: Array
    two_phase: Array
    density_errors: dict[str, Array]
    table: pd.DataFrame


def compare(
    gas: Mixture,
    T: ArrayLike,
    P: ArrayLike,
    *,
    density: ArrayLike | None = None,
    Z: ArrayLike | None = None,
    uncertainty_pct: float | None = None,
    models: Sequence[Candidate] = MODELS,
) -> pd.DataFrame:
    """The models ranked on density over these states, best first. docs/library.md explains the columns.

    The reference is GERG-2008, or the measured `density` (kg/m³) or `Z` if one is given.
    `models` takes names, models, and classes of your own.

    >>> gas = Mixture({"methane": 90, "ethane": 7, "CO2": 3})
    >>> compare(gas, 300, [2e6, 6e6, 10e6], models=["ideal", "PR"]).index.tolist()
    ['PR', 'ideal']
    """
    return assess(gas, T, P, density=density, Z=Z, uncertainty_pct=uncertainty_pct, models=models).table


def assess(
    gas: Mixture,
    T: ArrayLike,
    P: ArrayLike,
    *,
    density: ArrayLike | None = None,
    Z: ArrayLike | None = None,
    uncertainty_pct: float | None = None,
    models: Sequence[Candidate] = MODELS,
) -> Comparison:
    """`compare`, with the error at every state kept for the maps."""
    if density is not None and Z is not None:
        raise InputError("Give measured density or measured Z, not both.")
    given = density if Z is None else Z
    measured = given is not None
    values = finite(1 if given is None else given, "A measured value", "kg/m³ or as Z")
    shape, (T, P, values) = states(T, P, values)
    if T.size > MAX_POINTS:
        raise InputError(f"{T.size:,} states are more than the limit of {MAX_POINTS:,}; use a coarser grid.")

    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the table counts them instead
        pr = model("PR", gas)
        two_phase = flash(pr, T, P, errors="mask").two_phase.filled(True)
        used, assumed = ~two_phase, ""
        if measured:
            truth = {"density": values if Z is None else P * gas.molar_mass / (values * pr.R * T)}
        else:
            reference, assumed = reference_model(gas)
            used &= ~reference.range.excludes(T, P, np.ones(T.size))
            truth = {key: np.full(T.size, np.nan) for key in PROPERTIES}
            for key, found in _properties(reference, T[used], P[used], PROPERTIES)[0].items():
                truth[key][used] = found
            used &= np.isfinite(sum(truth.values()))
        counts = {"points": int(used.sum()), "two_phase": int(two_phase.sum())}
        counts["beyond_reference"] = T.size - sum(counts.values())
        if not used.any():
            raise NoSolutionError(
                f"No state is left to rank on: {counts['two_phase']} are two-phase and "
                f"{counts['beyond_reference']} beyond the reference's range. Choose other states."
            )
        truth = {key: value[used] for key, value in truth.items()}
        candidates, unavailable = _build(gas, models, measured)
        rows, errors = {}, {}
        for name, candidate in candidates.items():
            errors[name] = np.full(T.size, np.nan)
            rows[name], errors[name][used] = _score(candidate, T[used], P[used], truth)

    if uncertainty_pct is None and not measured:
        uncertainty_pct = REFERENCE_UNCERTAINTY
    table = _ranked(pd.DataFrame.from_dict(rows, orient="index"), list(truth), uncertainty_pct)
    table.attrs = counts | {
        "reference": "measurements" if measured else REFERENCE,
        "unavailable": unavailable,
        "assumed": assumed,
        "uncertainty_pct": uncertainty_pct,
    }
    maps = {name: errors[name].reshape(shape) for name in table.index}
    return Comparison(used.reshape(shape), two_phase.reshape(shape), maps, table)


def _build(
    gas: Mixture, models: Sequence[Candidate], measured: bool
) -> tuple[dict[str, Model], dict[str, str]]:
    """The candidates by name, and the reason for each that cannot describe this gas."""
    built: dict[str, Model] = {}
    unavailable = {}
    for entry in [models] if isinstance(models, str) else models:
        if isinstance(entry, str):
            name = model_name(entry)
            if name == REFERENCE and not measured:
                continue
            try:
                entry = reference_model(gas)[0] if name == REFERENCE else model(name, gas)
            except InputError as error:
                unavailable[name] = str(error)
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
        raise InputError(f"There is no model to rank. {' '.join(unavailable.values())}".strip())
    return built, unavailable


def _properties(candidate: Model, T: Array, P: Array, keys: dict) -> tuple[dict[str, Array], Array]:
    state = candidate.state(T, P, errors="mask")
    return {key: getattr(state, PROPERTIES[key]).filled(np.nan) for key in keys}, state.Z.filled(np.nan)


def _score(candidate: Model, T: Array, P: Array, truth: dict[str, Array]) -> tuple[dict[str, object], Array]:
    values, Z = _properties(candidate, T, P, truth)
    row: dict[str, object] = {}
    errors = {key: 100 * (values[key] - true) / np.abs(true) for key, true in truth.items()}
    if "enthalpy" in truth:  # it passes through zero, so measure each error against the mean size
        errors["enthalpy"] = 100 * (values["enthalpy"] - truth["enthalpy"]) / np.abs(truth["enthalpy"]).mean()
    for key, error in errors.items():
        failed = np.isnan(error)
        size = np.where(failed, np.abs(error[~failed]).max(initial=100), np.abs(error))
        row |= {f"{key}_error_pct": size.mean(), f"{key}_failed": int(failed.sum())}
        if key == "density":
            row["density_worst_pct"] = size.max()
    row |= {
        "points": T.size,
        "outside_range": int(candidate.range.excludes(T, P, Z).sum()),
        "fitted": candidate.fitted,
    }
    return row, errors["density"]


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
    return scores[[*columns, "fitted", "tied_with"]].rename_axis("model")
