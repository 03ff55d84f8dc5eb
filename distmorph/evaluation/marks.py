"""Every metric gives each gold word marks, from whose sums its scores follow.

The marks are (word, 4): what the word earns and could earn towards the first score, then the same
towards the second. Resampling words is then resampling rows.
"""

import numpy as np


def ratios(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two scores from sums of marks, (..., 4). Where nothing could be earned, a score is 1."""
    earned, possible = sums[..., 0::2], sums[..., 1::2]
    both = np.divide(earned, possible, out=np.ones(earned.shape), where=possible > 0)
    return both[..., 0], both[..., 1]


def f_score(sums: np.ndarray) -> np.ndarray:
    precision, recall = ratios(sums)
    return 2 * precision * recall / np.maximum(precision + recall, np.finfo(float).tiny)
