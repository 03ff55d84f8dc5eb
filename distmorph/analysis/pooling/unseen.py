"""A small model for words that were not trained on, distilled from those that were.

Each context has a score, and a gap's log odds are the sum of the scores of its contexts. Stored
models have these contexts' keys, so how a key is made must not change.
"""

import math

import numpy as np

from distmorph.analysis.pooling.contexts import ALL, Contexts, window_key
from distmorph.analysis.pooling.gaps import is_gap
from distmorph.analysis.pooling.regression import fit_logistic
from distmorph.base import Arrays
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot, slot_for, slots_of, table_of
from distmorph.kernels.morph_table import extend_key, key_of, word_keys
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import Words

# Letters before and after a gap, and whether the context also says which sides are known words.
WINDOWS = np.array(
    [
        (ALL, 0, False),
        (0, ALL, False),
        (0, ALL, True),
        (2, 2, False),
        (4, 1, False),
        (2, 4, False),
        (3, 0, True),
        (0, 3, True),
        (1, 1, True),
    ]
)
FLAGGED = 2  # the column that says so
SAMPLE = 30_000  # gaps from which the weights are fitted


@inline
def _word_flags(word: np.ndarray, gap: int, known: np.ndarray) -> int:
    """Whether each side of the gap is a known word of some length."""
    flags = 0
    for side in (word[:gap], word[gap:]):
        flags *= 4
        if len(side) > 2:
            key = key_of(side)
            flags += (known[slot_for(known, key)] == key) * min(len(side) - 2, 3)
    return flags


@inline
def _context_key(word: np.ndarray, gap: int, window: np.ndarray, flags: int) -> np.uint64:
    key = window_key(word, gap, window[0], window[1])
    return extend_key(key, -1 - flags) if window[FLAGGED] else key


@kernel
def _fill_keys(words: Words, windows: np.ndarray, known: np.ndarray, keys: np.ndarray) -> None:
    """`keys` is (window, gap). The end of a word is no gap here."""
    done = 0
    for index in range(len(words.weights)):
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        for gap in range(1, len(word)):
            flags = _word_flags(word, gap, known)
            for number in range(len(windows)):
                keys[number, done] = _context_key(word, gap, windows[number], flags)
            done += 1


@kernel
def _decode(
    symbols: np.ndarray,
    offsets: np.ndarray,
    windows: np.ndarray,
    known: np.ndarray,
    known_starts: np.ndarray,
    known_probabilities: np.ndarray,
    contexts: np.ndarray,
    scores: np.ndarray,
    bias: float,
    keys: np.ndarray,
    result: np.ndarray,
) -> None:
    """`keys` is scratch: all of a word's slots are asked for before any is read."""
    for index in range(len(offsets) - 1):
        start = offsets[index]
        word = symbols[start : offsets[index + 1]]
        key = key_of(word)
        slot = slot_for(known, key)
        if known[slot] == key:
            for at in range(len(word)):
                result[start + at] = known_probabilities[known_starts[slot] + at]
            continue
        for gap in range(1, len(word)):
            flags = _word_flags(word, gap, known)
            for number in range(len(windows)):
                keys[gap, number] = key = _context_key(word, gap, windows[number], flags)
                prefetch(contexts, first_slot(contexts, key))
                prefetch(scores, first_slot(contexts, key))
        for gap in range(1, len(word)):
            total = bias
            for number in range(len(windows)):
                total += scores[slot_for(contexts, keys[gap, number])]
            result[start + gap - 1] = 1 / (1 + math.exp(-total))
        result[start + len(word) - 1] = 0


class PooledDecoder:
    """Looks a known word up, and scores any other, in one compiled call."""

    def __init__(self, pooled: Arrays, known: Words) -> None:
        self.tables = (
            pooled["windows"].reshape(-1, 3).copy(),
            *table_of(word_keys(known), known.offsets[:-1]),
            pooled["probabilities"].copy(),
            *table_of(pooled["keys"], pooled["scores"]),
            float(pooled["bias"][0]),
        )

    def __call__(self, symbols: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        result, keys = np.empty(len(symbols)), np.empty((ALL, len(self.tables[0])), np.uint64)
        _decode(symbols, offsets, *self.tables, keys, result)
        return result


def distil(known: Words, probabilities: np.ndarray) -> Arrays:
    """Fit the scores so that each known gap is predicted from the other words' gaps alone."""
    targets = probabilities[is_gap(known)].astype(float)
    keys = np.empty((len(WINDOWS), len(targets)), np.uint64)
    _fill_keys(known, WINDOWS, slots_of(word_keys(known))[0], keys)
    sample = np.random.default_rng(0).permutation(len(targets))[:SAMPLE]
    totals, features = [], [np.ones((len(sample), 1))]
    for own in keys:
        contexts = Contexts(own)
        sums, numbers = contexts.sums(targets), contexts.numbers[sample]
        features.append(_features(contexts.sizes[numbers] - 1, sums[numbers] - targets[sample]))
        distinct = np.empty(len(sums), np.uint64)
        distinct[contexts.numbers] = own
        kept = _is_telling(contexts.sizes, sums)
        totals.append((distinct[kept], contexts.sizes[kept], sums[kept]))
    weights = fit_logistic(np.hstack(features), targets[sample], penalty=1.0)
    scores = [
        (_features(sizes, sums) * own).sum(axis=1)
        for (_, sizes, sums), own in zip(totals, np.split(weights[1:], len(WINDOWS)), strict=True)
    ]
    return {
        "windows": WINDOWS.ravel(),
        "keys": np.concatenate([own for own, _, _ in totals]),
        "scores": np.concatenate(scores).astype(np.float32),
        "bias": weights[:1],
    }


def _is_telling(sizes: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Most contexts have one gap, which is not cut. Dropping them halves the model."""
    return (sizes > 1) | (sums > 0.2)


def _features(sizes: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Of contexts with so many gaps, and such a sum of probabilities. An absent one has zeros."""
    sums = sums.clip(0, sizes)
    mean, trust = (sums + 0.05) / (sizes + 0.25), sizes / (sizes + 2)
    log_odds = np.log(mean / (1 - mean))
    columns = (np.ones(len(sizes)), trust, mean, log_odds, trust * mean, trust * log_odds)
    return np.column_stack(columns) * _is_telling(sizes, sums)[:, None]
