"""Which equations hold where a feed meets the first trace of another phase?

Each component has the same chemical potential in both, and so does the pressure:

    u_i + μ_i(new)/RT - μ_i(feed)/RT = 0,   P(new) - P(feed) = 0,   with μ_i the residual potential

A point is X = (u_1 ... u_n, ln ρ, t). u_i is the log of component i's molar density in the new
phase over that in the feed, ρ is the feed's density, and t is ln T (or a composition, on an
isotherm). With densities as the unknowns there is no root to choose, so no wrong one.
The phases become one where u = 0: a critical point.
"""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, dot
from ...properties.contract import LIQUID, VAPOR, TwoPhase
from ..missing_phases import flags
from ..phase_kind import WILSON, is_aqueous, is_water, water_in, wilson
from ..phases import Phases
from ..stability import TangentPlane, normalised
from ..water import keeps_apart, saturation_fugacity

LN_T, LN_P = -2, -1  # rows of a point Y = (X, ln P)
T_WEIGHT = 25  # ln T changes about a fifth as much as ln ρ, so in a length its square counts this much more
STEP = 1e-5  # of t, for its central difference
LARGE_K = 100  # from which that step is shortened on an isotherm
MAX_CORRECTIONS = 10  # from a good guess Newton's method needs fewer; from a bad one, it had better give up
HOLDS, STALLED = 1e-13, 1e-5  # next to a critical point the equations hold, though rounding stalls the steps
DISTINCT = 1e-4  # a smaller separation of the phases is the trivial solution
SINGULAR = 1e-4  # beside a critical point, directions this weak in the Jacobian are left alone
ON_THE_PLANE = -1e-8  # the tangent-plane distance that a converged point's own new phase may show
SAME_ROOT = 0.05  # a phase's Z and the root at that T and P differ by more only if the phase is on a loop
WILSON_STEPS, START_STEPS = 6, 60  # for the first point: steps with Wilson's K, and steps in all
NEAR_START = 0.01  # in ln Σ z K: close enough for Newton's method to take over
ABSENT = -30.0  # ln K of free water, which is to stay out of the first drop
T_STEP = 0.7, 1.4  # the most that one of those steps may change 1/T by, as factors


