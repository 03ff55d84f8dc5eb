"""The string model of format version 1: three independent edits of the lemma.

Only stored runs use it. Its decoder aligns the seeds again on every load, so any change here
changes the answers of stored models.
"""
