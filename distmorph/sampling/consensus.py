"""Count how often each boundary is drawn."""

import numpy as np

from distmorph.kernels.jit import kernel


@kernel
def add_votes(votes: np.ndarray, offsets: np.ndarray, splits: np.ndarray) -> None:
    """`votes` has an element for each letter, and counts the cuts after it inside its word."""
    for word in range(len(splits)):
        for gap in range(1, offsets[word + 1] - offsets[word]):
            votes[offsets[word] + gap - 1] += (splits[word] >> gap) & 1
