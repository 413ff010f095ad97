"""Reading gas analyses and measurements from files: read what the table says, and ask about anything else.

1. `grid` and `workbook` turn a file into each `sheet` of cells.
2. `table` finds a sheet's one table of amounts, and turns it so that the components run down.
3. `columns` reads each column of it, and `samples` keeps those that sum to the whole.

`headings` says what a heading names, and `remarks` what the text outside the table could change. `measurements`
reads tables of T, P and density, in the `units` that the command line takes too. Labels, numbers and sums are read
by `eoslib.fluids.text`, as they are for a typed gas.
"""
