"""What the tagger sees of each gap: the letters around it, the chains' cuts, and the word list."""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import Words
from distmorph.models.cuts import cut_keys, owners

CONTEXTS = (
    *((n, 0) for n in range(1, 7)),
    *((0, n) for n in range(1, 7)),
    *((1, 1), (2, 1), (1, 2), (2, 2), (1, 3), (3, 1)),
)
MIXER = np.uint64(0x9E3779B97F4A7C15)


class Gaps(NamedTuple):
    """A row for the gap after each letter."""

    keys: np.ndarray  # uint64 (letter, feature)
    values: np.ndarray  # float32 (letter, feature)


class Side(NamedTuple):
    """The beginnings of the known words, or their ends."""

    keys: np.ndarray  # sorted
    table: np.ndarray  # (key, and last for any other): words, mean probability, variety, is a word


def side_of(
    keys: np.ndarray, chances: np.ndarray, neighbours: np.ndarray, words: np.ndarray
) -> Side:
    distinct, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
    kinds = int(neighbours.max()) + 1
    variety = np.bincount(np.unique(numbers * kinds + neighbours) // kinds)
    columns = (
        np.log1p(counts),
        np.bincount(numbers, chances) / counts,
        variety,
        np.isin(distinct, words),
    )
    return Side(distinct, np.vstack([np.column_stack(columns), np.zeros(4)]).astype(np.float32))


def shifted(values: np.ndarray, words: Words, step: int, fill: float = 0) -> np.ndarray:
    """Each letter gets the value of the letter so many further on in its word."""
    moved, (starts, ends) = np.roll(values, -step), (words.offsets[:-1], words.offsets[1:])
    for away in range(abs(step)):
        moved[(ends - 1 - away if step > 0 else starts + away)[ends - starts > away]] = fill
    return moved


def is_gap(words: Words) -> np.ndarray:
    """Whether another letter of its word follows each letter."""
    return shifted(np.ones(len(words.symbols), bool), words, 1)


def nearby(words: Words, before: int, after: int) -> dict[int, np.ndarray]:
    """The letters around each gap: 0 is the one before it, and 1 the one after. Edges are 0."""
    letters = words.symbols.astype(np.uint64) + np.uint64(1)
    return {step: shifted(letters, words, step) for step in range(1 - before, after + 1)}


def context_keys(words: Words, windows: tuple[tuple[int, int], ...]) -> list[np.ndarray]:
    """For each window of so many letters before and after a gap."""
    near = nearby(words, *map(max, zip(*windows, strict=True)))
    return [_hashed([near[step] for step in range(1 - a, b + 1)]) for a, b in windows]


def logistic(scores: np.ndarray) -> np.ndarray:
    return (1 + np.tanh(scores / 2)) / 2


class GapReader:
    def __init__(self, known: Words, chances: np.ndarray) -> None:
        starts, ends = cut_keys(known)
        whole, letters = word_keys(known), known.symbols.astype(np.int64) + 1
        self.sides = (
            side_of(starts, chances, shifted(letters, known, 1), whole),
            side_of(ends, chances, letters, whole),
        )

    def __call__(self, words: Words, chances: np.ndarray) -> Gaps:
        word, at = owners(words.offsets), np.arange(len(chances))
        before, after = at + 1 - words.offsets[word], words.offsets[word + 1] - at - 1
        is_edge = (chances > 0.5) | (after == 0)
        edges = np.flatnonzero(is_edge)
        since = at - np.append(-1, edges)[np.searchsorted(edges, at)]
        until = np.append(edges, len(at))[np.searchsorted(edges, at, "right")] - at
        sides = [
            side.table[places(side.keys, keys)]
            for side, keys in zip(self.sides, cut_keys(words), strict=True)
        ]
        listed = np.hstack(sides).T
        values = [
            *(shifted(chances, words, step) for step in (0, -2, -1, 1, 2)),
            *(shifted(column, words, step) for column in listed for step in (0, -1, 1)),
            before,
            after,
            since,
            np.minimum(until, after),
        ]
        near, keys = nearby(words, 8, 8), context_keys(words, CONTEXTS)
        # The morphs on either side as the chains cut them, then letters with other evidence.
        keys.append(
            _hashed([near[-step] * (step < since) for step in range(8)] + [before == since])
        )
        keys.append(_hashed([near[step] * (step <= until) for step in range(1, 9)]))
        keys += [_hashed([keys[i], is_edge]) for i in (0, 1, 2, 6, 7, 8, 12)]
        keys += [_hashed([keys[i], listed[3] > 0]) for i in (6, 7, 8, 9)]
        steps = [
            np.rint(4 * chances),
            listed[3],
            listed[7],
            *np.rint(listed[[0, 4]]),
            *np.minimum(listed[[2, 6]], 8),
            *np.rint(4 * listed[[1, 5]]),
            np.minimum(before, 6),
            np.minimum(after, 6),
            np.minimum(since, 4),
            np.minimum(until, 4),
        ]
        keys += [_hashed([step, is_edge]) for step in steps]
        salts = np.arange(len(keys), dtype=np.uint64)
        return Gaps(np.column_stack(keys) + salts, np.column_stack(values).astype(np.float32))


def _hashed(columns: list[np.ndarray]) -> np.ndarray:
    key = np.ones(len(columns[0]), np.uint64)
    for column in columns:
        key = (key ^ column.astype(np.uint64)) * MIXER
        key ^= key >> np.uint64(32)
    return key
