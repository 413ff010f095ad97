"""The sums that GERG-2008 is made of, from the coefficients in data/constants/gerg2008."""

from functools import cache, lru_cache
from itertools import combinations

import numpy as np

from ..fluids.ideal_gas import T_ZERO
from ..numerics.arrays import Array, dot, take
from ..paths import read_constants
from .density import Isotherms

R_OF_THE_FITS = 8.31451  # the heat capacities were fitted with an older gas constant
ORDER = 6  # the highest power of δ in an exponent
POWERS = np.arange(ORDER + 1)
PARTS = 40  # every t is a whole number of fortieths, and none is below -1
MANY = 1000  # states. With more, a row at a time is quicker, since it stays in the processor's cache.
# The equation has no fitted parameters for these with water, so its liquids mix with water as real ones do not.
MIX_WITH_WATER = {"ethane", "isobutane", "isopentane", "n-heptane", "n-nonane"}


@cache
def fluids() -> dict[str, dict[str, str]]:
    return {row["name"]: row for row in read_constants("gerg2008/fluids.csv")}


@cache
def pairs() -> dict[tuple[str, str], dict[str, str]]:
    return {(row["first"], row["second"]): row for row in read_constants("gerg2008/pairs.csv")}


def is_fitted(first: str, second: str) -> bool:
    """Whether the pair's parameters were fitted to data. Else they are a plain combining rule."""
    row = pairs().get((first, second)) or pairs().get((second, first))
    return row is not None and (row["beta_T"], row["gamma_T"]) != ("1", "1") and not _is_linear(row)


def _is_linear(row: dict[str, str]) -> bool:
    """Whether its γ_T only turns the geometric mean of the critical temperatures into the arithmetic one."""
    a, b = (float(fluids()[row[key]]["Tc_K"]) for key in ("first", "second"))
    return row["beta_T"] == "1" and abs(float(row["gamma_T"]) - (a + b) / (2 * (a * b) ** 0.5)) < 1e-6


def ideal_gas_terms(name: str, T: Array, R: float) -> Array:
    """A fluid's cp, h and s at T and P_ZERO. Its cv is a constant plus terms in sinh and cosh, by turns."""
    row, both = fluids()[name], np.append(T, T_ZERO)
    constant = R + R_OF_THE_FITS * float(row["cv_constant"])
    cp, h, s = np.full(both.size, constant), constant * both, constant * np.log(both)
    terms = zip(row["cv_amplitudes"].split(), row["cv_temperatures_K"].split(), (1, -1, 1, -1))
    for amplitude, theta, sign in ((R_OF_THE_FITS * float(a), float(t), s) for a, t, s in terms if float(t)):
        u = theta / both
        decay = sign * np.exp(-2 * u)
        excited = 2 * decay / (1 - decay)
        cp += sign * amplitude * u * u * excited * (2 + excited)
        h += sign * amplitude * theta * excited
        s += sign * amplitude * (u * excited - np.log1p(-decay))
    return np.array(
        [cp[:-1], h[:-1] - h[-1] + float(row["h0_J_mol"]), s[:-1] - s[-1] + float(row["s0_J_molK"])]
    )


class Reducing:
    """The reducing volume or temperature, Y = ΣΣ x_i x_j γ_ij Y_ij (x_i + x_j)/(β_ij x_i + x_j/β_ij)."""

    def __init__(self, names: tuple[str, ...], symbol: str, combined: Array, unmixed: bool) -> None:
        beta, gamma = np.ones((2, len(names), len(names), 1))
        for (i, first), (j, second) in ((a, b) for a in enumerate(names) for b in enumerate(names)):
            if row := pairs().get((first, second)):
                if unmixed and {first, second} - MIX_WITH_WATER == {"water"}:
                    row = pairs()["propane", "water"]
                beta[i, j], beta[j, i] = float(row[f"beta_{symbol}"]), 1 / float(row[f"beta_{symbol}"])
                gamma[i, j] = gamma[j, i] = float(row[f"gamma_{symbol}"])
        self.beta, self.inverse, self.Y = beta, 1 / beta, gamma * combined[:, :, None]

    def _parts(self, x: Array) -> tuple[Array, Array, Array]:
        x = x + 1e-100  # two absent components would give 0/0
        scale = 1 / (self.beta * x[:, None] + self.inverse * x)
        return x, scale, (x[:, None] + x) * scale

    def __call__(self, x: Array) -> Array:
        x, _, ratio = self._parts(x)
        return dot(x, _rows(self.Y * ratio, x))

    def derivatives(self, x: Array, hessian: bool) -> tuple[Array, Array, Array]:
        """Y, its gradient and (if asked) its Hessian, with the x_i taken as independent."""
        x, scale, ratio = self._parts(x)
        pair, by_first = self.Y * ratio, self.Y * scale * (1 - self.beta * ratio)
        row, row_by_first = _rows(pair, x), _rows(by_first, x)
        H = np.empty(0)
        if hessian:
            tilt = by_first * x[:, None] * (1 - self.inverse * x * scale)
            H = 2 * (pair + tilt + tilt.swapaxes(0, 1))
            np.einsum("ii...->i...", H)[...] += 4 * (
                row_by_first - x * _rows(self.beta * by_first * scale, x)
            )
        return dot(x, row), 2 * (row + x * row_by_first), H


