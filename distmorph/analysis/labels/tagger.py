"""A light discriminative layer over the chains: two logistic regressions, fitted by scikit-learn.

The first scores each gap from its features. The second also sees the scores of the gaps nearby, as
a sequence tagger would. Only the weights are stored, so tagging needs no more than NumPy.
"""

import warnings

import numpy as np

from distmorph.analysis.labels.features import GapReader
from distmorph.analysis.labels.pinning import Labels
from distmorph.analysis.pooling.gaps import is_gap, logistic, shift
from distmorph.base import Arrays
from distmorph.kernels.cuts import owners
from distmorph.kernels.morph_table import places
from distmorph.kernels.words import Words, offsets_of, positions_of, take_words
from distmorph.words.analyses import nearest_analysis

INNER_FOLDS = 8
END_SCORE = 8.0  # of the boundary that ends every word
BATCH = 5000  # words; each letter takes about a kilobyte while it is worked on


class Tagger:
    def __init__(self, fitted: Arrays, known: Words, chances: np.ndarray) -> None:
        self.fitted, self.read = fitted, GapReader(known, chances)

    def __call__(self, words: Words, chances: np.ndarray) -> np.ndarray:
        """Better probabilities of a cut after each letter, from those of the chains."""
        count, tagged = len(words.weights), np.empty(len(chances))
        for first in range(0, count, BATCH):
            last = min(first + BATCH, count)
            letters = slice(words.offsets[first], words.offsets[last])
            tagged[letters] = self._tag(take_words(words, np.arange(first, last)), chances[letters])
        return tagged

    def _tag(self, words: Words, chances: np.ndarray) -> np.ndarray:
        keys, values = self.read(words, chances)
        first, second = self.fitted["first"], self.fitted["second"]
        scores = np.append(first[:-1], 0)[places(self.fitted["keys"], keys)].sum(axis=1) + first[-1]
        inputs = _second_inputs(scores, values, words)
        return logistic((inputs * second[:-1]).sum(axis=1) + second[-1]) * is_gap(words)


def fit(known: Words, folds: list[tuple[np.ndarray, Labels]]) -> Arrays:
    """Each fold is the probabilities of chains that have not seen its labels, and those labels.

    Gives nothing if too few gaps are cut, or too few are not.
    """
    from scipy import sparse
    from threadpoolctl import threadpool_limits

    words = take_words(known, np.concatenate([labels.indices for _, labels in folds]))
    keys, values, cuts = map(
        np.concatenate, zip(*(_examples(known, *f) for f in folds), strict=True)
    )
    inside, inner = is_gap(words), owners(words.offsets) % INNER_FOLDS
    if any(len(np.unique(inner[inside & (cuts == kind)])) < 2 for kind in (0, 1)):
        return {}
    vocabulary, columns = np.unique(keys, return_inverse=True)
    rows = offsets_of(np.full(len(keys), keys.shape[1]))
    features = sparse.csr_array(
        (np.ones(keys.size), columns.ravel().astype(np.int32), rows.astype(np.int32))
    )
    with threadpool_limits(1):  # the last bits of a threaded sum depend on the number of threads
        scores = np.zeros(len(cuts))
        for fold in range(INNER_FOLDS):
            weights = _regression(
                features[inside & (inner != fold)], cuts[inside & (inner != fold)]
            )
            scores[inner == fold] = features[inner == fold] @ weights[:-1] + weights[-1]
        inputs = _second_inputs(scores, values, words)[inside]
        mean, spread = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), 0.1)
        second = _regression((inputs - mean) / spread, cuts[inside])
        return {
            "keys": vocabulary,
            "first": _regression(features[inside], cuts[inside]),
            "second": np.append(second[:-1] / spread, second[-1] - second[:-1] / spread @ mean),
        }


def _examples(known: Words, chances: np.ndarray, labels: Labels) -> tuple[np.ndarray, ...]:
    """Of a word's analyses, the tagger learns the one nearest to the chains'."""
    words = take_words(known, labels.indices)
    own = chances[positions_of(known.offsets[labels.indices], np.diff(words.offsets))]
    cuts = []
    for splits, word in zip(labels.options, np.split(own, words.offsets[1:-1]), strict=True):
        alternatives = np.array(splits)[:, None] >> np.arange(1, len(word) + 1) & 1
        cuts.append(nearest_analysis(alternatives, word))
    return *GapReader(known, chances)(words, own), np.concatenate(cuts) * is_gap(words)


def _regression(features: object, cuts: np.ndarray) -> np.ndarray:
    """The weights, and last the intercept."""
    from sklearn.linear_model import LogisticRegression

    with warnings.catch_warnings(action="ignore"):  # it is near enough before it has converged
        fitted = LogisticRegression(max_iter=300).fit(features, cuts)
    return np.append(fitted.coef_, fitted.intercept_)


def _second_inputs(scores: np.ndarray, values: np.ndarray, words: Words) -> np.ndarray:
    scores = np.where(is_gap(words), scores, END_SCORE)
    near = (logistic(shift(scores, words, step, END_SCORE)) for step in range(-3, 4))
    return np.column_stack([scores, *near, values])
