"""How sure a score is, and whether two differ. All three resample the gold words."""

from collections.abc import Callable

import numpy as np
from scipy.stats import wilcoxon

Score = Callable[[np.ndarray], np.ndarray]  # from sums of marks

RESAMPLES = 2000
PARTITIONS = 10


def bootstrap_interval(marks: np.ndarray, score: Score, seed: int) -> list[float]:
    """The 95% percentile interval."""
    rng, words = np.random.default_rng(seed), len(marks)
    draws = (
        np.bincount(rng.integers(words, size=words), minlength=words) for _ in range(RESAMPLES)
    )
    return np.percentile(score(np.array([draw @ marks for draw in draws])), [2.5, 97.5]).tolist()


def permutation_p(first: np.ndarray, second: np.ndarray, score: Score, seed: int) -> float:
    """Two-sided: each word's two predictions change places at random."""
    rng, change = np.random.default_rng(seed), second - first
    moved = np.array([(rng.random(len(change)) < 0.5) @ change for _ in range(RESAMPLES)])
    ours, theirs = first.sum(axis=0), second.sum(axis=0)
    gaps = np.abs(score(ours + moved) - score(theirs - moved))
    as_large = np.count_nonzero(gaps >= abs(score(ours) - score(theirs)) - 1e-12)
    return float(as_large + 1) / (RESAMPLES + 1)


def wilcoxon_p(first: np.ndarray, second: np.ndarray, score: Score, seed: int) -> float:
    """The two-sided signed-rank test over a random partition of the words."""
    parts = np.array_split(np.random.default_rng(seed).permutation(len(first)), PARTITIONS)
    gaps = np.array(
        [score(first[part].sum(axis=0)) - score(second[part].sum(axis=0)) for part in parts]
    )
    return float(wilcoxon(gaps).pvalue) if gaps.any() else 1.0
