"""A trained model: the consensus for the words it was trained on, and decoders for the rest."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from distmorph.base import Arrays, DistmorphError
from distmorph.corpus.hyphens import join_pieces, pieces_of
from distmorph.corpus.output import by_morph, cut
from distmorph.corpus.packing import pack, unpack
from distmorph.corpus.strings import as_words, lengths_of
from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import MAX_LENGTH, Words, offsets_of, positions_of
from distmorph.models import abilities, roles
from distmorph.models.hierarchy import Hierarchy
from distmorph.models.protocol import Decoder, Facts, Model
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

    def roles(self, word: str) -> list[tuple[str, str]]:
        """Each morph with its role: `prefix`, `stem`, `suffix` or `hyphen`."""
        words = as_words([word])
        names = self._role_column(words, self._probabilities(words))[0].as_py()
        return list(zip(self.segment(word), names.split(" "), strict=True))

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        """The first chain's classes or trees, each with the counts of its `stems` and `suffixes`.

        With `size`, a forest gives its largest subtrees of at most that many words.
        """
        if size or isinstance(self._decoders[0], abilities.Trees):
            return self._hierarchy().paradigms(size)
        return self._able(abilities.Classes)[0].classes(self._known, self._spell)

    def word_probabilities(self, words: Iterable[str]) -> list[float]:
        """The probability that the next token is each of these words, averaged over the chains."""
        chains = self._able(abilities.WordProbabilities)
        strings = as_words([words] if isinstance(words, str) else words)
        if len(strings) == 0:
            return []
        packed = pack(strings, self._trained.alphabet)
        found = [chain.word_probabilities(packed, self._facts.shared) for chain in chains]
        return np.mean(found, axis=0).tolist()

    def _able(self, ability: type) -> list[Any]:
        """The decoders, if they have this ability."""
        if not isinstance(self._decoders[0], ability):
            name = self._trained.model.name
            raise DistmorphError(f"The {name} model has no {abilities.NAMES[ability]}.")
        return self._decoders

    def _spell(self, symbols: np.ndarray) -> str:
        return unpack(self._trained.alphabet, symbols)

    def _hierarchy(self) -> Hierarchy:
        return self._able(abilities.Trees)[0].hierarchy(self._spell)

    def _ranked(self, words: pa.Array, count: int) -> pa.Table:
        return ranked(self._able(abilities.Ranking)[0], self._trained.alphabet, words, count)

    def _letter_roles(self, words: pa.Array, cuts: np.ndarray) -> np.ndarray:
        by_pieces = self._trained.model.hyphens != "letters"
        decoder = self._able(abilities.Roles)[0]
        return roles.letter_roles(decoder, self._trained.alphabet, words, cuts, by_pieces)

    def _role_column(self, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
        cuts = probabilities > 0.5
        return by_morph(lengths_of(words), cuts, roles.NAMES, self._letter_roles(words, cuts))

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
        keys = word_keys(self._known)
        order = np.argsort(keys)
        return keys[order], order

    @property
    def _known(self) -> Words:
        return pack(self._trained.known, self._trained.alphabet)

    @cached_property
    def _facts(self) -> Facts:
        return self._trained.model.facts(self._known, self._trained.alphabet, 0)

    @cached_property
    def _offsets(self) -> np.ndarray:
        return offsets_of(lengths_of(self._trained.known))

    @cached_property
    def _decoders(self) -> list[Decoder]:
        return [self._trained.model.decoder(chain) for chain in self._trained.chains]
