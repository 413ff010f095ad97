"""Which phases are present at this T and P?

The answer is the one or two phases of least Gibbs energy (Michelsen, Fluid Phase Equilib. 9:1 and 9:21, 1982).
Lesson 5 does it in one loop. Here it takes three steps, each on whole arrays of states:

1. `stability`: can any trial phase lower the feed's Gibbs energy? If not, there is one phase.
2. `phase_split`: starting from that trial, find two phases with equal fugacities.
3. `stability` again: can a third phase lower it further? If so, try it in place of each of the two.

If the feed is wet, `wet_flash` repeats those steps to find how much of its water is free.
"""

from __future__ import annotations  # so that help() shows each type by its short name

import numpy as np
from numpy.typing import ArrayLike

from ..errors import check_errors
from ..numerics.arrays import Array, dot, states, take
from ..properties.contract import STABLE, OnePhase, TwoPhase
from .flash_result import Flash
from .missing_phases import LEFT_OUT
from .phase_kind import for_equilibrium, is_liquid, wilson
from .phase_split import PhasePair, Split
from .phases import Phases
from .reasons import NO_ROOT, SPLIT_FAILED, TEST_FAILED
from .solids import LARGELY, frozen_share
from .stability import UNSTABLE, TangentPlane, normalised
from .water import keeps_apart
from .wet_flash import WetFlash

THIRD_PHASE = -1e-7  # a split is converged to 1e-10, so its own phases lie within this of its plane
GIBBS_ROUNDING = 1e-11  # in G/RT: two answers that differ by less are equally good
TRACES = 1e-2, 1e-5  # amounts of the trial phase to restart from; a small enough one is sure to lead downhill
MAX_SWAPS = 4  # three phases make only three pairs
CACHE = 200_000  # numbers in the Hessians of one block of states, so that they stay in the processor's cache


