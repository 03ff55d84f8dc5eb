"""A small model for words that were not trained on, distilled from those that were.

Each context has a score. A gap's log odds are the sum of its contexts' scores, and a share of the
log odds that `morph_paths.py` gives. Stored models have these keys, so their form must not change.
"""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from distmorph.base import Arrays, usable_cores
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot, slot_for, slots_of, table_of
from distmorph.kernels.morph_table import extend_key, key_of, word_keys
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.windows import ALL, window_key
from distmorph.kernels.words import Words
from distmorph.models.protocol import Decoder
from distmorph.segmentation.pooling.contexts import Contexts
from distmorph.segmentation.pooling.gaps import is_gap
from distmorph.segmentation.pooling.morph_paths import (
    LOG_ODDS,
    SCRATCH,
    MorphCounts,
    count_morphs,
    weigh_paths,
)
from distmorph.segmentation.pooling.regression import fit_logistic
from distmorph.segmentation.pooling.threads import map_on_threads

# Letters before and after a gap, and whether the context also says which sides are known words.
WINDOWS = np.array(
    [
        (ALL, 0, False),
        (0, ALL, True),
        (2, 2, False),
        (4, 1, False),
        (1, 4, False),
        (5, 0, False),
        (3, 0, True),
        (0, 3, True),
        (1, 1, True),
    ]
)
FLAGGED = 2  # the column that says so
FEWEST_FOR_THREADS = 2000  # words
RARE = 20  # gaps of a context that is likely one stem's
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
    morphs: np.ndarray,
    counts: np.ndarray,
    rates: np.ndarray,
    weights: np.ndarray,
    keys: np.ndarray,
    scratch: np.ndarray,
    result: np.ndarray,
) -> None:
    """`keys` is scratch: all of a word's slots are prefetched before any is read.

    The arguments are flat arrays, since a named tuple would slow a call for one word.
    """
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
        weigh_paths(word, MorphCounts(morphs, counts, rates), 0, scratch)
        for gap in range(1, len(word)):
            total = weights[0] + weights[1] * scratch[LOG_ODDS, gap]
            for number in range(len(windows)):
                total += scores[slot_for(contexts, keys[gap, number])]
            result[start + gap - 1] = 1 / (1 + math.exp(-total))
        result[start + len(word) - 1] = 0


class Pooled(NamedTuple):
    """The `Pooling` of new models: the known words' probabilities, and the small model.

    Its fields are stored under these names.
    """

    probabilities: np.ndarray  # for each letter of the known words
    windows: np.ndarray  # the rows of `WINDOWS`, flattened
    keys: np.ndarray  # of the contexts
    scores: np.ndarray
    weights: np.ndarray  # the constant, and the weight of the morph paths' log odds
    morphs: np.ndarray  # these three are a `MorphCounts`
    counts: np.ndarray
    rates: np.ndarray

    @property
    def follows_chains(self) -> bool:
        return False

    def decoder(self, known: Words, votes_of: Decoder) -> Decoder:
        return PooledDecoder(self, known)

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls(**arrays)

    def to_arrays(self) -> Arrays:
        return self._asdict()


class _Scratch(threading.local):
    """One set of arrays for each thread."""

    def __init__(self, windows: int) -> None:
        self.arrays = np.empty((ALL, windows), np.uint64), np.empty(SCRATCH)


class PooledDecoder:
    """Looks a known word up, and scores any other, in one compiled call."""

    def __init__(self, pooled: Pooled, known: Words) -> None:
        self.tables = (
            pooled.windows.reshape(-1, 3).copy(),
            *table_of(word_keys(known), known.offsets[:-1]),
            pooled.probabilities.copy(),
            *table_of(pooled.keys, pooled.scores),
            *MorphCounts(pooled.morphs, pooled.counts, pooled.rates).as_table(),
            pooled.weights.copy(),
        )
        self.scratch = _Scratch(len(self.tables[0]))

    def __call__(self, words: Words) -> np.ndarray:
        symbols, offsets, _ = words
        result = np.empty(len(symbols))
        if len(offsets) < FEWEST_FOR_THREADS:
            self._fill(symbols, result, offsets)
            return result
        edges = np.linspace(0, len(offsets) - 1, usable_cores() + 1, dtype=int)
        parts = [offsets[first : last + 1] for first, last in pairwise(edges)]
        with ThreadPoolExecutor(len(parts)) as threads:  # the kernel releases the lock
            list(threads.map(partial(self._fill, symbols, result), parts))
        return result

    def _fill(self, symbols: np.ndarray, result: np.ndarray, offsets: np.ndarray) -> None:
        _decode(symbols, offsets, *self.tables, *self.scratch.arrays, result)


