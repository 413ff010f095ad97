"""Reading gas analyses and measurements from files as people keep them.

`tables` and `workbook` turn a file into a `sheet` of cells. `numbers`, `words`, `units` and `labels` say what
one cell holds. `measurements` reads the `measured_tables` among them. `compositions` takes four steps:

1. `layout` finds each list of components, less any `side_tables`, and
   `headings` reads the words round it, `in_rows` or `in_columns`.
2. `amounts` adds up each line of numbers along a list.
3. `samples` keeps the lines that sum, and `analysis` checks each and says what was assumed.
4. `accounts` names the samples, and lists every number that was not read.
"""
