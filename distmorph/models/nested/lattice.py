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
from distmorph.models.nested.lexicon import INNER, PARTS, PREFIX, STEM, SUFFIX, Lexicon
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
    """Summed odds of the ways to reach each position, as (position, part)."""

    spans: Spans
    reached: np.ndarray  # where a part may begin; column PARTS is the end of the last part
    opened: np.ndarray  # the same, times the odds of building the part anew
    inside: np.ndarray  # where a morph of a newly built part ends
    factors: np.ndarray  # (part, 2): `morph_odds`
    seen: np.ndarray  # (hit, cache): the odds of reusing each substring that the lexicon holds


def new_lattice() -> Lattice:
    reached, opened, inside = (np.zeros((MAX_LENGTH + 1, PARTS + 1)) for _ in range(3))
    seen = np.zeros(((MAX_LENGTH + 1) ** 2 // 2, 2 * PARTS))
    return Lattice(new_spans(), reached, opened, inside, np.zeros((PARTS, 2)), seen)


@inline
def _read_counts(lexicon: Lexicon, odds: Odds, lattice: Lattice, length: int, weight: int) -> None:
    """Fill `seen`."""
    spans = lattice.spans
    for hit in range(spans.first[length + 1]):
        for cache in range(2 * PARTS):
            lattice.seen[hit, cache] = seen_odds(
                odds, cache, lexicon.counts[spans.found[hit, 2], cache]
            )
    if weight > 1:
        for hit in range(spans.first[length + 1]):
            for part in range(PARTS):
                count = lexicon.counts[spans.found[hit, 2], part]
                lattice.seen[hit, part] *= repeat_odds(odds, part, count, weight)


@inline
def sum_morphs(lexicon: Lexicon, odds: Odds, lattice: Lattice, word: np.ndarray, part: int) -> None:
    """Fill `inside` for a string that is one newly built part."""
    opened, inside, spans = lattice.opened, lattice.inside, lattice.spans
    known, new = morph_odds(lexicon, odds, part)
    lattice.factors[part, 0], lattice.factors[part, 1] = known, new
    opened[0, part], inside[0, part] = 1.0, 0.0
    one_letter = longer = 0.0  # new morphs that are still being spelled
    older = old = EDGE
    for end in range(1, len(word) + 1):
        symbol = word[end - 1]
        longer *= letter_odds(odds, part, older, old, symbol)
        longer += one_letter * letter_odds(odds, part, EDGE, old, symbol)
        one_letter = _sources(lattice, end - 1, part) * letter_odds(odds, part, EDGE, EDGE, symbol)
        older, old = old, class_of(symbol)
        spelled = one_letter * stop_odds(odds, part, EDGE, old)
        spelled += longer * stop_odds(odds, part, older, old)
        reused = 0.0
        for hit in range(spans.first[end], spans.first[end + 1]):
            count = lexicon.counts[spans.found[hit, 2], INNER + part]
            lattice.seen[hit, INNER + part] = seen = seen_odds(odds, INNER + part, count)
            reused += _sources(lattice, spans.found[hit, 0], part) * seen
        opened[end, part], inside[end, part] = 0.0, known * reused + new * spelled


@inline
def _sources(lattice: Lattice, position: int, part: int) -> float:
    """The odds that a morph of a newly built part may start here."""
    return lattice.opened[np.uint32(position), part] + lattice.inside[np.uint32(position), part]


@inline
def _part_odds(
    lexicon: Lexicon, odds: Odds, lattice: Lattice, part: int, weight: int
) -> tuple[float, float]:
    """Those of building the part anew, and of leaving it empty. Also fills its `factors`."""
    lattice.factors[part, 0], lattice.factors[part, 1] = morph_odds(lexicon, odds, part)
    opening = opening_odds(lexicon, odds, part) * repeat_odds(odds, part, 0, weight)
    repeats = repeat_odds(odds, part, lexicon.counts[EMPTY, part], weight)
    return opening, empty_odds(lexicon, odds, part) * repeats


@inline
def sum_analyses(
    lexicon: Lexicon, odds: Odds, lattice: Lattice, word: np.ndarray, weight: int
) -> None:
    """All three parts advance together, so that the processor can overlap their steps."""
    spans, reached, opened, inside, factors, seen = lattice
    _read_counts(lexicon, odds, lattice, len(word), weight)
    open_prefix, no_prefix = _part_odds(lexicon, odds, lattice, PREFIX, weight)
    open_stem, _ = _part_odds(lexicon, odds, lattice, STEM, weight)
    open_suffix, no_suffix = _part_odds(lexicon, odds, lattice, SUFFIX, weight)
    reached[0, PREFIX], reached[0, STEM], reached[0, SUFFIX] = 1.0, no_prefix, 0.0
    opened[0, PREFIX], opened[0, STEM], opened[0, SUFFIX] = open_prefix, no_prefix * open_stem, 0.0
    inside[0, PREFIX] = inside[0, STEM] = inside[0, SUFFIX] = 0.0
    # New morphs that are still being spelled. A root's first letter has a context of its own.
    new_prefix = new_suffix = one_letter = longer = 0.0
    older = old = EDGE
    for end in range(1, len(word) + 1):
        symbol = word[end - 1]
        new_prefix += _sources(lattice, end - 1, PREFIX)
        new_prefix *= letter_odds(odds, PREFIX, EDGE, EDGE, symbol)
        new_suffix += _sources(lattice, end - 1, SUFFIX)
        new_suffix *= letter_odds(odds, SUFFIX, EDGE, EDGE, symbol)
        longer *= letter_odds(odds, STEM, older, old, symbol)
        longer += one_letter * letter_odds(odds, STEM, EDGE, old, symbol)
        one_letter = _sources(lattice, end - 1, STEM) * letter_odds(odds, STEM, EDGE, EDGE, symbol)
        older, old = old, class_of(symbol)
        new_root = one_letter * stop_odds(odds, STEM, EDGE, old)
        new_root += longer * stop_odds(odds, STEM, older, old)

        prefixes = roots = suffixes = prefix_chains = stems = suffix_chains = 0.0
        for hit in range(spans.first[end], spans.first[end + 1]):
            start = spans.found[hit, 0]
            prefixes += _sources(lattice, start, PREFIX) * seen[hit, INNER + PREFIX]
            roots += _sources(lattice, start, STEM) * seen[hit, INNER + STEM]
            suffixes += _sources(lattice, start, SUFFIX) * seen[hit, INNER + SUFFIX]
            prefix_chains += reached[start, PREFIX] * seen[hit, PREFIX]
            stems += reached[start, STEM] * seen[hit, STEM]
            suffix_chains += reached[start, SUFFIX] * seen[hit, SUFFIX]

        ended_prefix = new_prefix * stop_odds(odds, PREFIX, EDGE, EDGE)
        ended_suffix = new_suffix * stop_odds(odds, SUFFIX, EDGE, EDGE)
        inside[end, PREFIX] = factors[PREFIX, 0] * prefixes + factors[PREFIX, 1] * ended_prefix
        inside[end, STEM] = factors[STEM, 0] * roots + factors[STEM, 1] * new_root
        inside[end, SUFFIX] = factors[SUFFIX, 0] * suffixes + factors[SUFFIX, 1] * ended_suffix
        reached[end, STEM] = inside[end, PREFIX] + prefix_chains
        reached[end, SUFFIX] = inside[end, STEM] + stems
        reached[end, PARTS] = inside[end, SUFFIX] + suffix_chains + reached[end, SUFFIX] * no_suffix
        opened[end, PREFIX] = 0.0
        opened[end, STEM] = reached[end, STEM] * open_stem
        opened[end, SUFFIX] = reached[end, SUFFIX] * open_suffix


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
    spans = lattice.spans
    known, new = lattice.factors[part, 0], lattice.factors[part, 1]
    left = uniform(rng) * lattice.inside[end, part]
    for hit in range(spans.first[end], spans.first[end + 1]):
        start = int(spans.found[hit, 0])
        left -= _sources(lattice, start, part) * lattice.seen[hit, INNER + part] * known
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
        left -= _sources(lattice, start, part) * spelled * new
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
        opened, inside = lattice.opened[end, part], lattice.inside[end, part]
        if end == 0 or uniform(rng) * (opened + inside) < opened:
            return end, split


@inline
def _draw_part(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    word: np.ndarray,
    part: int,
    end: int,
    rng: np.ndarray,
) -> tuple[int, int]:
    """The start of the part that ends at `end`, and its split within the word."""
    spans, reached = lattice.spans, lattice.reached
    if end == 0:
        return (INVALID if part == STEM else 0), 0
    left = uniform(rng) * reached[end, part + 1] - lattice.inside[end, part]
    if left < 0:
        start, split = draw_morphs(lexicon, odds, lattice, word, part, end, rng)
        is_new = start != INVALID and lexicon.counts[spans.entries[end, start], part] == 0
        return (start if is_new else INVALID), split
    for hit in range(spans.first[end], spans.first[end + 1]):
        start, entry = int(spans.found[hit, 0]), spans.found[hit, 2]
        left -= reached[start, part] * lattice.seen[hit, part]
        if left < 0:
            return start, lexicon.splits[entry, part] << start
    return (end if part != STEM and reached[end, part] > 0 else INVALID), 0


@inline
def draw_analysis(
    lexicon: Lexicon, odds: Odds, lattice: Lattice, word: np.ndarray, rng: np.ndarray
) -> tuple[int, int, int]:
    """The stem's start and end, and the split of the whole word. The start may be INVALID."""
    position, stem_start, stem_end, split = len(word), 0, 0, 0
    for part in range(PARTS - 1, -1, -1):
        start, morphs = _draw_part(lexicon, odds, lattice, word, part, position, rng)
        if start == INVALID:
            return INVALID, 0, 0
        if part == STEM:
            stem_start, stem_end = start, position
        position, split = start, split | morphs
    return stem_start, stem_end, split