def distil(
    known: Words, probabilities: np.ndarray, all_keys: np.ndarray, hidden_share: float
) -> Pooled:
    """Fit the scores so that each known gap is predicted from the other words' gaps alone.

    `all_keys` are those of the whole list, of which `known` may be a part.
    In a regular list every stem recurs, which says nothing of new stems. So `hidden_share` of
    the gaps are fitted without their rare contexts, and no context has the word flags.
    """
    targets = probabilities[is_gap(known)].astype(float)
    keys = np.empty((len(WINDOWS), len(targets)), np.uint64)
    windows = WINDOWS.copy()
    windows[:, FLAGGED] *= hidden_share == 0
    _fill_keys(known, windows, slots_of(all_keys)[0], keys)
    sample = np.random.default_rng(0).permutation(len(targets))[:SAMPLE]
    is_hidden = np.arange(len(sample)) < hidden_share * len(sample)
    lexicon, by_morphs = count_morphs(known, probabilities)
    of_windows = map_on_threads(partial(_describe_window, targets, sample, is_hidden), keys)
    held_out = [window.held_out for window in of_windows]
    table = np.column_stack([np.ones(len(sample)), by_morphs[sample], *held_out])
    weights = fit_logistic(table, targets[sample], penalty=1.0)
    weights[0] += _bias_to_match_cuts((table * weights).sum(axis=1), targets[sample])
    by_window = zip(of_windows, np.split(weights[2:], len(WINDOWS)), strict=True)
    scores = [(_features(each.sizes, each.sums) * part).sum(axis=1) for each, part in by_window]
    kept_keys = np.concatenate([window.keys for window in of_windows])
    all_scores = np.concatenate(scores).astype(np.float32)
    return Pooled(probabilities, windows.ravel(), kept_keys, all_scores, weights[:2], *lexicon)


class _WindowContexts(NamedTuple):
    held_out: np.ndarray  # the features of the sample's gaps, each from the other gaps alone
    keys: np.ndarray  # these three are of the contexts that the model keeps
    sizes: np.ndarray
    sums: np.ndarray


def _describe_window(
    targets: np.ndarray, sample: np.ndarray, is_hidden: np.ndarray, keys: np.ndarray
) -> _WindowContexts:
    """`keys` has the context of each gap in this window."""
    contexts = Contexts(keys)
    sums, numbers = contexts.sums(targets), contexts.numbers[sample]
    others = contexts.sizes[numbers] - 1
    others[is_hidden & (others <= RARE)] = 0
    held_out = _features(others, (sums[numbers] - targets[sample]) * (others > 0))
    distinct = np.empty(len(sums), np.uint64)
    distinct[contexts.numbers] = keys
    kept = _is_informative(contexts.sizes, sums)
    return _WindowContexts(held_out, distinct[kept], contexts.sizes[kept], sums[kept])


def _bias_to_match_cuts(scores: np.ndarray, targets: np.ndarray) -> float:
    """What to add to the scores to get as many cuts as the targets have.

    Uncertain predictions under-segment at a threshold of 0.5.
    """
    if len(scores) == 0:
        return 0
    return float(np.clip(-np.quantile(scores, np.mean(targets <= 0.5)), 0, 1))


def _is_informative(sizes: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Most contexts have one gap, which is not cut. Dropping them halves the model."""
    return (sizes > 1) | (sums > 0.2)


def _features(sizes: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """A row for each context, from its number of gaps and their summed probabilities."""
    sums = sums.clip(0, sizes)
    mean, trust = (sums + 0.05) / (sizes + 0.25), sizes / (sizes + 2)
    log_odds = np.log(mean / (1 - mean))
    columns = (np.ones(len(sizes)), trust, mean, log_odds, trust * mean, trust * log_odds)
    return np.column_stack(columns) * _is_informative(sizes, sums)[:, None]
