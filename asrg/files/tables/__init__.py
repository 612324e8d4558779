"""Tables, as spreadsheets save them and as people type them.

`records.read_records` is the one reader. It splits the text into `rows`, finds the tables in their
`layout`, names the `columns`, and settles the `separators` in numbers. Its caller says which
`kinds` of table to expect, and makes a game, a flow or a road network of the records.
"""
