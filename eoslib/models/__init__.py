"""The equations of state, all behind one call."""

from __future__ import annotations  # so that help() shows each type by its short name

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from ..errors import InputError, unknown
from ..fluids.components import name_key
from ..fluids.kij import Kij
from ..fluids.mixture import Mixture, check_mixture
from .base import Model
from .bwrs import BWRS
from .cubic import CUBICS, build_cubic
from .gerg import GERG
from .lee_kesler import LeeKesler
from .rkb import RKB
from .shift import SHIFTED, ShiftedCubic, unshifted
from .standing_katz import StandingKatz
from .virial import BWR, Ideal, build_virial
from .zagoruchenko import Zagoruchenko

_BUILDERS: dict[str, Callable[..., Model]] = {
    "ideal": Ideal,
    **{name: partial(build_cubic, name) for name in CUBICS},
    "RKB": RKB,
    "virial": build_virial,
    "BWR": BWR,
    "Lee-Kesler": LeeKesler,
    "Zagoruchenko": Zagoruchenko,
    **{name: partial(ShiftedCubic, cubic) for cubic, name in SHIFTED.items()},
    "BWRS": BWRS,
    "Standing-Katz": StandingKatz,
    "GERG-2008": GERG,
}
MODELS = tuple(_BUILDERS)
REFERENCE = "GERG-2008"
_LONG_NAMES = {
    "ideal gas": "ideal",
    "van der Waals": "vdW",
    "Redlich-Kwong": "RK",
    "Soave-Redlich-Kwong": "SRK",
    "Peng-Robinson": "PR",
    "Dranchuk-Abou-Kassem": "Standing-Katz",
    "GERG": REFERENCE,
}


def model_name(name: str) -> str:
    """The entry of MODELS that `name` stands for, in any case."""
    if isinstance(name, Mixture | Model):
        raise InputError(f"Give a model's name here, such as 'PR', and not {name!r:.60}.")
    known = {short: short for short in MODELS} | _LONG_NAMES
    for spelling, short in known.items():
        if name_key(spelling) == name_key(str(name)):
            return short
    raise unknown("model", name, known, f"The models are {', '.join(MODELS)}.")


def model(name: str, mixture: Mixture, **options: Any) -> Model:
    """Build an equation of state for a mixture.

    Args:
        name: one of the models below, in any case.
        mixture: an `eoslib.Mixture`.
        options: those that stand beside the model below.

    Returns:
        A model, whose `state(T, P)` gives the properties of one phase. Those marked * can also be given to `flash`,
        `envelope` and the saturation functions.

    Models and their options:
        vdW*, RK*, SRK*, PR*
            kij: a number for every pair, or a dict such as {("C1", "CO2"): 0.1}. The default is the built-in table.
            mixing: "quadratic" or "Kay".
            alpha: "Soave", "Graboski-Daubert", "Peng-Robinson", "Redlich-Kwong", "constant", or f(Tr, omega).
            omega_a, omega_b, R: other constants, to follow a paper.
        PR-Peneloux*, SRK-Peneloux*, BWRS*
            kij: as above.
        RKB*
            coefficients: a dict from a component to (A, B, C). The default is our fit.
        BWR
            coefficients: a1 to a6. The default is our fit.
        virial
            form: "density" or "pressure".
        Standing-Katz
            mixing: "Kay" or "Sutton".
        GERG-2008*, ideal, Lee-Kesler, Zagoruchenko
            These have no options.

    >>> pr = model("PR", Mixture({"C1": 0.05, "C2": 0.90, "C3": 0.05}), kij=0)
    >>> round(pr.state(223.15, 2e6).Z, 4)
    0.0613
    """
    name = model_name(name)
    check_mixture(mixture, "A model")
    allowed = list(inspect.signature(_BUILDERS[name]).parameters)[1:] if options else []
    if extra := [option for option in options if option not in allowed]:
        raise InputError(f"{name} has no option {extra[0]!r}. Its options: {', '.join(allowed) or 'none'}.")
    built = _BUILDERS[name](mixture, **options)
    built._build, built.options = partial(model, name, **options), options
    return built


def with_kij(name: str, mixture: Mixture, kij: Kij) -> Model:
    """The model, with these kij if it is a cubic. BWRS's kij are other quantities, so it keeps its own."""
    return model(name, mixture, **({"kij": kij} if unshifted(name) in CUBICS else {}))
