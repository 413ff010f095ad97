"""GERG-2008 (Kunz and Wagner, 2012) through pyaga8, as the reference."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, dot, take
from ..components import table
from ..errors import InputError
from ..ideal_gas import P_ZERO
from ..mixture import Mixture
from ..roots import outer_densities
from .base import Model, Range

DILUTE = 1e-12  # mol/L: a density at which the gas is ideal to rounding


class GERG(Model):
    """The reference equation for natural gases.

    pyaga8 returns whichever root it meets first. It is trusted only well above the critical
    temperature; elsewhere the isotherm is scanned for its true vapour and liquid branches.
    """

    name = "GERG-2008"
    R = 8.314472  # the equation's own value

    def __init__(self, mixture: Mixture) -> None:
        super().__init__(mixture)
        self._fields = [table().get(c, {}).get("gerg", "") for c in mixture.components]
        if missing := self._missing(self._z):
            raise InputError(f"GERG-2008 does not cover {missing}; use another model, such as PR.")

    def _missing(self, x: Array) -> str:
        return ", ".join(
            n for n, field, row in zip(self.mixture.names, self._fields, x) if row.any() and not field
        )

    @cached_property
    def range(self) -> Range:
        return Range(60, 700, 70e6, reason="its stated accuracy holds from 90 to 450 K and up to 35 MPa")

    def _engines(self, T: Array, x: Array) -> Iterator[Any]:
        """pyaga8's calculator, set to each state's temperature and composition in turn."""
        import pyaga8

        if missing := self._missing(x):
            raise InputError(f"GERG-2008 gives no fugacity coefficient for {missing}; leave it out.")
        changed = np.broadcast_to(np.diff(x, prepend=-1).any(axis=0), T.shape)
        engine, previous = None, 0.0
        for k, temperature in enumerate(T.tolist()):
            if engine is None or (x.shape[1] > 1 and changed[k]):
                composition, engine = pyaga8.Composition(), pyaga8.Gerg2008()
                for field, fraction in zip(self._fields, x[:, k].tolist()):
                    if field:
                        setattr(composition, field, fraction)
                engine.set_composition(composition)
            elif 0 < abs(temperature - previous) < 1e-6:  # pyaga8 would reuse its stale terms
                engine.temperature = 2 * temperature
                engine.calc_pressure()
            engine.temperature = previous = temperature
            yield engine

    def _evaluate(self, T: Array, rho: Array, x: Array, *names: str) -> Array:
        """pyaga8's properties, in its own units, at molar densities in mol/L."""
        rows = []
        for engine, density in zip(self._engines(T, x), rho.tolist()):
            engine.d = density
            engine.calc_properties()
            rows.append([getattr(engine, name) for name in names])
        return np.array(rows).reshape(-1, len(names)).T

    def _pressure(self, T: Array, rho: Array, x: Array) -> Array:
        P = []
        for engine, density in zip(self._engines(T, x), (rho / 1000).tolist()):
            engine.d = density
            P.append(engine.calc_pressure())
        return 1000 * np.array(P)

    def _roots(self, T: Array, P: Array, x: Array) -> Array:
        rho = np.full((2, T.size), np.nan)
        volumes = x * self.Tc / self.Pc
        hot = np.flatnonzero(1.25 * dot(volumes, self.Tc) / volumes.sum(axis=0) < T)
        for k, engine in zip(hot, self._engines(T[hot], take(x, hot))):
            engine.pressure = P[k] / 1000
            try:
                engine.calc_density(0)
            except (RuntimeError, ValueError):
                continue  # the scan below gets its turn
            if abs(1000 * engine.calc_pressure() / P[k] - 1) < 1e-10:
                rho[:, k] = 1000 * engine.d

        rest = np.flatnonzero(np.isnan(rho[0]))
        T_rest, x_rest = T[rest], take(x, rest)
        densest = np.broadcast_to(5 / self._critical_volume(x_rest), rest.shape)
        rho[:, rest] = outer_densities(
            lambda d, k: self._pressure(T_rest[k], d, take(x_rest, k)), P[rest], densest
        )
        return P / (rho * self.R * T)

    def _residuals(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        RT = self.R * T
        rho = P / (Z * RT) / 1000
        h, s, cp, dP_drho, dP_dT = self._evaluate(T, rho, x, "h", "s", "cp", "dp_dd", "dp_dt")
        cp_ideal, h_ideal, s_ideal = self._ideal_gas(T, x)
        h, s = (h - h_ideal) / RT, (s - s_ideal) / self.R + np.log(P / P_ZERO)
        Z_T, Z_P = Z * (T * dP_dT / (rho * dP_drho) - 1), Z * (1 - Z * RT / dP_drho)
        return np.array([h - s, h, (cp - cp_ideal) / self.R, Z_T, Z_P])

    def _ideal_gas(self, T: Array, x: Array) -> Array:
        cp, h, s = self._evaluate(T, np.full(T.size, DILUTE), x, "cp", "h", "s")
        return np.array([cp, h, s + self.R * np.log(1000 * DILUTE * self.R * T / P_ZERO)])
