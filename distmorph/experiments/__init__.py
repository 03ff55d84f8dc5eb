"""Grids of runs, their tables and figures, and packing them as a job for a cluster."""