def _rows(matrix: Array, x: Array) -> Array:
    return np.einsum("ij...,j...->i...", matrix, x)


def _powers(base: Array, highest: int) -> Array:
    """A row for each power from 0 to `highest`. Each product doubles the number of rows that are known."""
    powers, known = np.empty((highest + 1, base.size), base.dtype), 1
    powers[0], powers[1] = 1, base
    while (count := min(known, highest - known)) > 0:
        np.multiply(powers[1 : count + 1], powers[known], out=powers[known + 1 : known + count + 1])
        known += count
    return powers


class Terms:
    """The terms of a mixture's α_i and α_ij, with those that share their exponents gathered into one.

    A term is τ^t exp(φ(δ)). Its shape φ is d ln δ plus a polynomial, held as (d, the coefficients of δ to δ⁶).
    """

    def __init__(self, names: tuple[str, ...]) -> None:
        functions, linked = [(name, 1.0) for name in names], []
        for i, j in combinations(range(len(names)), 2):
            row = pairs().get((names[i], names[j])) or pairs().get((names[j], names[i]))
            if row and row["function"]:
                functions.append((row["function"], float(row["F"])))
                linked.append((i, j))
        self.first, self.second = np.array(linked, dtype=int).reshape(-1, 2).T
        # For the slope of x_i x_j by x_i and by x_j.
        self.of_first, self.of_second = (np.eye(len(names))[:, side] for side in (self.first, self.second))

        entries = [(m, F * n, key) for m, (name, F) in enumerate(functions) for n, key in _functions()[name]]
        keys = {key: k for k, key in enumerate(dict.fromkeys(key for _, _, key in entries))}
        self.n = np.zeros((len(functions), len(keys)))
        for m, n, key in entries:
            self.n[m, keys[key]] += n
        table = np.array(list(keys))
        self.t = table[:, :1]
        self.exponents, self.exponent_of = np.unique(self.t, return_inverse=True)
        self.shapes, shape_of = np.unique(table[:, 1:], axis=0, return_inverse=True)
        self.exponent_of, self.shape_of = self.exponent_of.ravel(), shape_of.ravel()
        self.gather = np.eye(len(self.shapes))[:, self.shape_of]
        # Most shapes differ only in d, and an exponential costs far more than a product.
        self.d = self.shapes[:, 0].astype(int)
        self.polynomials, polynomial_of = np.unique(self.shapes[:, 1:], axis=0, return_inverse=True)
        self.polynomial_of = polynomial_of.ravel()

        # By ln δ, exp(φ) has the slope φ' exp(φ) and the curvature (φ'² + φ'') exp(φ). Both factors are
        # polynomials in δ.
        self.slope = self.shapes * np.maximum(POWERS, 1)
        self.curvature = np.array([np.convolve(row, row) for row in self.slope])
        self.curvature[:, : ORDER + 1] += self.slope * POWERS
        self.both = np.hstack([self.slope, self.curvature]).T

    def coefficients(self, x: Array) -> Array:
        return self.n.T @ np.vstack([x, x[self.first] * x[self.second]])

    def _shapes(self, delta: Array) -> tuple[Array, Array]:
        """exp(φ) for each shape, and the powers of δ from 0 to 12."""
        powers = _powers(delta, 2 * ORDER)
        exponent = self.polynomials.astype(delta.real.dtype, copy=False) @ powers[1 : ORDER + 1]
        floor = -40 if delta.dtype == np.float32 else -300  # nothing is lost, and underflow is slow
        np.copyto(exponent.real, floor, where=exponent.real < floor)
        np.exp(exponent, out=exponent)
        if delta.size < MANY:
            return exponent[self.polynomial_of] * powers[self.d], powers
        shapes = np.empty((len(self.d), delta.size), delta.dtype)
        for row, polynomial, d in zip(shapes, self.polynomial_of, self.d):
            np.multiply(exponent[polynomial], powers[d], out=row)
        return shapes, powers

    def _temperature_factors(self, tau: Array) -> Array:
        """τ^t for each term."""
        return np.exp(self.exponents[:, None] * np.log(tau))[self.exponent_of]

    def at(self, delta: Array, tau: Array) -> Array:
        return self._shapes(delta)[0][self.shape_of] * self._temperature_factors(tau)

    def _weights(self, tau: Array, x: Array) -> Array:
        """With T and x fixed, each shape has one weight, however many terms share it."""
        if tau.size < MANY:
            return self.gather @ (self.coefficients(x) * self._temperature_factors(tau))
        # τ^t is a whole power times a fractional one, which saves an exponential.
        whole, part = np.divmod(np.rint((self.t[:, 0] + 1) * PARTS).astype(int), PARTS)
        wholes, parts = _powers(tau, whole.max()), _powers(tau ** (1 / PARTS), PARTS)
        weights = np.zeros((len(self.shapes), tau.size))
        for shape, n, i, j in zip(self.shape_of, self.coefficients(x), whole, part):
            weights[shape] += n * wholes[i] * parts[j]
        weights *= 1 / tau
        return weights

    def isotherms(self, tau: Array, x: Array) -> Isotherms:
        weights = self._weights(tau, x)

        def isotherm(delta: Array, k: Array | slice) -> tuple[Array, Array]:
            shapes, powers = self._shapes(delta)
            shapes *= take(weights, k).astype(delta.dtype, copy=False)
            sums = self.both.astype(delta.dtype, copy=False) @ shapes
            Z = 1 + dot(sums[: ORDER + 1], powers[: ORDER + 1])
            return Z, Z + dot(sums[ORDER + 1 :], powers)

        return isotherm

    def derivatives(
        self, delta: Array, tau: Array, x: Array, hessian: bool = False
    ) -> tuple[Array, Array, Array]:
        """Derivatives by ln δ (d), ln τ (t) and x: (a, a_d, a_t, a_dd, a_dt, a_tt), (a_x, a_dx, a_tx), and a_xx."""
        shapes, powers = self._shapes(delta)
        factors = self._temperature_factors(tau)
        plain = factors * shapes[self.shape_of]
        sloped = factors * (shapes * (self.slope @ powers[: ORDER + 1]))[self.shape_of]
        curved = factors * (shapes * (self.curvature @ powers))[self.shape_of]
        n, by_t = self.n, self.n * self.t.T
        each = np.array(
            [n @ plain, n @ sloped, by_t @ plain, n @ curved, by_t @ sloped, (by_t * self.t.T) @ plain]
        )
        count, first, second = len(x), x[self.first], x[self.second]
        pure, linked = each[:3, :count], each[:3, count:]
        totals = np.einsum("qm...,m...->q...", each, np.vstack([x, first * second]))
        a_xx = np.zeros((count * hessian, count, delta.size))
        if hessian:
            a_xx[self.first, self.second] = a_xx[self.second, self.first] = linked[0]
        return totals, pure + self.of_first @ (linked * second) + self.of_second @ (linked * first), a_xx


