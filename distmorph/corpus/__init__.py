"""Readers of word lists and gold files, and the packing of words into arrays."""
