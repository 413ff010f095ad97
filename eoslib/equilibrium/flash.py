"""Which phases are present at this T and P?

The answer is the one or two phases of least Gibbs energy (Michelsen, Fluid Phase Equilib. 9:1 and 9:21, 1982).
Lesson 5 does it in one loop. Here it takes three steps, each on whole arrays of states:

1. `stability`: can any trial phase lower the feed's Gibbs energy? If not, there is one phase.
2. `phase_split`: starting from that trial, find two phases with equal fugacities.
3. `stability` again: can a third phase lower it further? If so, try it in place of each of the two.
"""

from __future__ import annotations  # so that help() shows each type by its short name

import numpy as np
from numpy.typing import ArrayLike

from ..errors import check_errors
from ..models.contract import LIQUID, STABLE, VAPOR, OnePhase, TwoPhase
from ..models.one_phase import if_liquid, reduced_density
from ..numerics.arrays import Array, dot, states, take
from .flash_result import NO_ROOT, SPLIT_FAILED, TEST_FAILED, Flash, Phases
from .missing_phases import (
    BESIDE_LIQUIDS,
    NO_VAPOR,
    SECOND_LIQUID,
    TRACE,
    cautions,
    ice_cautions,
    without_ice,
)
from .phase_kind import for_equilibrium, is_aqueous, is_liquid, is_water, water_in, wilson
from .phase_split import PhasePair, Split, rachford_rice
from .stability import UNSTABLE, TangentPlane, normalised

THIRD_PHASE = -1e-7  # a split is converged to 1e-10, so its own phases lie within this of its plane
GIBBS_ROUNDING = 1e-11  # in G/RT: two answers that differ by less are equally good
TRACES = 1e-2, 1e-5  # amounts of the trial phase to restart from; a small enough one is sure to lead downhill
MAX_SWAPS = 4  # three phases make only three pairs
DISSOLVING_STEPS, MOST_DISSOLVED = 15, 0.5  # a split that needs more of either is turning into water itself
CACHE = 200_000  # numbers in the Hessians of one block of states, so that they stay in the processor's cache


