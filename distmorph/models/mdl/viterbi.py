"""The cheapest segmentations of unseen words. A new morph costs about what storing it would."""

import math
from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import Spans, find_spans, new_spans
from distmorph.kernels.words import MAX_LENGTH, Words, cuts_of
from distmorph.models.mdl.storing import with_morphs
from distmorph.models.mdl.trees import MORPH, Trees, new_trees


class Prices(NamedTuple):
    known: np.ndarray  # by entry; infinite for a string that is no morph
    new: np.ndarray  # by length, before its letters
    letters: np.ndarray  # by symbol
    end: float  # of the word


class Paths(NamedTuple):
    """The best ways to reach each position, as (position, rank)."""

    costs: np.ndarray
    splits: np.ndarray


@inline
def _offer(paths: Paths, end: int, cost: float, split: int) -> bool:
    """Insert a path among the best. Returns whether it was good enough."""
    costs, splits = paths.costs[end], paths.splits[end]
    rank = len(costs) - 1
    if not cost < costs[rank]:
        return False
    while rank > 0 and cost < costs[rank - 1]:
        costs[rank], splits[rank] = costs[rank - 1], splits[rank - 1]
        rank -= 1
    costs[rank], splits[rank] = cost, split
    return True


@kernel
def _best_paths(
    trees: Trees,
    prices: Prices,
    spans: Spans,
    paths: Paths,
    words: Words,
    forced: np.ndarray,
    best: Paths,
) -> None:
    """`forced` has a mask of the cuts that each word must have. `best` is by (word, rank)."""
    ranks = paths.costs.shape[1]
    for index in range(len(forced)):
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        find_spans(trees.table, word, spans, prices.known)
        for end in range(1, len(word) + 1):
            for rank in range(ranks):
                paths.costs[end, rank] = math.inf
            spelled = 0.0
            for start in range(end - 1, -1, -1):
                spelled += prices.letters[word[start]]
                known = prices.known[spans.entries[end, start]]
                price = known if known < math.inf else prices.new[end - start] + spelled
                for rank in range(ranks):
                    split = paths.splits[start, rank] | 1 << end
                    if not _offer(paths, end, paths.costs[start, rank] + price, split):
                        break
                if forced[index] >> start & 1:
                    break
        for rank in range(ranks):
            best.costs[index, rank] = paths.costs[len(word), rank] + prices.end
            best.splits[index, rank] = paths.splits[len(word), rank]


class Viterbi:
    def __init__(self, alpha: float, exported: Arrays) -> None:
        symbols, words = exported["sizes"].tolist()
        self.trees = with_morphs(new_trees(symbols), exported)
        tokens, types, letters = self.trees.totals.tolist()
        counts, log_tokens = self.trees.nodes[:, MORPH], math.log(tokens + words + 1)
        spelled = np.arange(MAX_LENGTH + 1) + 1  # with the end of the morph
        stored = spelled * np.log(letters + spelled) + types * math.log1p(1 / types)
        self.prices = Prices(
            known=np.where(counts > 0, log_tokens - np.log1p(counts), math.inf),
            new=log_tokens + stored / alpha,
            letters=-np.log(np.maximum(self.trees.letters, 1)) / alpha,
            end=math.log((tokens + words) / words),
        )

    def __call__(self, words: Words) -> np.ndarray:
        best = self.rank(words, np.zeros(len(words.weights), np.int64), 1)
        return cuts_of(words.offsets, best.splits[:, 0].copy()).astype(np.float64)

    def rank(self, words: Words, forced: np.ndarray, ranks: int) -> Paths:
        paths, best = (
            Paths(np.full((rows, ranks), math.inf), np.zeros((rows, ranks), np.int64))
            for rows in (MAX_LENGTH + 1, len(forced))
        )
        paths.costs[0, 0] = 0.0
        _best_paths(self.trees, self.prices, new_spans(), paths, words, forced, best)
        return best
