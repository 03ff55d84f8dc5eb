"""Sum over all analyses of a word from left to right, then draw one from right to left.

With one table a type, a live string may not be built anew. Leaving such paths out of the sum would
take cubic time. They are summed like the rest instead, and a draw that takes one is thrown away.
The sums then cost one step for each letter and one for each substring that the lexicon holds.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.generator import uniform
from distmorph.kernels.jit import inline
from distmorph.kernels.letters import EDGE, class_of
from distmorph.kernels.morph_table import EMPTY, Spans, new_spans
from distmorph.kernels.words import MAX_LENGTH
from distmorph.models.nested.lexicon import INNER, PARTS, STEM, Lexicon
from distmorph.models.nested.odds import (
    Odds,
    empty_odds,
    letter_odds,
    morph_odds,
    opening_odds,
    repeat_odds,
    seen_odds,
    stop_odds,
)

INVALID = -1


class Lattice(NamedTuple):
    """Summed odds of the ways to reach each position, as (part, position)."""

    spans: Spans
    reached: np.ndarray  # where a part may begin; row PARTS is the end of the last part
    opened: np.ndarray  # the same, times the odds of building the part anew
    inside: np.ndarray  # where a morph of a newly built part ends
    factors: np.ndarray  # (part, 2): `morph_odds`


def new_lattice() -> Lattice:
    reached, opened, inside = (np.zeros((PARTS + 1, MAX_LENGTH + 1)) for _ in range(3))
    return Lattice(new_spans(), reached, opened, inside, np.zeros((PARTS, 2)))


@inline
def sum_morphs(lexicon: Lexicon, odds: Odds, lattice: Lattice, word: np.ndarray, part: int) -> None:
    """Fill `inside` from `opened`."""
    opened, inside, spans = lattice.opened[part], lattice.inside[part], lattice.spans
    known, new = morph_odds(lexicon, odds, part)
    lattice.factors[part, 0], lattice.factors[part, 1] = known, new
    inside[0] = 0.0
    one_letter = longer = 0.0  # new morphs that are still being spelled
    older = old = EDGE
    for end in range(1, len(word) + 1):
        symbol = word[end - 1]
        longer *= letter_odds(odds, part, older, old, symbol)
        longer += one_letter * letter_odds(odds, part, EDGE, old, symbol)
        one_letter = (opened[end - 1] + inside[end - 1]) * letter_odds(
            odds, part, EDGE, EDGE, symbol
        )
        older, old = old, class_of(symbol)
        spelled = one_letter * stop_odds(odds, part, EDGE, old) + longer * stop_odds(
            odds, part, older, old
        )
        reused = 0.0
        for hit in range(np.uint32(spans.first[end]), np.uint32(spans.first[end + 1])):
            start, entry = np.uint32(spans.found[hit, 0]), np.uint32(spans.found[hit, 2])
            seen = seen_odds(odds, INNER + part, lexicon.counts[entry, INNER + part])
            reused += (opened[start] + inside[start]) * seen
        inside[end] = known * reused + new * spelled


@inline
def _reuse_odds(lexicon: Lexicon, odds: Odds, part: int, entry: int, weight: int) -> float:
    count = lexicon.counts[np.uint32(entry), part]
    return seen_odds(odds, part, count) * repeat_odds(odds, part, count, weight)


@inline
def sum_analyses(
    lexicon: Lexicon, odds: Odds, lattice: Lattice, word: np.ndarray, weight: int
) -> None:
    spans, length = lattice.spans, len(word)
    for position in range(length + 1):
        lattice.reached[0, position] = position == 0
    for part in range(PARTS):
        before, after = lattice.reached[part], lattice.reached[part + 1]
        opening = opening_odds(lexicon, odds, part) * repeat_odds(odds, part, 0, weight)
        empty = empty_odds(lexicon, odds, part)
        empty *= repeat_odds(odds, part, lexicon.counts[EMPTY, part], weight)
        for position in range(length + 1):
            lattice.opened[part, position] = before[position] * opening
        sum_morphs(lexicon, odds, lattice, word, part)
        for position in range(length + 1):
            after[position] = lattice.inside[part, position] + before[position] * empty
        first = spans.first[length] if part == PARTS - 1 else 0  # the last part ends the word
        for hit in range(np.uint32(first), np.uint32(spans.first[length + 1])):
            start, end = np.uint32(spans.found[hit, 0]), np.uint32(spans.found[hit, 1])
            after[end] += before[start] * _reuse_odds(
                lexicon, odds, part, spans.found[hit, 2], weight
            )


@inline
def _draw_morph(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    word: np.ndarray,
    part: int,
    end: int,
    rng: np.ndarray,
) -> int:
    """Where the morph that ends at `end` starts."""
    opened, inside, spans = lattice.opened[part], lattice.inside[part], lattice.spans
    known, new = lattice.factors[part, 0], lattice.factors[part, 1]
    left = uniform(rng) * inside[end]
    for hit in range(spans.first[end], spans.first[end + 1]):
        start, entry = spans.found[hit, 0], spans.found[hit, 2]
        seen = seen_odds(odds, INNER + part, lexicon.counts[entry, INNER + part])
        left -= (opened[start] + inside[start]) * seen * known
        if left < 0:
            return start
    tail = 1.0  # the letters after the second, and the end
    for start in range(end - 1, -1, -1):
        first = class_of(word[start])
        spelled = letter_odds(odds, part, EDGE, EDGE, word[start])
        if start == end - 1:
            spelled *= stop_odds(odds, part, EDGE, first)
        else:
            second = class_of(word[start + 1])
            if start == end - 2:
                tail = stop_odds(odds, part, first, second)
            else:
                tail *= letter_odds(odds, part, first, second, word[start + 2])
            spelled *= letter_odds(odds, part, EDGE, first, word[start + 1]) * tail
        left -= (opened[start] + inside[start]) * spelled * new
        if left < 0:
            is_new = lexicon.counts[spans.entries[end, start], INNER + part] == 0
            return start if is_new else INVALID
    return INVALID


@inline
def draw_morphs(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    word: np.ndarray,
    part: int,
    end: int,
    rng: np.ndarray,
) -> tuple[int, int]:
    """The start of a newly built part that ends at `end`, and its split within the word."""
    split = 0
    while True:
        split |= 1 << end
        end = _draw_morph(lexicon, odds, lattice, word, part, end, rng)
        if end == INVALID:
            return INVALID, 0
        opened, inside = lattice.opened[part, end], lattice.inside[part, end]
        if end == 0 or uniform(rng) * (opened + inside) < opened:
            return end, split


@inline
def _draw_part(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    word: np.ndarray,
    weight: int,
    part: int,
    end: int,
    rng: np.ndarray,
) -> tuple[int, int]:
    """The start of the part that ends at `end`, and its split within the word."""
    spans, before = lattice.spans, lattice.reached[part]
    if end == 0:
        return (INVALID if part == STEM else 0), 0
    left = uniform(rng) * lattice.reached[part + 1, end] - lattice.inside[part, end]
    if left < 0:
        start, split = draw_morphs(lexicon, odds, lattice, word, part, end, rng)
        is_new = start != INVALID and lexicon.counts[spans.entries[end, start], part] == 0
        return (start if is_new else INVALID), split
    for hit in range(spans.first[end], spans.first[end + 1]):
        start, entry = spans.found[hit, 0], spans.found[hit, 2]
        left -= before[start] * _reuse_odds(lexicon, odds, part, entry, weight)
        if left < 0:
            return start, lexicon.splits[entry, part] << start
    return (end if part != STEM and before[end] > 0 else INVALID), 0


@inline
def draw_analysis(
    lexicon: Lexicon, odds: Odds, lattice: Lattice, word: np.ndarray, weight: int, rng: np.ndarray
) -> tuple[int, int, int]:
    """The stem's start and end, and the split of the whole word. The start may be INVALID."""
    position, stem_start, stem_end, split = len(word), 0, 0, 0
    for part in range(PARTS - 1, -1, -1):
        start, morphs = _draw_part(lexicon, odds, lattice, word, weight, part, position, rng)
        if start == INVALID:
            return INVALID, 0, 0
        if part == STEM:
            stem_start, stem_end = start, position
        position, split = start, split | morphs
    return stem_start, stem_end, split