@dataclass
class Boundary:
    """The boundary of the model's own mixture, with t = ln T."""

    model: TwoPhase
    ln_P_weight = 0.0  # in lengths along the boundary. Here ln P follows from the feed's density and T.

    def conditions(self, t: Array) -> tuple[Array, Array]:
        """T and the feed's composition."""
        return np.exp(t), self.model.own_fractions

    def difference_step(self, X: Array) -> Array | float:
        return STEP

    def equations(self, X: Array) -> tuple[Array, Array]:
        """n + 2 values for each point and their Jacobian: equal potentials, equal pressures, and ln P."""
        n, count = len(X) - 2, X.shape[1]
        step = self.difference_step(X)
        T, z = self.conditions((X[-1] + step * np.array([[0], [1], [-1]])).ravel())
        X3 = np.concatenate([X, X, X], axis=1)
        feed = z * np.exp(X3[n])
        densities = np.concatenate([feed * np.exp(X3[:n]), feed], axis=1)
        rho = densities.sum(axis=0)
        x = densities / rho
        Z, mu, H = self.model.residual_potentials(np.concatenate([T, T]), rho, x, True)

        # The axes are now: component, phase (new, feed), t (as given, above, below), point.
        mu, p = mu.reshape(n, 2, 3, count), (rho * Z).reshape(2, 3, count)
        rho, x = rho.reshape(2, 3, count)[:, 0], x.reshape(n, 2, 3, count)[:, :, 0]
        H = H.reshape(n, n, 2, 3, count)[:, :, :, 0] * x
        dmu = H.sum(axis=1)
        dp = rho * x * (1 + dmu)
        scale = rho[0] + rho[1]
        gas_is_new = rho[0] < rho[1]  # a liquid's pressure is a small difference of large terms
        p_gas = np.where(gas_is_new, p[0], p[1])

        values = np.empty((n + 2, 3, count))
        values[:n] = X[:n, None] + mu[:, 0] - mu[:, 1]
        values[n] = (p[0] - p[1]) / scale
        values[n + 1] = np.log(p_gas * self.model.R * T.reshape(3, count))
        J = np.empty((n + 2, n + 2, count))
        J[:n, :n], J[:n, n] = H[:, :, 0] + np.eye(n)[:, :, None], dmu[:, 0] - dmu[:, 1]
        new, old = dp.sum(axis=0)
        J[n, :n], J[n, n] = dp[:, 0] / scale, (new - old) / scale
        J[n + 1, :n] = dp[:, 0] * (gas_is_new / p_gas[0])
        J[n + 1, n] = np.where(gas_is_new, new, old) / p_gas[0]
        J[:, n + 1] = (values[:, 1] - values[:, 2]) / (2 * step)
        return values[:, 0], J

    def correct(self, guess: Array, fixed: Array, tolerance: float = 1e-9) -> tuple[Array, Array, Array]:
        """Newton's method from points Y = (X, ln P), holding the weighted sum `fixed` · Y constant.

        Returns the points, dY along the boundary for a unit rise of that sum, and which converged.
        """
        Y, slope, converged = guess.copy(), np.zeros_like(guess), np.zeros(guess.shape[1], bool)
        active = np.arange(guess.shape[1])
        for _ in range(MAX_CORRECTIONS):
            if not active.size:
                break
            point, row = Y[:, active], fixed[:, active]
            values, J = self.equations(point[:-1])
            point[-1], dlnP = values[-1], J[-1].copy()
            values[-1], J[-1] = dot(row, point - guess[:, active]), row[:-1] + row[-1] * dlnP
            right = np.zeros((active.size, len(values), 2))
            right[:, :, 0], right[:, -1, 1] = -values.T, 1
            step, tangent = _solve(J.transpose(2, 0, 1), right).T
            size = np.maximum(np.abs(step).max(axis=0), self.ln_P_weight * np.abs(dot(dlnP, step)))
            step /= np.maximum(1, size)
            point[:-1] += step
            point[-1] += dot(dlnP, step)
            Y[:, active], slope[:-1, active], slope[-1, active] = point, tangent, dot(dlnP, tangent)
            done = (size < tolerance) | ((np.abs(values).max(axis=0) < HOLDS) & (size < STALLED))
            converged[active[done]] = True
            active = active[~done & np.isfinite(size)]
        return Y, slope, converged & (self.separation(Y) > DISTINCT)

    def project(self, Y: Array, row: int) -> Array:
        """The nearest solutions with that row of Y unchanged, for points where the equations are singular."""
        values, J = self.equations(Y[:-1])
        values[-1] -= Y[-1]
        J = np.concatenate([J, np.zeros_like(J[:, :1])], axis=1)
        J[-1, -1], J[:, row] = -1, 0
        return Y - np.einsum("kij,jk->ik", np.linalg.pinv(J.transpose(2, 0, 1), rcond=SINGULAR), values)

    def weights(self, Y: Array) -> Array:
        """How much each u counts towards telling the phases apart: a trace counts for little."""
        return self.conditions(Y[-2])[1]

    def metric(self, Y: Array) -> Array:
        """Weights for lengths along the curve that starts at Y. Absent components do not count."""
        return np.vstack([self.weights(Y) ** 0.25, [[1], [T_WEIGHT], [self.ln_P_weight]]])

    def separation(self, Y: Array) -> Array:
        return np.sqrt(dot(self.weights(Y), Y[:-3] ** 2))

    def unpack(self, Y: Array) -> tuple[Array, Array, Array, Array, Array, Array]:
        """T, P, the feed's composition and Z, and the new phase's."""
        (T, z), P = self.conditions(Y[-2]), np.exp(Y[-1])
        growth = z * np.exp(Y[:-3])
        Z = P / (np.exp(Y[-3]) * self.model.R * T)
        return T, P, np.broadcast_to(z, growth.shape), Z, growth / growth.sum(axis=0), Z / growth.sum(axis=0)

    def is_dew(self, Y: Array) -> Array:
        """Whether the new phase is the more closely packed of the two."""
        return self.model.pseudo_critical_volume(self.conditions(Y[-2])[1] * np.expm1(Y[:-3])) > 0

    @np.errstate(all="ignore")
    def examine(self, Y: Array) -> tuple[Array, Array, Array]:
        """Whether no third phase comes first at each point, its FLAGS, and that third phase."""
        T, P, z, Z, w, Z_new = self.unpack(Y)
        z = np.maximum(z, 0)
        dew, new = self.is_dew(Y), normalised(Y[:-3], z)[0]
        Z_root, plane, _ = self.model.phase_fugacity(T, P, z, np.where(dew, VAPOR, LIQUID))
        known = [np.where(dew, 0, new), np.where(dew, new, 0)]  # the lighter, then the denser
        test = TangentPlane(self.model, T, P, z, plane, known)
        distance, trial, _ = test.everywhere(Z, np.ones(T.size, bool))
        beside, between = test.beside_split()
        distance, trial = np.fmin(distance, beside), np.where(beside < distance, between, trial)
        new_root = self.model.phase_fugacity(T, P, np.maximum(w, 0), np.where(dew, LIQUID, VAPOR))[0]
        on_roots = np.abs([Z_root / Z - 1, new_root / Z_new - 1]).max(axis=0) < SAME_ROOT
        stable = (distance > ON_THE_PLANE) & on_roots
        stable |= (z > 0).sum(axis=0) == 1  # a pure fluid has no third phase
        feed = Phases.single(z, Z, z * np.exp(plane))
        feed.third[0] = ~stable
        return stable & ~self.sheds_water(Y), flags(self.model, T, P, feed), trial

    def sheds_water(self, Y: Array) -> Array:
        """Where the feed has free water, or the new phase is water. These equations hold for neither."""
        if "water" not in self.model.mixture.substances:
            return np.zeros(Y.shape[1], bool)
        T, P, z, Z, w, Z_new = self.unpack(Y)
        fugacity = water_in(self.model, z * np.exp(self.model.ln_phi_at(T, P, z, Z)))
        is_free = ~(fugacity < saturation_fugacity(self.model, T, P)) | is_aqueous(self.model, T, P, w, Z_new)
        return keeps_apart(self.model, T, z) & is_free

    def start(self, P: float, dew: bool) -> Array | None:
        """A dew or bubble point at a low pressure, by successive substitution from Wilson's K."""
        model, pressure = self.model, np.array([P])
        sign, heat = (-1 if dew else 1), WILSON * (1 + model.omega) * model.Tc
        roots = np.array([LIQUID, VAPOR] if dew else [VAPOR, LIQUID])
        z = w = model.own_fractions
        T = model.kay_constants(z)[0]
        dry_drop = ABSENT * (is_water(model) & keeps_apart(model, T, z) & dew)
        for iteration in range(START_STEPS):
            if iteration < WILSON_STEPS:
                ln_K = sign * wilson(model, T, pressure) + dry_drop
            else:
                ln_phi = model.phase_fugacity(T.repeat(2), pressure.repeat(2), np.hstack([w, z]), roots)[1]
                ln_K = ln_phi[:, 1:] - ln_phi[:, :1]
            u, w = normalised(ln_K, z)
            excess = (ln_K - u)[0]  # ln Σ z K, which is zero on the boundary
            if iteration > WILSON_STEPS and not abs(excess.item()) > NEAR_START:
                break
            T = 1 / np.clip(1 / T + sign * excess / dot(w, heat), T_STEP[0] / T, T_STEP[1] / T)
        Y = self.near(T, pressure, u, roots)
        return Y if Y is not None and self.is_dew(Y).all() == dew else None

    def near(self, T: Array, P: Array, ln_ratio: Array, roots: Array) -> Array | None:
        """The boundary point at P, from a guess of T and of the new phase's ln(w/z)."""
        z = self.conditions(np.log(T))[1]
        u, w = normalised(ln_ratio, z)
        Z_new, Z = self.model.phase_fugacity(T.repeat(2), P.repeat(2), np.hstack([w, z]), roots)[0]
        guess = np.vstack([u + np.log(Z / Z_new), np.log([P / (Z * self.model.R * T), T, P])])
        Y, _, converged = self.correct(guess, np.eye(len(guess))[:, -1:])
        return Y if converged.all() else None


