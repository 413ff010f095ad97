"""A problem, as a teacher writes it in a notebook. docs/teaching.md has a whole example.

- `finding` picks out each problem's three cells: its statement, its answer cell and its folded solution.
- `givens` reads the statement's numbers, and `solving` runs the solution for them.
- `problem` puts those together, and names the notebook and the cell of any fault.
"""
