"""Heat capacity, enthalpy and entropy of the ideal gas.

For the built-in components, cp/R is a constant plus Planck-Einstein terms at fixed temperatures.
Unlike a polynomial, this stays sensible outside the fitted range.
"""

import numpy as np

from ..numerics.arrays import Array

R = 8.31446261815324  # J/(mol K), exact in the SI
PSI, AIR = 6894.757, 0.02897  # for published correlations: a psi in Pa, and air's molar mass in kg/mol
T_ZERO, P_ZERO = 298.15, 101325.0  # each pure ideal gas has h = 0 and s = 0 here
EINSTEIN_TEMPERATURES = np.geomspace(80, 8000, 12)[:, None]


def heat_capacity_terms(T: Array) -> Array:
    """Each term's cp/R, h/R and s/R: shape (3, terms, states)."""
    u = EINSTEIN_TEMPERATURES / T
    decay = np.exp(-u)
    excited = decay / (1 - decay)
    cp = [np.ones_like(T), *(u**2 * excited * (1 + excited))]
    h = [T, *(EINSTEIN_TEMPERATURES * excited)]
    s = [np.log(T), *(u * excited - np.log1p(-decay))]
    return np.array([cp, h, s])


def einstein_terms(T: Array) -> Array:
    """Each term's cp, h and s at T and P_ZERO, over R. Every built-in substance is a weighted sum of them."""
    terms = heat_capacity_terms(T)
    terms[1:] -= heat_capacity_terms(np.array([T_ZERO]))[1:]
    return terms


def from_polynomial(coefficients: Array, T: Array) -> Array:
    """cp, h and s at T and P_ZERO, for cp = c0 + c1 T + c2 T² + ..."""
    cp = np.polynomial.Polynomial(coefficients)
    s = coefficients[0] * np.log(T / T_ZERO) + (cp // [0, 1]).integ(lbnd=T_ZERO)(T)
    return np.array([cp(T), cp.integ(lbnd=T_ZERO)(T), s])
