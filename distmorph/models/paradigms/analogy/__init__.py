"""The string model: P(form | slot, the table's known cells).

To fill a cell, each of a few known cells is changed in the ways in which other tables change it
(`pairs`, `alignment`, `edits`, `votes`). That gives proposals, each with measures of its support
(`proposals`, `novelty`). A small network turns those into probabilities (`network`).
"""