def flash(model: OnePhase, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Flash:
    """Find the stable phases at a temperature and a pressure.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T, P: temperature (K) and absolute pressure (Pa), as numbers or as arrays that broadcast.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash. It has `phase`; `vapor_fraction`, `liquid_fraction` and free `water_fraction`; the mole fractions `x`
        and `y`; the `Z`, `density` (kg/m³), `enthalpy` (J/mol) and `entropy` (J/(mol K)) of the whole; and the `vapor`
        and `liquid` as states. A state at which much of the fluid would freeze is refused.

    >>> import eoslib
    >>> f = flash(eoslib.model("PR", eoslib.Mixture({"methane": 0.7, "n-butane": 0.3})), 280, 5e6)
    >>> f.phase, round(f.vapor_fraction, 2), round(f.liquid.density)
    ('two-phase', 0.63, 558)
    """
    check_errors(errors)
    model = for_equilibrium(model, "a flash", ideal=True)
    shape, (T, P) = states(T, P)
    z = model.own_fractions
    return Flash(model, T, P, z, find_phases(model, T, P, z), shape, errors == "mask").warned()


@np.errstate(all="ignore")
def find_phases(model: TwoPhase, T: Array, P: Array, z: Array) -> Phases:
    """The flash on flat arrays. The feed z may differ from state to state."""
    size = max(256, CACHE // max(len(z), 7) ** 2)
    blocks = (slice(start, start + size) for start in range(0, max(T.size, 1), size))
    np.setbufsize(128)  # spares numpy a copy when it broadcasts over components; errstate restores it
    return Phases.join([_flash_block(model, T[k], P[k], take(z, k)) for k in blocks])


def _flash_block(model: TwoPhase, T: Array, P: Array, z: Array) -> Phases:
    if "water" not in model.mixture.substances or not model.has_liquid:
        return _least_gibbs(model, T, P, z)
    result, wet = Phases.blank(len(z), T.size), keeps_apart(model, T, z)
    if (k := np.flatnonzero(wet)).size:
        result.put(k, WetFlash(model, T[k], P[k], take(z, k), _least_gibbs).solve())
    if (k := np.flatnonzero(~wet)).size:
        result.put(k, _least_gibbs(model, T[k], P[k], take(z, k)))
    return result


def _least_gibbs(model: TwoPhase, T: Array, P: Array, z: Array) -> Phases:
    feed = np.broadcast_to(z, (len(z), T.size))
    Z, ln_phi, _ = model.phase_fugacity(T, P, z, np.full(T.size, STABLE))
    rootless = np.isnan(Z + ln_phi.sum(axis=0))
    ln_phi[:, rootless] = 0
    result = Phases.single(feed, Z, z * np.exp(ln_phi))
    result.failure[rootless] = NO_ROOT
    mixed = (feed > 0).sum(axis=0) > 1  # a pure fluid only has to choose its root
    if not (model.has_liquid and mixed.any()):
        return result

    distance, trial, sure = TangentPlane(model, T, P, z, ln_phi).everywhere(Z, mixed & ~rootless)
    result.failure[~sure & (distance >= UNSTABLE)] = TEST_FAILED
    # Deep inside the envelope, GERG-2008 may have no one-phase root at all. Such a feed can only split.
    feed_gibbs, k = np.where(rootless, np.inf, dot(feed, ln_phi)), mixed & rootless
    distance[k], trial[:, k] = -np.inf, wilson(model, T[k], P[k])
    if not (k := np.flatnonzero(distance < UNSTABLE)).size:
        return result

    split = Split(model, T[k], P[k], take(z, k))
    pair = _first_pair(split, trial[:, k], feed_gibbs[k])
    found = _as_phases(split, pair, _swap_in_third_phase(split, pair))
    found.failure[rootless[k] & ~pair.converged] = NO_ROOT
    # A trace of second liquid that would freeze is no liquid. It stays in the first, which may then boil.
    is_trace = found.two_liquids & (pair.amount[1] < LEFT_OUT) & ~rootless[k]
    frozen = is_trace & (frozen_share(model, split.T, pair.x[:, 1]) > LARGELY)
    result.put(k[~frozen], found.only(~frozen))
    if frozen.any():
        _boil(split.only(np.flatnonzero(frozen)), ln_phi[:, k[frozen]], result, k[frozen])
    return result


def _as_phases(split: Split, pair: PhasePair, third: Array) -> Phases:
    liquids = pair.converged & is_liquid(split.model, split.T, split.P, pair.x[:, 0], pair.Z[0])
    return Phases(
        amount=pair.amount,
        x=pair.x,
        Z=pair.Z,
        fugacity=split.z * np.exp(pair.plane),
        water=np.zeros_like(pair.amount),
        third=third,
        two_phase=np.ones(split.T.size, bool),
        two_liquids=liquids,
        failure=np.where(pair.converged, 0, SPLIT_FAILED),
    )


def _boil(liquid: Split, ln_phi: Array, result: Phases, k: Array) -> None:
    """States k have one liquid. Give them a vapour too, where that lowers the Gibbs energy."""
    distance, trial = TangentPlane(liquid.model, liquid.T, liquid.P, liquid.z, ln_phi).for_vapor()
    if (j := np.flatnonzero(distance < UNSTABLE)).size:
        pair = _first_pair(liquid.only(j), trial[:, j], dot(liquid.z, ln_phi)[j])
        boiling = _as_phases(liquid.only(j), pair, np.zeros((2, j.size), bool))
        has_vapor = pair.converged & ~boiling.two_liquids
        result.put(k[j[has_vapor]], boiling.only(has_vapor))


def _first_pair(split: Split, trial: Array, feed_gibbs: Array) -> PhasePair:
    """Two phases in equilibrium that have less Gibbs energy than the feed."""
    pair = split.from_K(trial)
    pair.converged &= pair.gibbs <= feed_gibbs + GIBBS_ROUNDING
    for amount in TRACES:
        if (k := np.flatnonzero(~pair.converged)).size:
            again = split.only(k)
            other = again.from_theta(normalised(trial[:, k], again.z)[0] + np.log(amount))
            other.converged &= other.gibbs <= feed_gibbs[k] + GIBBS_ROUNDING
            pair.improve(k, other, 0)
    return pair


def _swap_in_third_phase(split: Split, pair: PhasePair) -> Array:
    """Improve the pair until no other is better. Returns the rows of `Phases.third`."""
    third = np.zeros((2, split.T.size), bool)
    k = np.flatnonzero(pair.converged)
    for _ in range(MAX_SWAPS):
        part, known = split.only(k), list(pair.ln_ratio[..., k].swapaxes(0, 1))
        test = TangentPlane(part.model, part.T, part.P, part.z, pair.plane[:, k], known)
        distance, trial = test.beside_split()
        third[:, k] = False
        k, trial = k[distance < THIRD_PHASE], trial[:, distance < THIRD_PHASE]
        if k.size:
            third[0, k], third[1, k] = True, _would_grow(split.only(k), pair.only(k), trial)
            beside_each = np.hstack([trial - pair.ln_ratio[:, p, k] for p in (0, 1)])
            both = split.only(np.tile(k, 2)).from_K(beside_each)
            halves = np.arange(2 * k.size).reshape(2, -1)
            k = np.union1d(*(pair.improve(k, both.only(half), GIBBS_ROUNDING) for half in halves))
        if not k.size:
            break
    return third


def _would_grow(split: Split, pair: PhasePair, trial: Array) -> Array:
    """Whether the third phase would still lower the Gibbs energy once it had taken its share LEFT_OUT of the feed."""
    u, w = normalised(trial, split.z)
    distance = dot(w, u - trial)
    kept = np.where(split.z > 0, (1 - LEFT_OUT * np.exp(u)) / (1 - LEFT_OUT), 1)  # of each mole fraction
    rest = Split(split.model, split.T, split.P, split.z * np.where((kept > 0).all(axis=0), kept, 1))
    after = rest.from_K(pair.ln_ratio[:, 0] - pair.ln_ratio[:, 1])
    # How far each ln f has fallen. It is NaN if the feed has not that much to give.
    fall = pair.plane - (after.plane + np.log(kept))
    return after.converged & (distance + dot(w, fall) < 0)
