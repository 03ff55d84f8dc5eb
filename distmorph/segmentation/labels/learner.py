"""Learn from analysed words, with no sampling: one logistic regression over the gaps.

The model's own log odds are its offset, and every weight has a Gaussian prior. So with few labels
it moves only what they show clearly, such as how finely this user cuts.
"""

import json
from functools import cached_property
from importlib.resources import files
from typing import NamedTuple, Self

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.key_table import add_up_rows, table_of
from distmorph.kernels.words import Words, letters_of, take_words
from distmorph.segmentation.labels.features import ROUNDED, GapReader, in_batches
from distmorph.segmentation.pooling.gaps import is_gap, logistic

WEIGHTS_FILE = files(__package__) / "weights.json"  # written by scripts/fit-lexicon
LOG_ODDS, CONSTANT = -2, -1  # their columns among the numeric features
EPSILON = 1e-3  # keeps the log odds finite
TYPICAL_WORDS = 1000  # by which the numeric features are standardised


class Priors(NamedTuple):
    """The standard deviations of the weights, and a bias."""

    context_sd: float  # for the letters and morphs at a gap
    rounded_sd: float
    numeric_sd: float  # once a feature is standardised
    log_odds_sd: float
    constant_sd: float
    cut_bias: float  # a word's F-score gains more from a right cut than it loses to a wrong one


class Corrections(NamedTuple):
    """The regression's weights."""

    keys: np.ndarray  # of the categorical features, sorted
    key_weights: np.ndarray
    numeric_weights: np.ndarray

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls(arrays["keys"], arrays["weights"], arrays["figures"])

    def to_arrays(self) -> Arrays:
        return {"keys": self.keys, "weights": self.key_weights, "figures": self.numeric_weights}


class GapFeatures(NamedTuple):
    """A row for the gap after each letter."""

    keys: np.ndarray  # uint32 (letter, feature), never 0
    numeric: np.ndarray  # float32 (letter, feature)
    is_gap: np.ndarray  # false after a word's last letter

    def only(self, kept: np.ndarray) -> Self:
        return type(self)(*(column[kept] for column in self))

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def predict(self, corrections: Corrections) -> np.ndarray:
        """The probability of a cut after each letter."""
        scores = np.einsum("ij,j->i", self.numeric, corrections.numeric_weights).astype(float)
        table = table_of(corrections.keys.astype(np.uint64), corrections.key_weights)
        add_up_rows(*table, self.keys, scores)
        return logistic(scores) * self.is_gap


class Learner:
    def __init__(self, known: Words, probabilities: np.ndarray) -> None:
        """`probabilities` are the model's, for its known words."""
        self.known, self.probabilities = known, probabilities
        self.priors = Priors(**json.loads(WEIGHTS_FILE.read_text()))
        self._read_gaps = GapReader(known, probabilities)

    def features(self, words: Words, probabilities: np.ndarray) -> GapFeatures:
        keys, values = self._read_gaps(words, probabilities)
        log_odds = np.log((probabilities + EPSILON) / (1 - probabilities + EPSILON))
        numeric = np.column_stack([values, log_odds, np.ones(len(keys))]).astype(np.float32)
        return GapFeatures(np.maximum(keys.astype(np.uint32), 1), numeric, is_gap(words))

    def known_features(self, indices: np.ndarray) -> tuple[GapFeatures, np.ndarray]:
        """The features of some known words, and the model's probabilities for them."""
        words = take_words(self.known, indices)
        letters = letters_of(self.known, indices)
        return self.features(words, self.probabilities[letters]), self.probabilities[letters]

    def correct(
        self, corrections: Corrections, words: Words, probabilities: np.ndarray
    ) -> np.ndarray:
        batches = in_batches(words, probabilities)
        return np.concatenate([self.features(*batch).predict(corrections) for batch in batches])

    def fit(self, features: GapFeatures, cuts: np.ndarray) -> Corrections | None:
        """None if the words have no gap."""
        keys, numeric, _ = features.only(features.is_gap)
        if len(keys) == 0:
            return None
        priors = self.priors
        vocabulary, columns = np.unique(keys, return_inverse=True)
        prior_sds = np.full(len(vocabulary), priors.context_sd)
        prior_sds[columns[:, -ROUNDED:]] = priors.rounded_sd
        mean, spread = self._standardisation
        scale = np.append(priors.numeric_sd / spread, [priors.log_odds_sd, priors.constant_sd])
        key_weights, weights = _maximise_posterior(
            columns,
            prior_sds,
            (numeric - mean) * scale,
            numeric[:, LOG_ODDS],
            cuts[features.is_gap],
        )
        # Fold the standardisation and the offset into the weights.
        weights *= scale
        weights[CONSTANT] += priors.cut_bias - (weights * mean).sum()
        weights[LOG_ODDS] += 1
        return Corrections(vocabulary, key_weights, weights.astype(np.float32))

    @cached_property
    def _standardisation(self) -> tuple[np.ndarray, np.ndarray]:
        """The mean of each numeric feature, and the spread of all but the last two."""
        count = len(self.known.weights)
        typical, _ = self.known_features(np.arange(0, count, max(count // TYPICAL_WORDS, 1)))
        rows = typical.is_gap if typical.is_gap.any() else slice(None)
        values = typical.numeric[rows, :LOG_ODDS].astype(float)
        return np.append(values.mean(axis=0), [0, 0]), values.std(axis=0) + 0.05


def _maximise_posterior(
    columns: np.ndarray,
    prior_sds: np.ndarray,
    numeric: np.ndarray,
    offsets: np.ndarray,
    cuts: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The weights of the keys and of the numeric features, sought in units of the priors' SDs."""
    from scipy.optimize import minimize
    from threadpoolctl import threadpool_limits

    size, flat = len(prior_sds), columns.ravel()

    def cost(units: np.ndarray) -> tuple[float, np.ndarray]:
        scores = offsets + (units[:size] * prior_sds)[columns].sum(axis=1) + numeric @ units[size:]
        errors = logistic(scores) - cuts
        by_key = np.bincount(flat, errors.repeat(columns.shape[1]), size) * prior_sds
        total = (np.logaddexp(0, scores) - cuts * scores).sum() + units @ units / 2
        return total, np.append(by_key, errors @ numeric) + units

    start, options = np.zeros(size + numeric.shape[1]), {"maxiter": 100, "ftol": 1e-5}
    with threadpool_limits(1):  # the last bits of a threaded sum depend on the number of threads
        units = minimize(cost, start, jac=True, method="L-BFGS-B", options=options).x
    return units[:size] * prior_sds, units[size:]