@cache
def _functions() -> dict[str, list[tuple[float, tuple[float, ...]]]]:
    """Each α's terms, as n and (t, the shape). The constant part of an exponent is moved into n."""
    found: dict[str, list[tuple[float, tuple[float, ...]]]] = {}
    for row in read_constants("gerg2008/terms.csv"):
        name, *numbers = row.values()
        n, d, t, c, eta, epsilon, beta, gamma = map(float, numbers)
        shape = [d, 2 * eta * epsilon - beta, -eta, *[0.0] * (ORDER - 2)]
        shape[int(c)] -= c > 0
        found.setdefault(name, []).append((n * np.exp(beta * gamma - eta * epsilon**2), (t, *shape)))
    return found


@lru_cache(maxsize=32)
def select(names: tuple[str, ...], unmixed: bool = False) -> tuple[Terms, Reducing, Reducing]:
    """The terms, the reducing volume and the reducing temperature of these fluids.

    With `unmixed`, water's pairs with each of MIX_WITH_WATER take the parameters of its pair with propane.
    """
    Tc, density = (
        np.array([float(fluids()[name][key]) for name in names]) for key in ("Tc_K", "rhoc_mol_m3")
    )
    size = density ** (-1 / 3)
    volume, temperature = (size[:, None] + size) ** 3 / 8, np.sqrt(Tc[:, None] * Tc)
    return Terms(names), Reducing(names, "v", volume, unmixed), Reducing(names, "T", temperature, unmixed)
