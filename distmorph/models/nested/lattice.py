"""Forward filtering and backward sampling over all the analyses of a word.

With one table a type, a live string may not be built anew. Leaving such paths out of the sum would
take cubic time. They are summed like the rest instead, and a draw that takes one is thrown away.
The sums then cost one step for each letter and one for each substring that the lexicon holds.
"""

from typing import Any, NamedTuple

import numpy as np

from distmorph.kernels.generator import uniform
from distmorph.kernels.jit import inline
from distmorph.kernels.letters import EDGE, class_of
from distmorph.kernels.loops import keep_rolled
from distmorph.kernels.morph_table import Spans, new_spans
from distmorph.kernels.vectors import Vector, add_lanes, load, new_rows, repeated, store, vector_of
from distmorph.kernels.words import MAX_LENGTH
from distmorph.models.nested.lexicon import INNER, PARTS, PREFIX, STEM, SUFFIX, Lexicon
from distmorph.models.nested.masses import (
    Masses,
    empty_mass,
    morph_factors,
    opening_mass,
    repeat_mass,
    root_letter_mass,
    seen_mass,
)
from distmorph.models.nested.root_letters import LENGTHS

INVALID = -1
LONG = LENGTHS - 1  # the index of the longest roots, and the last lane of a vector

ByPart = tuple[float, ...]


class Lattice(NamedTuple):
    """The forward sums: the mass of all the ways to reach each position, as (position, part)."""

    spans: Spans
    reached: np.ndarray  # where a part may begin; column PARTS is the end of the last part
    opened: np.ndarray  # the same, times the mass of building the part anew
    inside: np.ndarray  # where a morph of a newly built part ends
    before: np.ndarray  # (position, cache): where a string of each cache may begin
    known_factors: np.ndarray  # (part,): see `morph_factors`
    new_factors: np.ndarray
    spelling: np.ndarray  # (position, length - 1): new roots that are still being spelled
    seen: np.ndarray  # (hit, cache): the mass of reusing each substring that the lexicon holds


class SweepState(NamedTuple):
    lexicon: Lexicon
    masses: Masses
    lattice: Lattice

    def grow(self) -> "SweepState":
        return self._replace(lexicon=self.lexicon.grow())


