"""One run from start to finish: its settings, its inputs, the sampling loop and its results."""
