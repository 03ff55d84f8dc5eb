"""A trained model's data, as `model.arrow` holds it.

A boundary's probability comes from up to three stages: the chains' votes, their pooling, and the
corrections that were learned from labels.
"""

from typing import NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from distmorph.base import Arrays
from distmorph.kernels.words import Words
from distmorph.models.protocol import Decoder, Model
from distmorph.segmentation.labels.learner import Corrections
from distmorph.segmentation.lexicon.weights import EARLIER_WEIGHTS, LexiconWeights
from distmorph.words.analyses import Annotations
from distmorph.words.letters import Letters


class Pooling(Protocol):
    """The stage that turns the chains' votes into probabilities."""

    @property
    def follows_chains(self) -> bool:
        """Whether its cuts are near enough to the chains' for those to say where the stem is."""

    def decoder(self, known: Words, votes_of: Decoder) -> Decoder:
        """`votes_of` gives the chains' votes for any words. A `Pooled` has no need of it."""

    def to_arrays(self) -> Arrays: ...


class Trained(NamedTuple):
    model: Model
    letters: Letters
    alphabet: np.ndarray
    known: pa.Array  # the training words
    votes: np.ndarray  # for each of their letters, how many draws cut after it
    draws: int
    chains: list[Arrays]  # each chain's export
    annotations: Annotations | None = None
    pooling: Pooling | None = None
    corrections: Corrections | None = None  # learned from the annotations
    lexicon_weights: LexiconWeights = EARLIER_WEIGHTS

    @property
    def follows_chains(self) -> bool:
        return not self.corrections and (self.pooling is None or self.pooling.follows_chains)
