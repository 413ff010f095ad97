"""Words for how a model was built, so that two models of one name can be told apart."""

from collections.abc import Mapping
from math import comb
from typing import Any

from ..fluids.kij import Kij, pair_of
from ..fluids.mixture import Mixture

OURS = {"BWR": "our fit", "RKB": "our fit", "Zagoruchenko": "our stand-in"}
MOST_PAIRS = 2  # that a label spells out. More would not fit in a legend.


def short_label(name: str, options: Mapping[str, Any]) -> str:
    """The name, with the virial's form, or with a mark if this project supplied part of the model."""
    if name == "virial":
        return f"virial in {options.get('form', 'density')}"
    return f"{name} ({OURS[name]})" if name in OURS and options.get("coefficients") is None else name


def choices(name: str, mixture: Mixture, options: Mapping[str, Any], has_kij: bool) -> list[str]:
    """The kij, mixing rule, alpha and constants that `eoslib.model` was given."""
    words = [_kij(mixture, options.get("kij"))] if has_kij and len(mixture.names) > 1 else []
    usual = "Kay" if name == "virial" and len(mixture.names) > 1 else "quadratic"
    if (mixing := options.get("mixing", usual)) != "quadratic":
        words.append(f"{mixing}'s rule")
    if alpha := options.get("alpha"):
        words.append(f"{getattr(alpha, '__name__', alpha)} alpha")
    if options.get("coefficients") is not None:
        words.append("your coefficients")
    return words + [f"{key} = {options[key]:g}" for key in ("omega_a", "omega_b", "R") if options.get(key)]


def _kij(mixture: Mixture, kij: Kij) -> str:
    if not isinstance(kij, Mapping | None):
        return f"kij = {float(kij):g}"
    if not kij:
        return "tabulated kij"
    given = {"/".join(sorted(pair_of(mixture, pair))): float(value) for pair, value in kij.items()}
    has_every_pair = len(given) == comb(len(mixture.names), 2)
    if has_every_pair and len(set(given.values())) == 1:
        return f"kij = {max(given.values()):g}"
    own = [f"{value:g} for {pair}" for pair, value in given.items() if value or not has_every_pair]
    named = f"kij = {', '.join(own)}" if len(own) <= MOST_PAIRS else f"your kij for {len(own)} pairs"
    return (
        named
        if len(own) == comb(len(mixture.names), 2)
        else f"{named}, else {0 if has_every_pair else 'tabulated'}"
    )
