"""A trained model: the consensus for the words it was trained on, and decoders for the rest."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from distmorph.base import Arrays, DistmorphError
from distmorph.corpus.hyphens import join_pieces, pieces_of
from distmorph.corpus.output import cut
from distmorph.corpus.packing import pack
from distmorph.corpus.strings import as_words, lengths_of
from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import MAX_LENGTH, offsets_of, positions_of
from distmorph.models.protocol import Decoder, Model
from distmorph.models.ranking import ranked


class Trained(NamedTuple):
    model: Model
    alphabet: np.ndarray
    known: pa.Array  # the training words
    votes: np.ndarray  # for each of their letters, how many draws cut after it
    draws: int
    chains: list[Arrays]  # each chain's export


def over_pieces(
    model: Model, words: pa.Array, probabilities: Callable[[pa.Array], np.ndarray]
) -> np.ndarray:
    """Apply `probabilities` to what the model calls a word."""
    if model.hyphens == "letters":
        return probabilities(words)
    return join_pieces(words, probabilities(pieces_of(words)[0]))


def decode(words: pa.Array, alphabet: np.ndarray, decoder: Decoder) -> np.ndarray:
    """Overlong words stay whole."""
    lengths = lengths_of(words)
    fits = (lengths > 0) & (lengths <= MAX_LENGTH)
    probabilities = np.zeros(lengths.sum())
    if fits.any():
        probabilities[np.repeat(fits, lengths)] = decoder(pack(words.filter(fits), alphabet))
    return probabilities


class Segmenter:
    """Splits words, seen in training or not. Get one from `distmorph.load`."""

    def __init__(self, trained: Trained) -> None:
        self._trained = trained

    def segment(self, word: str) -> list[str]:
        """The morphs of a word."""
        return self.segment_all([word])[0]

    def segment_all(self, words: Iterable[str]) -> list[list[str]]:
        """The morphs of each word. Much faster than a call of `segment` for each."""
        strings = as_words([words] if isinstance(words, str) else words)
        return [line.split(" ") for line in cut(strings, self._probabilities(strings)).to_pylist()]

    def probabilities(self, word: str) -> list[float]:
        """The probability of a boundary in each gap between two letters."""
        return self._probabilities(as_words([word]))[:-1].tolist()

    def nbest(self, word: str, count: int) -> list[tuple[list[str], float | None]]:
        """Up to `count` segmentations with their costs in nats, cheapest first."""
        rows = self._ranked(as_words([word]), count).to_pylist()
        return [(row["morphs"].split(" "), row["cost"]) for row in rows]

    def paradigms(self) -> list[dict[str, Any]]:
        """The first chain's classes, each with the counts of its `stems` and `suffixes`."""
        trained = self._trained
        return self._abilities("paradigms")[0](
            pack(trained.known, trained.alphabet), trained.alphabet
        )

    def word_probabilities(self, words: Iterable[str]) -> list[float]:
        """The probability that the next token is each of these words, averaged over the chains."""
        chains, trained = self._abilities("word_probabilities"), self._trained
        strings = as_words([words] if isinstance(words, str) else words)
        if len(strings) == 0:
            return []
        possible = trained.model.facts(
            pack(trained.known, trained.alphabet), trained.alphabet, 0
        ).shared
        packed = pack(strings, trained.alphabet)
        return np.mean([chain(packed, possible) for chain in chains], axis=0).tolist()

    def _abilities(self, name: str) -> list[Any]:
        if not hasattr(self._decoders[0], name):
            raise DistmorphError(
                f"The {self._trained.model.name} model has no {name.replace('_', ' ')}."
            )
        return [getattr(decoder, name) for decoder in self._decoders]

    def _ranked(self, words: pa.Array, count: int) -> pa.Table:
        return ranked(self._decoders[0], self._trained.alphabet, words, count)

    def _probabilities(self, words: pa.Array) -> np.ndarray:
        """The probability of a cut after each letter of the words."""
        return over_pieces(self._trained.model, words, self._piece_probabilities)

    def _piece_probabilities(self, words: pa.Array) -> np.ndarray:
        trained, lengths = self._trained, lengths_of(words)
        indices = self._find(words)
        is_known = indices >= 0
        known_letters = np.repeat(is_known, lengths)
        positions = positions_of(self._offsets[indices[is_known]], lengths[is_known])
        probabilities = np.empty(len(known_letters))
        probabilities[known_letters] = trained.votes[positions] / trained.draws
        probabilities[~known_letters] = decode(
            words.filter(~is_known),
            trained.alphabet,
            lambda packed: np.mean([decoder(packed) for decoder in self._decoders], axis=0),
        )
        return probabilities

    def _find(self, words: pa.Array) -> np.ndarray:
        """The index of each word among the known ones, or -1."""
        keys, order = self._known_keys
        return np.append(order, -1)[places(keys, word_keys(pack(words, self._trained.alphabet)))]

    @cached_property
    def _known_keys(self) -> tuple[np.ndarray, np.ndarray]:
        """Sorted, with the index of each."""
        keys = word_keys(pack(self._trained.known, self._trained.alphabet))
        order = np.argsort(keys)
        return keys[order], order

    @cached_property
    def _offsets(self) -> np.ndarray:
        return offsets_of(lengths_of(self._trained.known))

    @cached_property
    def _decoders(self) -> list[Decoder]:
        return [self._trained.model.decoder(chain) for chain in self._trained.chains]
