"""The letter model of roots, and the Gibbs step that draws it anew.

A root's next letter depends on the last one, and on the *kind* of the one before: the root's edge,
or one of two kinds that the list itself shows, which in most scripts are vowels and consonants.
After each letter the root stops, with odds that are the product of two factors. One belongs to
that context, and one to the root's length so far and the kinds of its last two letters.

The model has few parameters, so it learns how roots begin and end, and not the roots themselves.
Letters are known by their classes, as in `kernels.letters`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.letters import EDGE, MAX_CLASSES, class_of, normalise
from distmorph.kernels.morph_table import MorphTable, spelling_of

KINDS = 3  # the edge, which is kind 0, and the two kinds of letters
LENGTHS = 8  # longer roots stop as those of this length do
GOES_ON, STOPS = range(2)
ODDS_STEPS = 3  # Gibbs steps for the odds of stopping, in one update

# Gives a Gamma(shape, 1) value for each shape: a random one, or its mean.
Gamma = Callable[[np.ndarray], np.ndarray]


class RootLetters(NamedTuple):
    """The tables that kernels read. A context is a kind and a class."""

    kinds: np.ndarray  # int64 (class,)
    steps: np.ndarray  # (kind, class, class): P(next | context), if the root goes on
    shares: np.ndarray  # (symbols + 1,): P(symbol | its class)
    stops: np.ndarray  # (kind, class, length - 1): P(the root stops)
    goes_on: np.ndarray  # the same shape

    def power(self, beta: float) -> "RootLetters":
        return RootLetters(self.kinds, *(table**beta for table in self[1:]))


class RootFactors(NamedTuple):
    """What an update needs besides the tables."""

    prior_steps: np.ndarray  # (kind, kind, class): the mean of the prior of `steps`, which is fixed
    odds_by_letter: np.ndarray  # (kind, class)
    odds_by_length: np.ndarray  # (kind, kind, length - 1)


class RootCounts(NamedTuple):
    symbols: np.ndarray  # int64 (symbols + 1,)
    steps: np.ndarray  # int64 (kind, class, class)
    endings: np.ndarray  # int64 (GOES_ON or STOPS, kind, class, length - 1)


@inline
def length_index(length: int) -> int:
    return min(length, LENGTHS) - 1


@inline
def root_probability(letters: RootLetters, spelling: np.ndarray) -> float:
    probability = 1.0
    kind = old = EDGE
    for length in range(1, len(spelling) + 1):
        symbol = spelling[length - 1]
        probability *= letters.steps[kind, old, class_of(symbol)] * letters.shares[symbol]
        kind, old = letters.kinds[old], class_of(symbol)
        if length < len(spelling):
            probability *= letters.goes_on[kind, old, length_index(length)]
    return probability * letters.stops[kind, old, length_index(len(spelling))]


@kernel
def _count(table: MorphTable, entries: np.ndarray, kinds: np.ndarray, counts: RootCounts) -> None:
    for entry in entries:
        spelling = spelling_of(table, entry)
        kind = old = EDGE
        for length in range(1, len(spelling) + 1):
            symbol = spelling[length - 1]
            counts.symbols[symbol] += 1
            counts.steps[kind, old, class_of(symbol)] += 1
            kind, old = kinds[old], class_of(symbol)
            ending = STOPS if length == len(spelling) else GOES_ON
            counts.endings[ending, kind, old, length_index(length)] += 1


def count_roots(
    table: MorphTable, entries: np.ndarray, kinds: np.ndarray, alphabet_size: int
) -> RootCounts:
    contexts = (max(KINDS, kinds.max() + 1), len(kinds))
    counts = RootCounts(
        symbols=np.zeros(alphabet_size + 1, np.int64),
        steps=np.zeros((*contexts, len(kinds)), np.int64),
        endings=np.zeros((2, *contexts, LENGTHS), np.int64),
    )
    _count(table, entries, kinds, counts)
    return counts


def log_probability(letters: RootLetters, counts: RootCounts) -> float:
    pairs = (
        (counts.symbols, letters.shares),
        (counts.steps, letters.steps),
        (counts.endings[STOPS], letters.stops),
        (counts.endings[GOES_ON], letters.goes_on),
    )
    return float(sum((uses[uses > 0] * np.log(table[uses > 0])).sum() for uses, table in pairs))


def own_kinds(alphabet_size: int) -> np.ndarray:
    """Each class as a kind of its own. Counts by these can be added up by any others."""
    return np.arange(min(alphabet_size + 2, MAX_CLASSES))


def add_up_by_kinds(counts: RootCounts, kinds: np.ndarray) -> RootCounts:
    """`counts` are by `own_kinds`."""
    members = (np.arange(KINDS)[:, None] == kinds).astype(np.int64)
    steps = np.einsum("kc,cab->kab", members, counts.steps)
    return RootCounts(counts.symbols, steps, np.einsum("kc,ecab->ekab", members, counts.endings))


def initial_letters(by_own_kinds: RootCounts, smoothing: float) -> tuple[RootLetters, RootFactors]:
    """The kinds and the prior come from these roots, and then stay as they are."""
    kinds = find_kinds(by_own_kinds.steps.sum(axis=0))
    counts, classes = add_up_by_kinds(by_own_kinds, kinds), len(kinds)
    factors = RootFactors(
        prior_steps=_prior_steps(counts, kinds),
        odds_by_letter=np.ones((KINDS, classes)),
        odds_by_length=np.full((KINDS, KINDS, LENGTHS), 0.2),
    )
    return update_letters(kinds, factors, counts, smoothing, beta=1.0, gamma=np.asarray)


def find_kinds(bigrams: np.ndarray) -> np.ndarray:
    """Split the letters in two, so that neighbours in a word mostly differ in kind.

    The split is by the signs of the last eigenvector of the normalised adjacency matrix.
    """
    adjacency = (bigrams + bigrams.T)[1:, 1:].astype(float)
    np.fill_diagonal(adjacency, 0)
    degrees = adjacency.sum(axis=1) + 1
    _, vectors = np.linalg.eigh(adjacency / np.sqrt(np.outer(degrees, degrees)))
    sides = np.sign(vectors[:, 0].round(6))
    return np.concatenate([[EDGE], np.where(sides == sides[0], 1, 2)])


def update_letters(
    kinds: np.ndarray,
    factors: RootFactors,
    counts: RootCounts,
    smoothing: float,
    beta: float,
    gamma: Gamma,
) -> tuple[RootLetters, RootFactors]:
    """Draw from the prior times the roots' likelihood to the power β."""
    steps = draw_dirichlet(beta * counts.steps + smoothing * factors.prior_steps[:, kinds], gamma)
    shares = np.ones(len(counts.symbols))
    rare = slice(len(kinds) - 2, None)  # the symbols of the last class
    shares[rare] = draw_dirichlet(beta * counts.symbols[rare] + 1, gamma)
    for _ in range(ODDS_STEPS):
        factors = _update_odds(kinds, factors, beta * counts.endings, gamma)
    odds = _odds(kinds, factors)
    return RootLetters(kinds, steps, shares, odds / (1 + odds), 1 / (1 + odds)), factors


