"""What does a gas that is written in words and numbers consist of?

`words` and `numbers` read one piece of text. `labels` says which component or unit it names, and `lumps` what a
C6+ stands for. `amounts` adds up a list of labelled amounts, and `typed` makes that list from "C1=90,C2=10".
The readers in `eoslib.files` make it from a table.
"""
