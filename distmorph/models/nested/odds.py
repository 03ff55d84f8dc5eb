"""The proposal's odds for each choice, at inverse temperature β, and what they leave out.

The proposal treats the counts as fixed while one word is drawn. The true probability lets each
morph see those before it in the same word; the corrections are the difference.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from distmorph.kernels.jit import inline
from distmorph.kernels.letters import EDGE, Trigram, class_of
from distmorph.kernels.morph_table import EMPTY, Spans, key_of
from distmorph.models.nested.lexicon import INNER, STEM, Lexicon
from distmorph.models.nested.parameters import EMPTY_CHAIN, Parameters, base_probability

# A word that counts more often is proposed as if it counted this often, which keeps odds in range.
MAX_PROPOSED_WEIGHT = 8
TABULATED_COUNTS = 4096


class Odds(NamedTuple):
    beta: float
    parameters: Parameters
    seen: np.ndarray  # (cache, count): (count - discount)^β, and 0 for a count of 0
    unigrams: np.ndarray  # the letter models to the power β
    trigram: Trigram
    powers: np.ndarray  # (256, 2): values and their powers, for `temper`


def odds_at(beta: float, parameters: Parameters, lexicon: Lexicon) -> Odds:
    counts = np.arange(min(TABULATED_COUNTS, 2 * lexicon.items.max() + 1))
    seen = np.maximum(counts - parameters.discount[:, None], 0) ** beta
    trigram = Trigram(parameters.trigram.steps**beta, parameters.trigram.shares**beta)
    return Odds(
        float(beta), parameters, seen, parameters.unigrams**beta, trigram, np.zeros((256, 2))
    )


@inline
def temper(odds: Odds, value: float) -> float:
    """The value to the power β. The same few recur from word to word, so they are remembered."""
    if odds.beta == 1.0:
        return value
    slot = (np.float64(value).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(56)
    if odds.powers[slot, 0] != value:
        odds.powers[slot, 0], odds.powers[slot, 1] = value, value**odds.beta
    return odds.powers[slot, 1]


@inline
def seen_odds(odds: Odds, cache: int, count: int) -> float:
    if count < odds.seen.shape[1]:
        return odds.seen[cache, np.uint32(count)]
    return temper(odds, count - odds.parameters.discount[cache])


@inline
def letter_odds(odds: Odds, part: int, older: int, old: int, symbol: int) -> float:
    if part == STEM:
        steps, shares = odds.trigram
        return steps[np.uint32(older), np.uint32(old), class_of(symbol)] * shares[symbol]
    return odds.unigrams[part, symbol]


@inline
def stop_odds(odds: Odds, part: int, older: int, old: int) -> float:
    if part == STEM:
        return odds.trigram.steps[np.uint32(older), np.uint32(old), EDGE]
    return odds.unigrams[part, -1]


@inline
def repeat_odds(odds: Odds, part: int, count: int, weight: int) -> float:
    """For the further copies of a weighted word, which all join the type that the first chose."""
    product = 1.0
    for copy in range(1, min(weight, MAX_PROPOSED_WEIGHT)):
        product *= seen_odds(odds, part, count + copy)
    return product


@inline
def new_type_mass(lexicon: Lexicon, parameters: Parameters, cache: int) -> float:
    return parameters.concentration[cache] + parameters.discount[cache] * lexicon.types[cache]


@inline
def opening_odds(lexicon: Lexicon, odds: Odds, part: int) -> float:
    """For building a new non-empty outer string, before its morphs are chosen."""
    more = odds.parameters.more[part]
    # Each morph's odds include `more`, but the first morph is certain.
    base = (1 - more) / more * (1.0 if part == STEM else 1 - EMPTY_CHAIN)
    return temper(odds, new_type_mass(lexicon, odds.parameters, part) * base)


@inline
def empty_odds(lexicon: Lexicon, odds: Odds, part: int) -> float:
    count = lexicon.counts[EMPTY, part]
    if count > 0 or part == STEM:
        return seen_odds(odds, part, count)
    return temper(odds, new_type_mass(lexicon, odds.parameters, part) * EMPTY_CHAIN)


@inline
def morph_odds(lexicon: Lexicon, odds: Odds, part: int) -> tuple[float, float]:
    """The factors of `seen_odds` for a known morph, and of the letter model for a new one."""
    parameters, cache = odds.parameters, INNER + part
    known = parameters.more[part] / (lexicon.items[cache] + parameters.concentration[cache])
    return temper(odds, known), temper(odds, known * new_type_mass(lexicon, parameters, cache))


@inline
def _earlier_copies(word: np.ndarray, first: int, split: int, start: int, end: int) -> int:
    """How often word[start:end] is among the morphs that lie between `first` and `start`."""
    copies, left = 0, first
    while left < start:
        right = first + trailing_zeros(split)
        if right - left == end - start and key_of(word[left:right]) == key_of(word[start:end]):
            copies += 1
        left, split = right, split & (split - 1)
    return copies


@inline
def morphs_correction(
    lexicon: Lexicon,
    parameters: Parameters,
    spans: Spans,
    word: np.ndarray,
    part: int,
    first: int,
    split: int,
) -> float:
    """True over proposed probability of the morphs of a new outer string that starts at `first`."""
    cache = INNER + part
    discount, mass = parameters.discount[cache], new_type_mass(lexicon, parameters, cache)
    total = lexicon.items[cache] + parameters.concentration[cache]
    ratio, added, added_types, start, rest = 1.0, 0, 0, first, split
    while rest:
        end = first + trailing_zeros(rest)
        count = lexicon.counts[spans.entries[end, start], cache]
        copies = _earlier_copies(word, first, split, start, end)
        if count > 0:
            ratio *= (count + copies - discount) / (count - discount)
        elif copies > 0:
            ratio *= (copies - discount) / (
                mass * base_probability(parameters, part, word[start:end])
            )
        else:
            ratio *= (mass + discount * added_types) / mass
            added_types += 1
        ratio *= total / (total + added)
        added, start, rest = added + 1, end, rest & (rest - 1)
    return ratio


@inline
def log_weight_correction(parameters: Parameters, part: int, count: int, weight: int) -> float:
    """For the copies of a weighted word that the proposal left out."""
    if weight <= MAX_PROPOSED_WEIGHT:
        return 0.0
    seen = count - parameters.discount[part]
    return math.lgamma(seen + weight) - math.lgamma(seen + MAX_PROPOSED_WEIGHT)
