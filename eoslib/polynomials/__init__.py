"""A model's properties as polynomials, for a spreadsheet or another program.

`isobar` fits them in T, and `window` in T and P. Both work in the same three steps:

1. `phase_changes` finds where the flash changes phase, as no polynomial can follow a corner or a jump.
2. `pieces` fits a polynomial between those changes, rounds its coefficients, and measures its error.
3. A piece that misses the tolerance is cut in two, and each half is fitted again.
"""
