"""Numba building blocks that the models share."""