def new_lattice() -> Lattice:
    reached, opened, inside = (np.zeros((MAX_LENGTH + 1, PARTS + 1)) for _ in range(3))
    return Lattice(
        new_spans(),
        reached,
        opened,
        inside,
        before=new_rows(MAX_LENGTH + 1),
        known_factors=np.zeros(PARTS),
        new_factors=np.zeros(PARTS),
        spelling=new_rows(MAX_LENGTH + 1),
        seen=new_rows((MAX_LENGTH + 1) ** 2 // 2),
    )


@inline
def fill_seen(state: SweepState, first_hit: int, length: int, weight: int) -> None:
    """From this hit on, in a word of this length."""
    lexicon, masses, lattice = state
    spans = lattice.spans
    hits = range(np.uint32(first_hit), spans.offsets[length + 1])
    for hit in hits:
        counts, seen = lexicon.counts[spans.hits[hit].entry], lattice.seen[hit]
        any_bits = 0
        for cache in range(2 * PARTS):
            any_bits |= counts[cache]
        if any_bits < masses.seen.shape[1]:  # one test for all, which is nearly always true
            for cache in range(2 * PARTS):
                seen[cache] = masses.seen[cache, np.uint32(counts[cache])]
        else:
            for cache in range(2 * PARTS):
                seen[cache] = seen_mass(masses, cache, counts[cache])
    if weight > 1:
        for hit in hits:
            for part in range(PARTS):
                count = lexicon.counts[spans.hits[hit].entry, part]
                lattice.seen[hit, part] *= repeat_mass(masses, part, count, weight)


@inline
def _context_at(masses: Masses, word: np.ndarray, position: int) -> tuple[Any, Any]:
    """Of a root that has two letters or more before this position."""
    older = class_of(word[np.uint32(position - 2)]) if position > 1 else EDGE
    old = class_of(word[np.uint32(position - 1)]) if position > 0 else EDGE
    return np.uint32(masses.roots.kinds[np.uint32(older)]), np.uint32(old)


@inline
def _spell_roots(state: SweepState, word: np.ndarray, end: int, mass_before: float) -> float:
    """Add a letter to the new roots. Returns the mass of those that stop after it."""
    _, masses, lattice = state
    stops, goes_on = masses.roots.stops, masses.roots.goes_on
    symbol, spelling = word[np.uint32(end - 1)], load(lattice.spelling[np.uint32(end - 1)])
    kind, old = _context_at(masses, word, end - 1)
    # A root's first two letters have the edge in their contexts.
    one = mass_before * root_letter_mass(masses, EDGE, EDGE, symbol)
    two = spelling[0] * goes_on[EDGE, old, 0] * root_letter_mass(masses, EDGE, old, symbol)
    step = root_letter_mass(masses, kind, old, symbol)
    more = spelling * load(goes_on[kind, old]) * repeated(step)
    three_or_more = more[1], more[2], more[3], more[4], more[5], more[6] + more[LONG]
    store(lattice.spelling[np.uint32(end)], vector_of((one, two, *three_or_more)))

    kind, old = _context_at(masses, word, end)
    stopped = vector_of((0.0, two, *three_or_more)) * load(stops[kind, old])
    return add_lanes(stopped) + one * stops[EDGE, old, 0]


@inline
def sum_morphs(state: SweepState, word: np.ndarray, part: int) -> None:
    """Fill `inside` for a string that is one newly built part."""
    lexicon, masses, lattice = state
    opened, inside, spans = lattice.opened, lattice.inside, lattice.spans
    known, new = morph_factors(lexicon, masses, part)
    lattice.known_factors[part], lattice.new_factors[part] = known, new
    opened[0, part], inside[0, part] = 1.0, 0.0
    new_affix = 0.0  # still being spelled
    for end in range(1, len(word) + 1):
        if part == STEM:
            spelled = _spell_roots(state, word, end, _mass_before(lattice, end - 1, STEM))
        else:
            new_affix += _mass_before(lattice, end - 1, part)
            new_affix *= masses.unigrams[part, word[end - 1]]
            spelled = new_affix * masses.unigrams[part, -1]
        reused = 0.0
        for hit in range(spans.offsets[end], spans.offsets[end + 1]):
            keep_rolled()
            count = lexicon.counts[spans.hits[hit].entry, INNER + part]
            lattice.seen[hit, INNER + part] = seen = seen_mass(masses, INNER + part, count)
            reused += _mass_before(lattice, spans.hits[hit].start, part) * seen
        opened[end, part] = 0.0
        inside[end, part] = known * reused + new * spelled


@inline
def _mass_before(lattice: Lattice, position: int, part: int) -> float:
    """The mass of the paths after which a morph of a newly built part may start here."""
    return lattice.opened[np.uint32(position), part] + lattice.inside[np.uint32(position), part]


@inline
def _part_masses(state: SweepState, part: int, weight: int) -> tuple[float, float]:
    """The masses of building the part anew and of leaving it empty. Also fills its factors."""
    lexicon, masses, lattice = state
    lattice.known_factors[part], lattice.new_factors[part] = morph_factors(lexicon, masses, part)
    opening = opening_mass(lexicon, masses, part) * repeat_mass(masses, part, 0, weight)
    return opening, empty_mass(lexicon, masses, part, weight)


@inline
def _keep_sums(
    lattice: Lattice, position: int, reached: ByPart, opened: ByPart, inside: ByPart
) -> Vector:
    """Fill the lattice's rows at this position. Returns that of `before`."""
    row = np.uint32(position)
    for part in range(PARTS):
        lattice.reached[row, part] = reached[part]
        lattice.opened[row, part], lattice.inside[row, part] = opened[part], inside[part]
    lattice.reached[row, PARTS] = reached[PARTS]
    prefixes, suffixes = opened[PREFIX] + inside[PREFIX], opened[SUFFIX] + inside[SUFFIX]
    roots = opened[STEM] + inside[STEM]
    before = vector_of((reached[PREFIX], reached[STEM], reached[SUFFIX], prefixes, roots, suffixes))
    store(lattice.before[row], before)
    return before


@inline
def sum_analyses(state: SweepState, word: np.ndarray, weight: int) -> None:
    """Fill the lattice. The three parts advance together, so that the processor overlaps them.

    The caller has filled `seen`.
    """
    _, masses, lattice = state
    spans, known_factors, new_factors = lattice.spans, lattice.known_factors, lattice.new_factors
    open_prefix, no_prefix = _part_masses(state, PREFIX, weight)
    open_stem, _ = _part_masses(state, STEM, weight)
    open_suffix, no_suffix = _part_masses(state, SUFFIX, weight)
    reached, opened = (1.0, no_prefix, 0.0, 0.0), (open_prefix, no_prefix * open_stem, 0.0)
    before = _keep_sums(lattice, 0, reached, opened, (0.0, 0.0, 0.0))
    new_prefix = new_suffix = 0.0  # still being spelled
    for end in range(1, len(word) + 1):
        symbol = np.uint32(word[np.uint32(end - 1)])
        new_prefix = (new_prefix + before[INNER + PREFIX]) * masses.unigrams[PREFIX, symbol]
        new_suffix = (new_suffix + before[INNER + SUFFIX]) * masses.unigrams[SUFFIX, symbol]
        new_root = _spell_roots(state, word, end, before[INNER + STEM])

        reused = vector_of((0.0,))  # by cache
        for hit in range(spans.offsets[end], spans.offsets[end + 1]):
            keep_rolled()
            reused = reused + load(lattice.before[spans.hits[hit].start]) * load(lattice.seen[hit])

        ended_prefix = new_prefix * masses.unigrams[PREFIX, -1]
        ended_suffix = new_suffix * masses.unigrams[SUFFIX, -1]
        inside = (
            known_factors[PREFIX] * reused[INNER + PREFIX] + new_factors[PREFIX] * ended_prefix,
            known_factors[STEM] * reused[INNER + STEM] + new_factors[STEM] * new_root,
            known_factors[SUFFIX] * reused[INNER + SUFFIX] + new_factors[SUFFIX] * ended_suffix,
        )
        to_stem, to_suffixes = inside[PREFIX] + reused[PREFIX], inside[STEM] + reused[STEM]
        to_end = inside[SUFFIX] + reused[SUFFIX] + to_suffixes * no_suffix
        reached = 0.0, to_stem, to_suffixes, to_end
        opened = 0.0, to_stem * open_stem, to_suffixes * open_suffix
        before = _keep_sums(lattice, end, reached, opened, inside)


@inline
def _draw_long_root(state: SweepState, word: np.ndarray, end: int, rng: np.ndarray) -> int:
    """Where a new root of LENGTHS letters or more starts."""
    spelling, goes_on = state.lattice.spelling, state.masses.roots.goes_on
    while end > LENGTHS:
        kind, old = _context_at(state.masses, word, end - 1)
        shorter = spelling[end - 1, LONG - 1] * goes_on[kind, old, LONG - 1]
        still_long = spelling[end - 1, LONG] * goes_on[kind, old, LONG]
        if uniform(rng) * (shorter + still_long) < shorter:
            break
        end -= 1
    return end - LENGTHS


@inline
def _draw_new_root(
    state: SweepState, word: np.ndarray, end: int, remaining: float, rng: np.ndarray
) -> int:
    kind, old = _context_at(state.masses, word, end)
    for index in range(min(end, LENGTHS)):
        stop = state.masses.roots.stops[kind if index else np.uint32(EDGE), old, index]
        remaining -= state.lattice.spelling[end, index] * stop
        if remaining < 0:
            return _draw_long_root(state, word, end, rng) if index == LONG else end - index - 1
    return INVALID


@inline
def _draw_new_affix(
    state: SweepState, word: np.ndarray, part: int, end: int, remaining: float
) -> int:
    spelled = state.masses.unigrams[part, -1]
    for start in range(end - 1, -1, -1):
        spelled *= state.masses.unigrams[part, word[start]]
        remaining -= _mass_before(state.lattice, start, part) * spelled
        if remaining < 0:
            return start
    return INVALID


@inline
def _draw_morph(state: SweepState, word: np.ndarray, part: int, end: int, rng: np.ndarray) -> int:
    """Where the morph that ends at `end` starts."""
    lexicon, _, lattice = state
    spans = lattice.spans
    known, new = lattice.known_factors[part], lattice.new_factors[part]
    remaining = uniform(rng) * lattice.inside[end, part]
    for hit in range(spans.offsets[end], spans.offsets[end + 1]):
        start = int(spans.hits[hit].start)
        remaining -= _mass_before(lattice, start, part) * lattice.seen[hit, INNER + part] * known
        if remaining < 0:
            return start
    if part == STEM:
        start = _draw_new_root(state, word, end, remaining / new, rng)
    else:
        start = _draw_new_affix(state, word, part, end, remaining / new)
    is_new = start != INVALID and lexicon.counts[spans.entries[end, start], INNER + part] == 0
    return start if is_new else INVALID


@inline
def draw_morphs(
    state: SweepState, word: np.ndarray, part: int, end: int, rng: np.ndarray
) -> tuple[int, int]:
    """The start of a newly built part that ends at `end`, and its split within the word."""
    lattice = state.lattice
    split = 0
    while True:
        split |= 1 << end
        end = _draw_morph(state, word, part, end, rng)
        if end == INVALID:
            return INVALID, 0
        opened, inside = lattice.opened[end, part], lattice.inside[end, part]
        if end == 0 or uniform(rng) * (opened + inside) < opened:
            return end, split


@inline
def _draw_part(
    state: SweepState, word: np.ndarray, part: int, end: int, rng: np.ndarray
) -> tuple[int, int]:
    """The start of the part that ends at `end`, and its split within the word."""
    lexicon, _, lattice = state
    spans, reached = lattice.spans, lattice.reached
    if end == 0:
        return (INVALID if part == STEM else 0), 0
    remaining = uniform(rng) * reached[end, part + 1] - lattice.inside[end, part]
    if remaining < 0:
        start, split = draw_morphs(state, word, part, end, rng)
        is_new = start != INVALID and lexicon.counts[spans.entries[end, start], part] == 0
        return (start if is_new else INVALID), split
    for hit in range(spans.offsets[end], spans.offsets[end + 1]):
        start, entry = int(spans.hits[hit].start), spans.hits[hit].entry
        remaining -= reached[start, part] * lattice.seen[hit, part]
        if remaining < 0:
            return start, lexicon.splits[entry, part] << start
    may_be_empty = part != STEM and reached[end, part] > 0
    return (end if may_be_empty else INVALID), 0


@inline
def draw_analysis(state: SweepState, word: np.ndarray, rng: np.ndarray) -> tuple[int, int, int]:
    """The stem's start and end, and the split of the whole word. The start may be INVALID."""
    position = len(word)
    stem_start = stem_end = split = 0
    for part in range(PARTS - 1, -1, -1):
        start, part_split = _draw_part(state, word, part, position, rng)
        if start == INVALID:
            return INVALID, 0, 0
        if part == STEM:
            stem_start, stem_end = start, position
        position = start
        split |= part_split
    return stem_start, stem_end, split
