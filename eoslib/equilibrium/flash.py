"""The flash at given T and P: test the feed, split it if it is unstable, then test the split."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, dot, states, take
from ..errors import check_choice
from ..models.base import Model
from ..models.helmholtz import HelmholtzModel
from .phases import STABLE, activities, below_critical, cautions, for_equilibrium, reduced_density
from .result import Flash, Phases
from .split import Split
from .stability import UNSTABLE, TangentPlane, normalised

THIRD_PHASE = -1e-7  # a split is converged to 1e-10, so its own phases lie within this of its plane
NO_ROOT, TEST_FAILED, SPLIT_FAILED = 1, 2, 3  # indices into result.REASONS


def flash(model: Model, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Flash:
    """The stable phases of the model's mixture at T (K) and P (Pa).

    A state that fails raises ConvergenceError, or with errors="mask" is masked and has a `reason`.

    >>> import eoslib
    >>> f = flash(eoslib.model("PR", eoslib.Mixture({"methane": 0.7, "n-butane": 0.3})), 280, 5e6)
    >>> f.phase, round(f.vapor_fraction, 2)
    ('two-phase', 0.63)
    """
    check_choice("value for errors", errors, ("raise", "mask"))
    model = for_equilibrium(model, "a flash", ideal=True)
    shape, (T, P) = states(T, P)
    return Flash(model, T, P, model._z, find_phases(model, T, P, model._z), shape, errors == "mask")


def find_phases(model: HelmholtzModel, T: Array, P: Array, z: Array) -> Phases:
    """The flash on flat arrays. The feed z may differ from state to state."""
    size = max(256, 200_000 // max(len(z), 7) ** 2)  # a block's Hessians stay in the cache
    blocks = (slice(start, start + size) for start in range(0, max(T.size, 1), size))
    with np.errstate(all="ignore"):
        np.setbufsize(128)  # spares numpy a copy when it broadcasts over components; errstate restores it
        return Phases.join([_flash_block(model, T[k], P[k], take(z, k)) for k in blocks])


def _flash_block(model: HelmholtzModel, T: Array, P: Array, z: Array) -> Phases:
    feed = np.broadcast_to(z, (len(z), T.size))
    Z, plane, _ = model._fugacity(T, P, feed, np.full(T.size, STABLE))
    result = Phases.single(feed, Z)
    result.failure[np.isnan(Z + plane.sum(axis=0))] = NO_ROOT
    if not model._has_liquid:
        return result

    test = TangentPlane(model, T, P, z, plane, [np.zeros((len(z), 1))])
    activity = activities(model, T, P, z, plane)
    mixed = ((feed > 0).sum(axis=0) > 1) & (result.failure == 0)
    distance, trial, sure = test.everywhere(activity, mixed)
    result.failure[~sure & (distance >= UNSTABLE)] = TEST_FAILED

    second_liquid = np.zeros(T.size, bool)
    if (k := np.flatnonzero(distance < UNSTABLE)).size:
        split = Split(model, T[k], P[k], take(z, k))
        pair, third = _best_pair(split, trial[:, k], dot(feed, plane)[k])
        result.amount[:, k], result.x[..., k], result.Z[:, k] = pair.amount, pair.x, pair.Z
        result.two_phase[k], result.failure[k[~pair.converged]] = True, SPLIT_FAILED
        for i, value in activity.items():
            value[k] *= np.exp(pair.plane[i] - plane[i, k])
        second_liquid[k] = third | pair.two_liquids(split)
    result.caution[:] = cautions(model, T, activity, second_liquid)
    return result


@dataclass
class _Pair:
    """Converged splits, the less dense phase first."""

    amount: Array
    ln_ratio: Array
    x: Array
    Z: Array
    plane: Array
    gibbs: Array
    converged: Array

    @classmethod
    def of(cls, split: Split, theta: Array, gibbs: Array, converged: Array) -> "_Pair":
        amount, ln_ratio, x, Z, ln_phi, _ = split.phases(theta, np.arange(gibbs.size))
        first, second = (reduced_density(split.model, split.T, split.P, x[:, p], Z[p]) for p in (0, 1))
        plane = ln_ratio[:, 0] + ln_phi[:, 0]
        amount, ln_ratio, x, Z = (
            np.where(first > second, a[..., ::-1, :], a) for a in (amount, ln_ratio, x, Z)
        )
        ln_K = (ln_ratio[:, 0] - ln_ratio[:, 1]) * (split.z > 0)
        trivial = (np.abs(ln_K).max(axis=0) < 1e-4) & (np.abs(Z[0] / Z[1] - 1) < 1e-3)
        return cls(amount, ln_ratio, x, Z, plane, gibbs, converged & ~trivial)

    def improve(self, k: Array, other: "_Pair", margin: float) -> Array:
        """Take the other's splits of states k where they are better, and say for which."""
        better = other.converged & (~self.converged[k] | (other.gibbs < self.gibbs[k] - margin))
        for field in fields(self):
            getattr(self, field.name)[..., k[better]] = getattr(other, field.name)[..., better]
        return k[better]

    def two_liquids(self, split: Split) -> Array:
        model, T, lighter = split.model, split.T, self.x[:, 0]
        return below_critical(model, T, lighter) & (
            reduced_density(model, T, split.P, lighter, self.Z[0]) > 1.7
        )


def _best_pair(split: Split, trial: Array, feed_gibbs: Array) -> tuple[_Pair, Array]:
    """The two phases of least Gibbs energy, and whether a third would lower it further."""
    pair = _Pair.of(split, *split.solve(trial))
    pair.converged &= pair.gibbs <= feed_gibbs + 1e-11
    for amount in (1e-2, 1e-5):  # a little of the trial phase is sure to lead downhill
        if (k := np.flatnonzero(~pair.converged)).size:
            again = split.only(k)
            other = _Pair.of(again, *again.solve_from(normalised(trial[:, k], again.z)[0] + np.log(amount)))
            other.converged &= other.gibbs <= feed_gibbs[k] + 1e-11
            pair.improve(k, other, 0)

    third, k = np.zeros(feed_gibbs.size, bool), np.flatnonzero(pair.converged)
    for _ in range(4):
        if not k.size:
            break
        part = split.only(k)
        test = TangentPlane(
            part.model, part.T, part.P, part.z, pair.plane[:, k], list(pair.ln_ratio[..., k].swapaxes(0, 1))
        )
        distance, trial = test.beside_split()
        third[k] = distance < THIRD_PHASE
        k, trial = k[third[k]], trial[:, third[k]]
        if not k.size:
            break
        # The new phase may belong in place of either of the two.
        part = split.only(k)
        others = [_Pair.of(part, *part.solve(trial - pair.ln_ratio[:, kept, k])) for kept in (0, 1)]
        k = np.union1d(*(pair.improve(k, other, 1e-11) for other in others))
    return pair, third
