"""The proposal's mass for each choice at inverse temperature β, and its corrections.

A mass is a probability up to a constant factor. The proposal treats the counts as fixed while one
word is drawn. The true probability lets each morph see those before it in the same word; the
corrections are the difference.
"""

import math
from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline
from distmorph.kernels.letters import class_of
from distmorph.kernels.morph_table import EMPTY, Spans, key_of
from distmorph.kernels.words import pop_cut
from distmorph.models.nested.lexicon import INNER, STEM, Lexicon
from distmorph.models.nested.parameters import EMPTY_CHAIN, Parameters, base_probability
from distmorph.models.nested.root_letters import RootLetters

# A heavier word is proposed as if it had this weight, so that its masses do not overflow.
MAX_PROPOSED_WEIGHT = 8
TABULATED_COUNTS = 4096
MEMO_BITS = 12
VALUE, POWER = range(2)  # the columns of `memo`


class Masses(NamedTuple):
    beta: float
    parameters: Parameters
    seen: np.ndarray  # (cache, count): (count - discount)^β, and 0 for a count of 0
    unigrams: np.ndarray  # the letter models to the power β
    roots: RootLetters
    unaffixed: np.ndarray  # (weight,): how much likelier `affix_cost` makes an empty chain
    memo: np.ndarray  # (slot, 2): recent values and their powers, for `temper`


def masses_at(beta: float, parameters: Parameters, words: int) -> Masses:
    # Only a few strings are used by over an eighth of the words.
    counts = np.arange(min(TABULATED_COUNTS, words // 8 + 16))
    seen = np.maximum(counts - parameters.discount[:, None], 0) ** beta
    unigrams, roots = parameters.unigrams**beta, parameters.roots.power(beta)
    unaffixed = np.exp(beta * parameters.affix_cost[0] * np.arange(MAX_PROPOSED_WEIGHT + 1))
    memo = np.zeros((2**MEMO_BITS, 2))
    return Masses(float(beta), parameters, seen, unigrams, roots, unaffixed, memo)


@inline
def temper(masses: Masses, value: float) -> float:
    """The value to the power β. The same few recur from word to word, so they are remembered."""
    if masses.beta == 1.0:
        return value
    mixed = np.float64(value).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing
    slot = mixed >> np.uint64(64 - MEMO_BITS)
    if masses.memo[slot, VALUE] != value:
        masses.memo[slot, VALUE], masses.memo[slot, POWER] = value, value**masses.beta
    return masses.memo[slot, POWER]


@inline
def seen_mass(masses: Masses, cache: int, count: int) -> float:
    if count < masses.seen.shape[1]:
        return masses.seen[cache, np.uint32(count)]
    return temper(masses, count - masses.parameters.discount[cache])


@inline
def root_letter_mass(masses: Masses, kind: int, old: int, symbol: int) -> float:
    roots = masses.roots
    step = roots.steps[np.uint32(kind), np.uint32(old), np.uint32(class_of(symbol))]
    return step * roots.shares[np.uint32(symbol)]


@inline
def repeat_mass(masses: Masses, part: int, count: int, weight: int) -> float:
    """The mass of a weighted word's further copies, which all join the first one's type."""
    product = 1.0
    for copy in range(1, min(weight, MAX_PROPOSED_WEIGHT)):
        product *= seen_mass(masses, part, count + copy)
    return product


@inline
def new_type_mass(lexicon: Lexicon, parameters: Parameters, cache: int) -> float:
    return parameters.concentration[cache] + parameters.discount[cache] * lexicon.types[cache]


@inline
def opening_mass(lexicon: Lexicon, masses: Masses, part: int) -> float:
    """The mass of building a new non-empty outer string, before its morphs are chosen."""
    more = masses.parameters.more[part]
    # Each morph's mass includes `more`, but the first morph is certain.
    base = (1 - more) / more * (1.0 if part == STEM else 1 - EMPTY_CHAIN)
    return temper(masses, new_type_mass(lexicon, masses.parameters, part) * base)


@inline
def empty_mass(lexicon: Lexicon, masses: Masses, part: int, weight: int) -> float:
    count = lexicon.counts[EMPTY, part]
    mass = seen_mass(masses, part, count)
    if count == 0 and part != STEM:
        mass = temper(masses, new_type_mass(lexicon, masses.parameters, part) * EMPTY_CHAIN)
    repeats = repeat_mass(masses, part, count, weight)
    return mass * repeats * masses.unaffixed[min(weight, MAX_PROPOSED_WEIGHT)]


@inline
def morph_factors(lexicon: Lexicon, masses: Masses, part: int) -> tuple[float, float]:
    """The factors of `seen_mass` for a known morph, and of the letter model for a new one."""
    parameters = masses.parameters
    cache = INNER + part
    known = parameters.more[part] / (lexicon.items[cache] + parameters.concentration[cache])
    new = known * new_type_mass(lexicon, parameters, cache)
    return temper(masses, known), temper(masses, new)


@inline
def _earlier_copies(word: np.ndarray, first: int, split: int, start: int, end: int) -> int:
    """How often word[start:end] is among the morphs that lie between `first` and `start`."""
    copies = 0
    left = first
    while left < start:
        cut, split = pop_cut(split)
        right = first + cut
        if right - left == end - start and key_of(word[left:right]) == key_of(word[start:end]):
            copies += 1
        left = right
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
    """The ratio of true to proposed probability, for the morphs of a new part from `first` on."""
    cache = INNER + part
    discount = parameters.discount[cache]
    mass = new_type_mass(lexicon, parameters, cache)
    total = lexicon.items[cache] + parameters.concentration[cache]
    ratio = 1.0
    added = added_types = 0
    start, rest = first, split
    while rest:
        cut, rest = pop_cut(rest)
        end = first + cut
        count = lexicon.counts[spans.entries[end, start], cache]
        copies = _earlier_copies(word, first, split, start, end)
        if count > 0:
            ratio *= (count + copies - discount) / (count - discount)
        elif copies > 0:
            proposed = mass * base_probability(parameters, part, word[start:end])
            ratio *= (copies - discount) / proposed
        else:
            ratio *= (mass + discount * added_types) / mass
            added_types += 1
        ratio *= total / (total + added)
        added += 1
        start = end
    return ratio


@inline
def log_weight_correction(
    parameters: Parameters, part: int, count: int, weight: int, is_empty: bool
) -> float:
    """The log mass of the copies of a weighted word that the proposal left out."""
    if weight <= MAX_PROPOSED_WEIGHT:
        return 0.0
    seen = count - parameters.discount[part]
    saved = is_empty * parameters.affix_cost[0] * (weight - MAX_PROPOSED_WEIGHT)
    return math.lgamma(seen + weight) - math.lgamma(seen + MAX_PROPOSED_WEIGHT) + saved
