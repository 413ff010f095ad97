"""Vapour-liquid equilibrium, for the cubics and for any other HelmholtzModel."""
