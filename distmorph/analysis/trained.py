"""A trained model's data, as `model.arrow` holds it."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distmorph.base import Arrays
from distmorph.models.protocol import Model
from distmorph.words.analyses import Annotations
from distmorph.words.letters import Letters


class Trained(NamedTuple):
    model: Model
    letters: Letters
    alphabet: np.ndarray
    known: pa.Array  # the training words
    votes: np.ndarray  # for each of their letters, how many draws cut after it
    draws: int
    chains: list[Arrays]  # each chain's export
    annotations: Annotations | None = None
    tagger: Arrays = {}
    evidence: Arrays = {}  # a model with a tagger needs none