@dataclass
class Isotherm(Boundary):
    """A binary's bubble points at one temperature, from the pure `solvent` on.

    t is the other component's fraction in the liquid, so that a mere trace of it keeps all its digits.
    """

    T: float | Array  # one for all points, or one for each
    solvent: int
    ln_P_weight = 0.2  # a trace of gas in a heavy liquid multiplies P, and changes nothing else

    def conditions(self, t: Array) -> tuple[Array, Array]:
        return np.resize(self.T, t.shape), np.array([t, 1 - t] if self.solvent else [1 - t, t])

    def difference_step(self, X: Array) -> Array | float:
        """A step in the liquid's composition is K times as large in the vapour's, and K may be millions."""
        growth = np.exp(X[:2])
        K = growth.max(axis=0) / np.abs(dot(self.conditions(X[-1])[1], growth))
        return STEP / np.maximum(1, K / LARGE_K)

    def weights(self, Y: Array) -> Array:
        return np.full((2, 1), 0.5)


@dataclass
class Isobar(Isotherm):
    """The same at one pressure. Each point lies on an isotherm of its own, so its last row is ln T, and not ln P."""

    P: float
    ln_P_weight = T_WEIGHT

    def correct(self, guess: Array, fixed: Array, tolerance: float = 1e-9) -> tuple[Array, Array, Array]:
        """Newton's method, with ln T as one more unknown and the pressure as one more equation."""
        Y, count = guess.copy(), guess.shape[1]
        slope, converged = np.zeros_like(Y), np.zeros(count, bool)
        for _ in range(MAX_CORRECTIONS if count else 0):
            isotherms = Isotherm(self.model, np.exp(Y[-1] + [[0], [STEP], [-STEP]]).ravel(), self.solvent)
            values, J = isotherms.equations(np.tile(Y[:-1], 3))
            values, warmer, colder = np.split(values, 3, axis=1)
            values[-1] -= np.log(self.P)
            J = np.hstack([J[..., :count], (warmer - colder)[:, None] / (2 * STEP)])
            right = np.zeros((count, len(Y), 2))
            right[:, :-1, 0], right[:, -1, 1] = -values.T, 1
            step, slope = _solve(np.vstack([J, fixed[None]]).transpose(2, 0, 1), right).T
            size = np.abs(step).max(axis=0)
            Y += np.where(converged, 0, step / np.maximum(1, size))
            converged |= (size < tolerance) | ((np.abs(values).max(axis=0) < HOLDS) & (size < STALLED))
            if converged.all():
                break
        return Y, slope, converged & (self.separation(Y) > DISTINCT)

    def unpack(self, Y: Array) -> tuple[Array, Array, Array, Array, Array, Array]:
        with_ln_P = np.vstack([Y[:-1], np.full(Y.shape[1], np.log(self.P))])
        return Isotherm(self.model, np.exp(Y[-1]), self.solvent).unpack(with_ln_P)


def _solve(matrices: Array, right: Array) -> Array:
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:  # one singular matrix must not stop the others
        singular = np.linalg.det(matrices)[:, None, None] == 0
        return np.linalg.solve(np.where(singular, np.nan, matrices), right)