def draw_dirichlet(shapes: np.ndarray, gamma: Gamma) -> np.ndarray:
    """Along the last axis. A draw with a tiny shape can underflow, which the floor prevents."""
    return normalise(gamma(shapes) + 1e-9 * (shapes > 0))


def _prior_steps(counts: RootCounts, kinds: np.ndarray) -> np.ndarray:
    """The next letter's kind follows from the last two kinds, and the letter from its kind."""
    by_class = _sum_by_kind(counts.steps, kinds)
    next_kind = _sum_by_kind(by_class.swapaxes(1, 2), kinds).swapaxes(1, 2) + 1.0
    uses = by_class.sum(axis=(0, 1)) + 1.0
    steps = next_kind[:, :, kinds] * uses / np.bincount(kinds, uses)[kinds]
    steps[:, :, EDGE] = 0  # stopping is no step
    return normalise(steps)


def _odds(kinds: np.ndarray, factors: RootFactors) -> np.ndarray:
    return factors.odds_by_letter[:, :, None] * factors.odds_by_length[:, kinds]


def _update_odds(
    kinds: np.ndarray, factors: RootFactors, endings: np.ndarray, gamma: Gamma
) -> RootFactors:
    """Each factor has a Gamma(1, 1) prior, which one latent time for each cell makes conjugate.

    Caron and Doucet (2012), Efficient Bayesian inference for generalized Bradley-Terry models.
    """
    stops = endings[STOPS]
    times = gamma(endings[GOES_ON] + stops) / (1 + _odds(kinds, factors))
    exposure = (times * factors.odds_by_length[:, kinds]).sum(axis=2)
    by_letter = gamma(1 + stops.sum(axis=2)) / (1 + exposure)
    exposure = _sum_by_kind(times * by_letter[:, :, None], kinds)
    by_length = gamma(1 + _sum_by_kind(stops, kinds)) / (1 + exposure)
    return factors._replace(odds_by_letter=by_letter, odds_by_length=by_length)


def _sum_by_kind(values: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Turn the middle one of three axes from classes into kinds."""
    return np.einsum("kc,acb->akb", (np.arange(KINDS)[:, None] == kinds).astype(float), values)
