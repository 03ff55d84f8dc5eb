"""The probability of a Pitman-Yor partition with one table a type, and its best parameters."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel

STIRLING_FROM = 1e4


class Histogram(NamedTuple):
    counts: np.ndarray  # distinct, rising
    types: np.ndarray  # how many types have each count


def histogram_of(counts: np.ndarray) -> Histogram:
    return Histogram(*np.unique(counts[counts > 0].astype(np.int64), return_counts=True))


def add_histograms(histograms: Iterable[Histogram]) -> Histogram:
    counts, types = map(np.concatenate, zip(*histograms, strict=True))
    distinct, places = np.unique(counts, return_inverse=True)
    return Histogram(distinct, np.bincount(places, types, len(distinct)).astype(np.int64))


@inline
def _log_rising_factorial(start: float, factors: int) -> float:
    if start < STIRLING_FROM:
        return math.lgamma(start + factors) - math.lgamma(start)
    # A difference of two large log gammas would lose most of its digits.
    end = start + factors
    leading = (end - 0.5) * math.log1p(factors / start) + factors * (math.log(start) - 1)
    return leading + (1 / end - 1 / start) / 12


@kernel
def _fill_log_partitions(
    histogram: Histogram, discounts: np.ndarray, concentrations: np.ndarray, logs: np.ndarray
) -> None:
    counts, types = histogram
    for row in range(len(discounts)):
        discount = discounts[row]
        tables, items, joined = 0, 0, 0.0
        for size in range(len(counts)):
            tables += types[size]
            items += types[size] * counts[size]
            joined += types[size] * _log_rising_factorial(1 - discount, counts[size] - 1)
        for column in range(len(concentrations)):
            concentration = concentrations[column]
            opened = tables * math.log(discount)
            opened += _log_rising_factorial(concentration / discount, tables)
            logs[row, column] = opened + joined - _log_rising_factorial(concentration, items)


def log_partitions(
    histogram: Histogram, discounts: np.ndarray, concentrations: np.ndarray
) -> np.ndarray:
    """As (discount, concentration). Both parameters are positive."""
    logs = np.empty((len(discounts), len(concentrations)))
    _fill_log_partitions(histogram, discounts, concentrations, logs)
    return logs


def log_partition(histogram: Histogram, discount: float, concentration: float) -> float:
    return log_partitions(histogram, np.array([discount]), np.array([concentration])).item()


def best_parameters(
    histogram: Histogram, discounts: np.ndarray, concentrations: np.ndarray
) -> tuple[float, float]:
    """The likeliest pair on a grid, which unlike an optimiser cannot fail or drift."""
    scores = log_partitions(histogram, discounts, concentrations)
    row, column = np.unravel_index(scores.argmax(), scores.shape)
    return discounts[row], concentrations[column]