def flash(model: OnePhase, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Flash:
    """Find the stable phases at a temperature and a pressure.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T, P: temperature (K) and absolute pressure (Pa), as numbers or as arrays that broadcast.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash. It has `phase`, `vapor_fraction` and the mole fractions `x` and `y`; the `Z`, `density` (kg/m³),
        `enthalpy` (J/mol) and `entropy` (J/(mol K)) of the whole; and the `vapor` and `liquid` as states.

    >>> import eoslib
    >>> f = flash(eoslib.model("PR", eoslib.Mixture({"methane": 0.7, "n-butane": 0.3})), 280, 5e6)
    >>> f.phase, round(f.vapor_fraction, 2), round(f.liquid.density)
    ('two-phase', 0.63, 558)
    """
    check_errors(errors)
    model = for_equilibrium(model, "a flash", ideal=True)
    shape, (T, P) = states(T, P)
    z = model.own_fractions
    return Flash(model, T, P, z, find_phases(model, T, P, z), shape, errors == "mask")._warned()


def find_phases(model: TwoPhase, T: Array, P: Array, z: Array) -> Phases:
    """The flash on flat arrays. The feed z may differ from state to state."""
    size = max(256, CACHE // max(len(z), 7) ** 2)
    blocks = (slice(start, start + size) for start in range(0, max(T.size, 1), size))
    with np.errstate(all="ignore"):
        np.setbufsize(128)  # spares numpy a copy when it broadcasts over components; errstate restores it
        return Phases.join([_flash_block(model, T[k], P[k], take(z, k)) for k in blocks])


def _flash_block(model: TwoPhase, T: Array, P: Array, z: Array) -> Phases:
    fluid = without_ice(model, T, z)
    result = _least_gibbs(model, T, P, fluid)
    if fluid is not z:
        k = np.flatnonzero(water_in(model, fluid) < water_in(model, z))
        _dissolve_water(Split(model, T[k], P[k], take(z, k)), result, k)
    return result


def _least_gibbs(model: TwoPhase, T: Array, P: Array, z: Array) -> Phases:
    feed = np.broadcast_to(z, (len(z), T.size))
    Z, ln_phi, _ = model.phase_fugacity(T, P, z, np.full(T.size, STABLE))
    result = Phases.single(feed, Z)
    rootless = np.isnan(Z + ln_phi.sum(axis=0))
    result.failure[rootless], ln_phi[:, rootless] = NO_ROOT, 0
    if not model.has_liquid:
        return result

    mixed = (feed > 0).sum(axis=0) > 1  # a pure fluid only has to choose its root
    test = TangentPlane(model, T, P, z, ln_phi, known=[np.zeros((len(z), 1))])
    distance, trial, sure = test.everywhere(Z, mixed & ~rootless)
    result.failure[~sure & (distance >= UNSTABLE)] = TEST_FAILED
    # Deep inside the envelope, GERG-2008 may have no one-phase root at all. Such a feed can only split.
    feed_gibbs, k = np.where(rootless, np.inf, dot(feed, ln_phi)), mixed & rootless
    distance[k], trial[:, k] = -np.inf, wilson(model, T[k], P[k])

    third, liquids = np.zeros((2, T.size), bool)
    if (k := np.flatnonzero(distance < UNSTABLE)).size:
        split = Split(model, T[k], P[k], take(z, k))
        pair = _first_pair(split, trial[:, k], feed_gibbs[k])
        third[k], test.activity[:, k] = _swap_in_third_phase(split, pair)
        liquids[k] = pair.converged & is_liquid(model, split.T, split.P, pair.x, pair.Z[0])
        result.amount[:, k], result.x[..., k], result.Z[:, k] = pair.amount, pair.x, pair.Z
        result.two_phase[k] = True
        result.failure[k] = np.where(pair.converged, 0, np.where(rootless[k], NO_ROOT, SPLIT_FAILED))
    denser = result.x[:, 1]
    liquid = if_liquid(model, T, P, denser, result.Z[1])
    result.caution[:] = cautions(model, T, P, z, test.activity, third | liquids, liquid)
    # Where water is the denser phase, a third one is the condensate that it has displaced.
    result.caution[SECOND_LIQUID] |= third & ~liquids & is_aqueous(model, denser)
    result.caution[[NO_VAPOR, BESIDE_LIQUIDS]] = liquids & ~third, liquids & third
    return result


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


def _dissolve_water(split: Split, result: Phases, k: Array) -> None:
    """Put the water back into the dry phases of states k, where it can form no phase of its own.

    It is shared evenly at first, and then brought to equilibrium if the two phases can hold it so.
    """
    model, z = split.model, np.broadcast_to(split.z, (len(split.z), k.size))
    water = z * is_water(model)
    T, P, dry = np.tile(split.T, 2), np.tile(split.P, 2), result.x[..., k].reshape(len(z), -1)
    root = np.where(reduced_density(model, T, P, dry, result.Z[:, k].ravel()) > 1, LIQUID, VAPOR)
    result.x[..., k] = result.x[..., k] * (1 - water.sum(axis=0)) + water[:, None]
    Z, ln_phi, _ = model.phase_fugacity(T, P, result.x[..., k].reshape(len(z), -1), root)
    result.Z[:, k], (lighter, denser) = Z.reshape(2, -1), np.hsplit(ln_phi, 2)

    if (j := np.flatnonzero(result.two_phase[k] & (result.failure[k] == 0))).size:
        _share_water(split.only(j), (denser - lighter)[:, j], result, k[j])
    result.failure[k[np.isnan(result.Z[:, k]).any(axis=0)]] = NO_ROOT
    result.caution[:, k] |= ice_cautions(model, split.T, split.P, z, lighter)


def _share_water(split: Split, ln_K: Array, result: Phases, k: Array) -> None:
    model, z = split.model, np.broadcast_to(split.z, ln_K.shape)
    pair = split.from_theta(rachford_rice(ln_K, z), DISSOLVING_STEPS)
    held = pair.converged & (water_in(model, pair.x[:, 1]) < MOST_DISSOLVED)
    for name in ("amount", "x", "Z"):
        getattr(result, name)[..., k[held]] = getattr(pair, name)[..., held]
    # Right beside the dry fluid's boundary, the water can tip it into one phase.
    Z, ln_phi, _ = model.phase_fugacity(split.T, split.P, z, np.full(k.size, STABLE))
    tipped = pair.gibbs > dot(z, ln_phi) - GIBBS_ROUNDING
    # And a trace of liquid that would turn into water is ice, which is left out.
    frozen = result.amount[1, k] < TRACE
    one = ~held & (tipped | frozen)
    single = Phases.single(z[:, one], Z[one])
    single.caution[:NO_VAPOR] = result.caution[:NO_VAPOR, k[one]]
    result.put(k[one], single)


def _swap_in_third_phase(split: Split, pair: PhasePair) -> tuple[Array, Array]:
    """Improve the pair until no other is better.

    Returns where a third phase would lower it still further, and the components' activities in it.
    """
    third, activity = np.zeros(split.T.size, bool), np.zeros_like(pair.plane)
    k = np.flatnonzero(pair.converged)
    for _ in range(MAX_SWAPS):
        part, known = split.only(k), list(pair.ln_ratio[..., k].swapaxes(0, 1))
        test = TangentPlane(part.model, part.T, part.P, part.z, pair.plane[:, k], known)
        distance, trial = test.beside_split()
        third[k], activity[:, k] = distance < THIRD_PHASE, test.activity
        k, trial = k[third[k]], trial[:, third[k]]
        if k.size:
            beside_each = np.hstack([trial - pair.ln_ratio[:, p, k] for p in (0, 1)])
            both = split.only(np.tile(k, 2)).from_K(beside_each)
            halves = np.arange(2 * k.size).reshape(2, -1)
            k = np.union1d(*(pair.improve(k, both.only(half), GIBBS_ROUNDING) for half in halves))
        if not k.size:
            break
    return third, activity
