"""What does a gas that is written in words and numbers consist of?

`words` and `numbers` read one piece of text. `cells` says which amount or unit it holds, `labels` which component it
names, and `lumps` what a C6+ stands for. `amounts` adds up a list of labelled amounts, and `reading` checks that they
make a gas. `typed` makes that list from "C1=90,C2=10", and the readers in `eoslib.files` make it from a table.
"""
