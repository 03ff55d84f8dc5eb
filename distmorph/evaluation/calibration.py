"""Whether the probabilities of boundaries mean what they say."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from distmorph.corpus.segmentations import Segmentations

BINS = 10
LEAST = 0.01  # a gap with a lower probability, which the gold does not cut either, is left out


class Reliability(NamedTuple):
    """For each bin that has gaps."""

    stated: np.ndarray  # the mean probability
    right: np.ndarray  # the share that the gold cuts
    gaps: np.ndarray

    @property
    def error(self) -> float:
        """The expected calibration error."""
        return float(np.abs(self.stated - self.right) @ self.gaps / max(self.gaps.sum(), 1))


def reliability(gold: Segmentations, probabilities: list[np.ndarray]) -> Reliability:
    """Each word is held against the gold analysis that is nearest to its probabilities."""
    cuts = []
    for analyses, own in zip(gold.values(), probabilities, strict=True):
        ends = (list(accumulate(map(len, morphs[:-1]))) for morphs in analyses)
        options = np.array([np.isin(np.arange(1, len(own) + 1), some) for some in ends])
        cuts.append(options[np.abs(options - own).sum(axis=1).argmin()])
    stated, right = np.concatenate(probabilities), np.concatenate(cuts)
    counts = (stated >= LEAST) | right
    bins = np.minimum(stated[counts] * BINS, BINS - 1).astype(int)
    gaps = np.bincount(bins)
    means = (np.bincount(bins, own[counts])[gaps > 0] / gaps[gaps > 0] for own in (stated, right))
    return Reliability(next(means), next(means), gaps[gaps > 0])
