"""Zagoruchenko's method: a mixture from its pure components at equal T and molar density."""

from functools import cached_property

import numpy as np

from ..fluids.mixture import Mixture
from ..numerics.arrays import Array, dot
from ..properties.contract import Range
from .alpha import ALPHAS
from .cubic import REDLICH_KWONG, QuadraticCubic
from .helmholtz import HelmholtzModel


class Zagoruchenko(HelmholtzModel):
    """Z = Σ x_i Z_i(T, ρ) + Σ_{i<j} x_i x_j (2B_ij - B_ii - B_jj) ρ: Eq. 19 of Sokolov et al.

    The paper gives neither the Z_i nor the pair functions. Here both come from SRK, because a
    multiparameter equation has wild loops where a heavy component is held at a gas's density.
    A mixture cannot be denser than its largest molecule allows, so this gives no phase equilibrium.
    """

    fitted = (
        "pure fluids come from SRK as our stand-in, so for a pure fluid it is exactly SRK,"
        " and its narrow range is ours, not the paper's"
    )
    can_flash = False

    def __init__(self, mixture: Mixture) -> None:
        super().__init__(mixture)
        self._srk = QuadraticCubic(mixture, None, REDLICH_KWONG, ALPHAS["Soave"], None, None, self.R)
        self._b, self.missing_kij = self._srk._b, self._srk.missing_kij

    @cached_property
    def range(self) -> Range:
        reason = "that is the range of our stand-in, where the paper states 150 to 700 K and 70 MPa"
        return Range(260, 400, 15e6, 0.5 / self._b[self.own_fractions > 0].max(), reason)

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        root_a, b = self._srk._root_a(T), self._b
        eta = np.where(x != 0, b * rho, 0)  # an absent component's covolume sets no limit
        pure = -np.log(1 - eta) - root_a**2 / b * REDLICH_KWONG.attraction(eta)
        # SRK has B_ij = (b_i + b_j)/2 - a_ij/RT, so the covolumes cancel from the pair terms.
        pairs = dot(x, root_a**2) - dot(x * root_a, self._srk._cross @ (x * root_a))
        return dot(x, pure) + pairs * rho
