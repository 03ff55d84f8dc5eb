"""How far the chains agree with each other."""

import math
import warnings
from itertools import combinations
from statistics import fmean

import numpy as np

from distmorph.sampling.mixing import effective_samples, r_hat

MIN_DRAWS = 4


def diagnose(log_joints: np.ndarray, cuts: list[np.ndarray]) -> dict[str, float | None]:
    """`log_joints` is (chain, kept sweep); `cuts` has each chain's own consensus.

    A figure is None where there is too little to compute it from.
    """
    pairs = [_agreement(first, second) for first, second in combinations(cuts, 2)]
    figures: dict[str, float | None] = {"r_hat": None, "ess": None}
    if log_joints.shape[1] >= MIN_DRAWS and np.ptp(log_joints) > 0:
        with warnings.catch_warnings(action="ignore"):  # a chain that never moves gives 0 / 0
            figures["ess"] = _finite(effective_samples(log_joints))
            if len(log_joints) > 1:
                figures["r_hat"] = _finite(r_hat(log_joints))
    return figures | {"agreement": fmean(pairs) if pairs else None}


def _agreement(first: np.ndarray, second: np.ndarray) -> float:
    """The F-score of one chain's boundaries against the other's."""
    cuts = int(first.sum() + second.sum())
    return 2 * int((first & second).sum()) / cuts if cuts else 1.0


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
