"""Reading gas analyses and measurements from files: read what the table says, and ask about anything else.

1. `grid` and `workbook` turn a file into each `sheet` of cells.
2. `table` finds a sheet's one table, and turns it so that its labels run down.
3. For an analysis, `columns` reads each column of it, `sample_columns` keeps those that sum to the whole, and
   `questions` asks what they leave open. `samples` takes those steps in order.
4. For measurements, `quantities` finds T, P and the density or Z, and `measured_table` reads them.

`headings` says what a heading names, and `remarks` what the text outside the table could change. The `units` are
those that the command line takes too. Labels, numbers and sums are read by `eoslib.fluids.text`, as for a typed gas.
"""
