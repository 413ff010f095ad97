"""Models that are one function, the residual Helmholtz energy. All else is its derivatives.

First derivatives use the complex step, f'(x) = Im f(x + ih)/h, which is exact to rounding.
Second derivatives are differences of those. With them a model meets `contract.TwoPhase`.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array, dot, take
from ..properties.one_phase import below_critical
from .base import Model, residuals_from_helmholtz
from .density import Isotherms, outer_densities

TINY = 1e-30  # the complex step
STEP = 5e-6  # the relative step of a central difference
NEARBY = 1e-7  # that of a one-sided difference
NO_LOOP = 1.25  # above this multiple of the pseudo-critical temperature, an isotherm only rises


class HelmholtzModel(Model):
    """The base of an equation of your own. Write its `residual_helmholtz`, and it has every property and flash.

    That method can use `self.R`, and the columns `self.Tc` (K), `self.Pc` (Pa) and `self.omega`.

    Args:
        mixture: an `eoslib.Mixture`.

    >>> from eoslib import Mixture
    >>> class VanDerWaals(HelmholtzModel):
    ...     def residual_helmholtz(self, T, rho, x):
    ...         b = (x * self.R * self.Tc / (8 * self.Pc)).sum(axis=0)
    ...         a = (x * self.R * self.Tc * np.sqrt(27 / 64 / self.Pc)).sum(axis=0) ** 2
    ...         return -np.log(1 - b * rho) - a * rho / (self.R * T)
    >>> round(VanDerWaals(Mixture({"methane": 1})).state(300, 5e6).Z, 4)
    0.9005
    """

    can_flash = True
    _takes_single_precision = False  # whether its `_isotherms` do

    @property
    def for_phases(self) -> HelmholtzModel:
        return WaterByDalton(self)

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        """a_res/RT at T (K) and molar density rho (mol/m³), from the ideal gas at equal T and rho.

        x has a row for each component and a column for each state. The arguments may be complex,
        so use numpy's functions, and avoid abs(), comparisons and the math module.
        """
        raise InputError(f"{self.name} must define residual_helmholtz(self, T, rho, x).")

    @cached_property
    def _helmholtz(self) -> Callable[[Array, Array, Array], Array]:
        """`residual_helmholtz`, once it has been seen to give the right derivatives."""
        a = self.residual_helmholtz
        x = self.own_fractions.repeat(2, axis=1)
        T, rho = 1.1 * self.kay_constants(x)[0], np.full(2, 0.05 / self.pseudo_critical_volume(x))
        directions = {
            "T": lambda h: a(T * (1 + h), rho, x),
            "rho": lambda h: a(T, rho * (1 + h), x),
            "x": lambda h: a(T, rho, x + h * (x[::-1] ** 2 - x / 2)),
        }
        advice = "Use numpy functions on whole arrays, without abs(), float(), comparisons or math."
        for name, moved in directions.items():
            try:
                exact, difference = np.imag(moved(1j * TINY)) / TINY, (moved(1e-4) - moved(-1e-4)) / 2e-4
            except TypeError as error:
                raise InputError(f"{self.name}.residual_helmholtz failed ({error}). {advice}") from error
            if np.shape(exact) != (2,):
                raise InputError(f"{self.name}.residual_helmholtz must return one value for each state.")
            if not np.allclose(exact, difference, rtol=1e-4, atol=1e-9):
                raise InputError(
                    f"{self.name}.residual_helmholtz cannot be differentiated in {name}. {advice}"
                )
        thin, thinner = (np.abs(a(T, scale * rho, x)) for scale in (1e-3, 1e-6))
        if not np.all(thinner <= 0.1 * thin + 1e-12):
            raise InputError(
                f"{self.name}.residual_helmholtz must vanish at zero density: leave out the ideal part."
            )
        if not np.all(thin < 0.01):  # a real fluid has about 1e-4 here
            raise InputError(
                f"{self.name}.residual_helmholtz is far too large for a thin gas. It is in units of RT:"
                " check the units, and the brackets in a division such as a / (R * T)."
            )
        return a

    def _slope(self, T: Array, rho: Array, x: Array) -> Array:
        """The derivative along whichever arguments carry the complex step."""
        return _imaginary(self._helmholtz(T, rho, np.broadcast_to(x, (len(x), T.size))))

    def _value(self, T: Array, rho: Array, x: Array) -> Array:
        return self._helmholtz(T, rho, np.broadcast_to(x, (len(x), T.size)))

    def _pressure(self, T: Array, rho: Array, x: Array) -> Array:
        return rho * self.R * T * (1 + self._slope(T, rho * (1 + 1j * TINY), x))

    def _no_pressure(self, T: float, v: float) -> Exception:
        return InputError(
            f"molar_volume = {v:.6g} m³/mol is not above the covolume of {self.name}; check its unit."
        )

    def _isotherms(self, T: Array, x: Array) -> tuple[Isotherms, Array]:
        """The isotherms that `outer_densities` walks along, and the volume that reduces their density."""
        volume = np.broadcast_to(self.pseudo_critical_volume(x), T.shape)

        def isotherm(delta: Array, k: Array) -> tuple[Array, Array]:
            rho, both = delta / volume[k] * (1 + 1j * TINY), np.concatenate([k, k])
            here, nearby = self._slope(
                T[both], np.concatenate([rho, rho * (1 - NEARBY)]), take(x, both)
            ).reshape(2, -1)
            return 1 + here, 1 + here + (here - nearby) / NEARBY

        return isotherm, volume

    def _roots(self, T: Array, P: Array, x: Array) -> Array:
        isotherms, volume = self._isotherms(T, x)
        p = P * volume / (self.R * T)
        cold = below_critical(self, T / NO_LOOP, x) | (not self.has_liquid)
        return p / outer_densities(isotherms, p, cold, self.has_liquid, self._takes_single_precision)

    def gibbs_departure(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        return self._value(T, P / (Z * self.R * T), x) + Z - 1 - np.log(Z)

    def departure_terms(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        rho = P / (Z * self.R * T)
        step, up, down = 1 + 1j * TINY, np.exp(STEP), np.exp(-STEP)
        a_TT = self._slope(T * up * step, rho, x) - self._slope(T * down * step, rho, x)
        a_Tr = self._slope(T * up, rho * step, x) - self._slope(T * down, rho * step, x)
        a_rr = self._slope(T, rho * up * step, x) - self._slope(T, rho * down * step, x)
        a, a_T = self._value(T, rho, x), self._slope(T * step, rho, x)
        return residuals_from_helmholtz(a, a_T, a_TT / (2 * STEP), Z, a_rr / (2 * STEP), a_Tr / (2 * STEP))

    # Phase equilibrium needs only the next two. A cubic replaces them by closed forms, for speed.

    def residual_potentials(
        self, T: Array, rho: Array, x: Array, hessian: bool
    ) -> tuple[Array, Array, Array]:
        """μ_i is the slope of n a_res/RT by n_i at constant volume, and the Hessian is the slope of that."""
        n = len(x)
        x, pure = np.broadcast_to(x, (n, T.size)), np.eye(n)
        i, j = np.triu_indices(n if hessian else 0)  # it is symmetric
        steps = np.hstack([1j * TINY * pure, 1j * TINY * pure[:, i] + NEARBY * pure[:, j]])
        total = 1 + steps.sum(axis=0)[:, None]
        moved = ((x[:, None] + steps[:, :, None]) * (1 / total)).reshape(n, -1)
        a = self._helmholtz(np.tile(T, len(total)), (rho * total).ravel(), moved).reshape(len(total), T.size)
        slopes = _imaginary(total * a)
        mu, H = slopes[:n], np.empty((n * hessian, n, T.size))
        H[i, j] = H[j, i] = (slopes[n:] - mu[i]) / NEARBY
        return 1 + dot(x, mu) - a[0].real, mu, H

    def phase_fugacity(
        self, T: Array, P: Array, x: Array, root: Array, hessian: bool = False
    ) -> tuple[Array, Array, Array]:
        Z = self._choose_root(T, P, x, root)
        _, mu, H = self.residual_potentials(T, P / (Z * self.R * T), x, hessian)
        return Z, mu - np.log(Z), at_constant_pressure(H, x) if hessian else H

    def ln_phi_at(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        return self.residual_potentials(T, P / (Z * self.R * T), x, False)[1] - np.log(Z)


class WaterByDalton(HelmholtzModel):
    """A model's other components, with water as an ideal gas in the same volume.

    With no kij for water, an equation mixes it with oil. This gives about the right amount in both oil and gas.
    """

    def __init__(self, model: HelmholtzModel) -> None:
        super().__init__(model.mixture)
        self._model, self.name, self.R = model, model.name, model.R
        self._is_dry = np.not_equal(model.mixture.substances, "water")[:, None]

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        dry = (x * self._is_dry).sum(axis=0)
        return dry * self._model.residual_helmholtz(T, rho * dry, x * self._is_dry / dry)

    def pseudo_critical_volume(self, x: Array) -> Array:
        return self._model.pseudo_critical_volume(x * self._is_dry)


def _imaginary(a: Array) -> Array:
    """The complex step's derivative. A large imaginary part is the logarithm of a volume below the covolume."""
    return np.where(np.abs(np.imag(a)) < 1e-15, np.imag(a) / TINY, np.nan)


def at_constant_pressure(H: Array, x: Array) -> Array:
    """n ∂ln φ_i/∂n_j at constant T and P, from the Hessian at constant T and volume."""
    dP = 1 + np.einsum("ij...,j...->i...", H, x)
    H -= dP[:, None] * (dP / dot(x, dP))
    H += 1
    return H
