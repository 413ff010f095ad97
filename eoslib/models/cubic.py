"""Cubic equations of state: P = RT/(v - b) - a(T)/((v + δ1 b)(v + δ2 b)).

A cubic is a form (δ1 and δ2), an alpha function and a mixing rule; `shift.py` adds a volume shift.
In this file `a` stands for a/RT, which has the unit of a volume, as b does.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, check_choice
from ..fluids.ideal_gas import R
from ..fluids.kij import Kij, kij_matrix
from ..fluids.mixture import Mixture
from ..numerics.arrays import BLOCK, Array, dot, finite
from ..numerics.roots import cubic_roots
from ..properties.contract import Range
from .alpha import ALPHAS, WATER_ALPHAS, Alpha, Soave
from .helmholtz import HelmholtzModel, at_constant_pressure


@dataclass(frozen=True)
class Form:
    delta1: float
    delta2: float

    def critical_constants(self) -> tuple[float, float, float]:
        """Ωa, Ωb and Zc: the values that give the critical isotherm a triple root."""
        d1, d2 = self.delta1, self.delta2
        eta = 1 / (1 + ((1 + d1) * (1 + d2) ** 2) ** (1 / 3) + ((1 + d2) * (1 + d1) ** 2) ** (1 / 3))
        Zc = 1 / (3 + (d1 + d2 - 1) * eta)
        omega_b = eta * Zc
        return 3 * Zc**2 + (d1 + d2) * omega_b + (d1 + d2 - d1 * d2) * omega_b**2, omega_b, Zc

    def attraction(self, eta: Array) -> Array:
        """The attraction term integrated over density, at packing fraction eta = b ρ."""
        gap = self.delta1 - self.delta2
        return np.log1p(gap * eta / (1 + self.delta2 * eta)) / gap if gap else eta / (1 + self.delta1 * eta)

    def root(self, A: Array, B: Array, which: Any) -> Array:
        """Z for A = aP/RT and B = bP/RT. `which` is +1 (vapour), -1 (liquid) or 0 (least Gibbs energy)."""
        u, w = self.delta1 + self.delta2, self.delta1 * self.delta2
        Z, small = cubic_roots((u - 1) * B - 1, A + B * ((w - u) * B - u), -B * (A + w * B * (B + 1)))
        Z[~(Z > B)] = np.nan
        two = np.flatnonzero((small < Z) & (small > B))  # a root below the covolume is no fluid
        if two.size:
            A, B, vapor, liquid = A[two], B[two], Z[two], small[two]
            attraction = A / B * (self.attraction(B / liquid) - self.attraction(B / vapor))
            liquid_wins = liquid - vapor - np.log((liquid - B) / (vapor - B)) < attraction
            which = which[two] if np.ndim(which) else which
            Z[two] = np.where(np.where(which == 0, liquid_wins, which < 0), liquid, vapor)
        return Z


VAN_DER_WAALS, REDLICH_KWONG, PENG_ROBINSON = Form(0, 0), Form(1, 0), Form(1 + 2**0.5, 1 - 2**0.5)
CUBICS = {
    "vdW": (VAN_DER_WAALS, "constant"),
    "RK": (REDLICH_KWONG, "Redlich-Kwong"),
    "SRK": (REDLICH_KWONG, "Soave"),
    "PR": (PENG_ROBINSON, "Peng-Robinson"),
}


class Cubic(HelmholtzModel):
    """All that follows from the form. A subclass gives the mixing rule, as `_ab`."""

    _block = BLOCK

    def __init__(self, mixture: Mixture, form: Form) -> None:
        super().__init__(mixture)
        self._form = form
        self._omega_a, self._omega_b, self._critical_Z = form.critical_constants()

    def _ab(self, T: Array, x: Array) -> tuple[Array, Array]:
        raise NotImplementedError

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        a, b = self._ab(T, x)
        return -np.log(1 - b * rho) - a / b * self._form.attraction(b * rho)

    def _choose_root(self, T: Array, P: Array, x: Array, root: Array | int) -> Array:
        a, b = self._ab(T, x)
        ideal_density = P / (self.R * T)
        return self._form.root(a * ideal_density, b * ideal_density, root)


class KayCubic(Cubic):
    """The mixture as one pseudo-component, with mole-weighted Tc, Pc and omega."""

    def __init__(
        self,
        mixture: Mixture,
        form: Form,
        alpha: Alpha,
        omega_a: float | None,
        omega_b: float | None,
        R: float,
    ) -> None:
        super().__init__(mixture, form)
        self._alpha, self.R = alpha, R
        self._omega_a, self._omega_b = omega_a or self._omega_a, omega_b or self._omega_b

    def _pure(self, T: Array, Tc: Array, Pc: Array, omega: Array) -> tuple[Array, Array]:
        volume = self.R * Tc / Pc
        return self._omega_a * volume * Tc / T * self._alpha(T / Tc, omega), self._omega_b * volume

    def _ab(self, T: Array, x: Array) -> tuple[Array, Array]:
        return self._pure(T, *self.kay_constants(x))

    def _alpha_limit(self) -> float:
        Tc, _, omega = self.kay_constants(self.own_fractions)
        return (Tc * self._alpha.turning_point(omega)).item() if isinstance(self._alpha, Soave) else np.inf

    @cached_property
    def range(self) -> Range:
        usual, limit = super().range, self._alpha_limit()
        if limit > usual.T_max:
            return usual
        return Range(
            usual.T_min, limit, usual.P_max, reason="above that, Soave's alpha has passed its minimum"
        )


class QuadraticCubic(KayCubic):
    """a = ΣΣ x_i x_j √(a_i a_j) (1 - k_ij) and b = Σ x_i b_i, with derivatives in closed form."""

    def __init__(self, mixture: Mixture, kij: Kij, *arguments: Any, water_alpha: Alpha | None = None) -> None:
        super().__init__(mixture, *arguments)
        self.kij, self.missing_kij = kij_matrix(mixture, kij)
        self.kij.flags.writeable = False
        self._cross = 1 - self.kij
        self._b = self._omega_b * self.R * self.Tc / self.Pc
        self.knows_water = water_alpha is not None
        self._own_alphas = {
            i: water_alpha for i, c in enumerate(mixture.components) if water_alpha and c.substance == "water"
        }
        if isinstance(self._alpha, Soave):
            # With Soave's alpha, √a_i is a straight line in 1/√T.
            scale, m = np.sqrt(self._omega_a / self._omega_b * self._b), self._alpha.m(self.omega)
            self._line = np.hstack([scale * (1 + m) * np.sqrt(self.Tc), -scale * m])

    @property
    def for_phases(self) -> HelmholtzModel:
        return self

    def _root_a(self, T: Array) -> Array:
        if isinstance(self._alpha, Soave) and not np.iscomplexobj(T):
            root_a = np.abs(self._line[:, :1] / np.sqrt(T) + self._line[:, 1:])
        else:
            root_a = np.sqrt(self._pure(T, self.Tc, self.Pc, self.omega)[0])
        for i, alpha in self._own_alphas.items():
            Tr = T / self.Tc[i]
            root_a[i] = np.sqrt(self._omega_a / self._omega_b * self._b[i] * alpha(Tr, self.omega[i]) / Tr)
        return root_a

    def _ab(self, T: Array, x: Array) -> tuple[Array, Array]:
        is_soave = isinstance(self._alpha, Soave) and not self._own_alphas
        if x is self.own_fractions and is_soave and T.real.max(initial=0) < self.range.T_max:
            # One composition for all states: sum over the components once, not once for each state.
            (c2, c1), (_, c0) = (x * self._line).T @ self._cross @ (x * self._line)
            return c2 / T + 2 * c1 / np.sqrt(T) + c0, self._b[:, 0] @ x
        weighted = x * self._root_a(T)
        return dot(weighted, self._cross @ weighted), self._b[:, 0] @ x

    def _alpha_limit(self) -> float:
        if not isinstance(self._alpha, Soave):
            return np.inf
        return float((self.Tc * self._alpha.turning_point(self.omega))[self.own_fractions > 0].min())

    def _mixing_terms(self, T: Array, x: Array) -> tuple[Array, Array, Array, Array]:
        """√a_i, Σ_j x_j a_ij, a and b."""
        root_a = self._root_a(T)
        a_i = root_a * (self._cross @ (x * root_a))
        return root_a, a_i, dot(x, a_i), self._b[:, 0] @ x

    def _derivatives(self, terms: tuple[Array, ...], rho: Array, hessian: bool) -> tuple[Array, Array, Array]:
        """Differentiate ρ a_res/RT = -ρ ln(1 - η) - ρ² a f(η) by the component densities."""
        root_a, a_i, a, b = terms
        d1, d2 = self._form.delta1, self._form.delta2
        eta = b * rho
        free, slope = 1 / (1 - eta), 1 / ((1 + d1 * eta) * (1 + d2 * eta))
        f = self._form.attraction(eta) / eta
        df = (slope - f) / eta
        a_rho, rho_f = a * rho, 2 * rho * f
        mu = self._b * (rho * (free - a_rho * df)) - a_i * rho_f + np.log(free)
        H = np.empty(0)
        if hessian:
            d2f = -(slope * slope * (d1 + d2 + 2 * d1 * d2 * eta) + 2 * df) / eta
            half = rho * (free + rho * (self._b * ((free * free - a_rho * d2f) / 2) - a_i * (2 * df)))
            H = self._b[:, None] * half
            H = H + H.swapaxes(0, 1)
            H -= self._cross[:, :, None] * root_a * (root_a * rho_f)[:, None]
        return free - a_rho * slope, mu, H

    def residual_potentials(
        self, T: Array, rho: Array, x: Array, hessian: bool
    ) -> tuple[Array, Array, Array]:
        return self._derivatives(self._mixing_terms(T, x), rho, hessian)

    def phase_fugacity(
        self, T: Array, P: Array, x: Array, root: Array, hessian: bool = False
    ) -> tuple[Array, Array, Array]:
        terms = self._mixing_terms(T, x)
        ideal_density = P / (self.R * T)
        Z = self._form.root(terms[2] * ideal_density, terms[3] * ideal_density, root)
        _, mu, H = self._derivatives(terms, ideal_density / Z, hessian)
        mu -= np.log(Z)
        return Z, mu, at_constant_pressure(H, x) if hessian else H


def build_cubic(
    name: str,
    mixture: Mixture,
    *,
    kij: Kij = None,
    mixing: str = "quadratic",
    alpha: str | Alpha | None = None,
    omega_a: float | None = None,
    omega_b: float | None = None,
    R: float = R,
) -> Cubic:
    """vdW, RK, SRK or PR. `omega_a`, `omega_b` and `R` override the constants, to follow a paper."""
    form, usual_alpha = CUBICS[name]
    check_choice("mixing rule", mixing, ("quadratic", "Kay"))
    water_alpha = None if alpha else WATER_ALPHAS.get(name)
    if not callable(alpha):
        check_choice("alpha function", alpha or usual_alpha, ALPHAS)
        alpha = ALPHAS[alpha or usual_alpha]
    for label, value in (("omega_a", omega_a), ("omega_b", omega_b), ("R", R)):
        if value is not None:
            finite(value, label, "SI units")
    if mixing == "Kay" and kij:
        raise InputError("Kay's rule has no kij; leave kij out, or use mixing='quadratic'.")
    arguments = form, alpha, omega_a, omega_b, R
    if mixing == "Kay":
        built = KayCubic(mixture, *arguments)
    else:
        built = QuadraticCubic(mixture, kij, *arguments, water_alpha=water_alpha)
    built.name = name
    return built
