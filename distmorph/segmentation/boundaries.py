"""The probabilities of boundaries that follow from a trained model.

Words here are spelled with one code point for each letter: see `words/letters.py`.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa

from distmorph.base import usable_cores
from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import MAX_LENGTH, Words, letters_of, take_words
from distmorph.models.protocol import Decoder, Model
from distmorph.segmentation.labels.given import GivenCuts, spell_annotations
from distmorph.segmentation.labels.learner import Learner
from distmorph.segmentation.lexicon.elisions import Elisions, Split
from distmorph.segmentation.trained import Trained
from distmorph.words.hyphens import join_pieces, pieces_of
from distmorph.words.packing import pack
from distmorph.words.strings import lengths_of

FEWEST_FOR_THREADS = 200  # words


def apply_to_pieces(
    model: Model, words: pa.Array, probabilities: Callable[[pa.Array], np.ndarray]
) -> np.ndarray:
    """Apply `probabilities` to what the model calls a word. Overlong words stay whole."""
    if model.hyphens == "letters":
        return probabilities(words)
    lengths = lengths_of(words)
    joined = join_pieces(words, probabilities(pieces_of(words)[0]))
    return joined * np.repeat(lengths <= MAX_LENGTH, lengths)


def decode(words: pa.Array, alphabet: np.ndarray, decoder: Decoder) -> np.ndarray:
    lengths = lengths_of(words)
    fits = (lengths > 0) & (lengths <= MAX_LENGTH)
    probabilities = np.zeros(lengths.sum())
    if fits.any():
        probabilities[np.repeat(fits, lengths)] = decoder(pack(words.filter(fits), alphabet))
    return probabilities


class Boundaries:
    """Runs a model's stages: its votes or their pooling, its corrections, and its labels."""

    def __init__(self, trained: Trained) -> None:
        self.trained = trained

    def __call__(self, words: pa.Array, forced: np.ndarray | None = None) -> np.ndarray:
        """The probability of a cut after each letter of the words."""
        of_pieces = partial(decode, alphabet=self.trained.alphabet, decoder=self.of_packed)
        probabilities = apply_to_pieces(self.trained.model, words, of_pieces)
        self.impose(words, probabilities, forced)
        return probabilities

    def impose(self, words: pa.Array, probabilities: np.ndarray, forced: np.ndarray | None) -> None:
        """Make elisions and the forced cuts certain, and the analyses that were given."""
        if split := self.split_clitics(words):
            probabilities[split.in_host] = self(split.hosts())
            is_before_host = np.append(split.in_host[1:], False)
            probabilities[split.in_clitic] = is_before_host[split.in_clitic]
        if forced is not None:
            probabilities[forced] = 1
        if self.given:
            self.given.impose(words, probabilities)

    def split_clitics(self, words: pa.Array) -> Split | None:
        return self.elisions.split(words) if self.elisions else None

    @cached_property
    def elisions(self) -> Elisions | None:
        """Only for a pooled model, and not an older one, nor one whose user named its letters."""
        letters = self.trained.letters
        is_plain = letters.reads_variants and not letters.symbols and not letters.phonemes
        return Elisions(self.trained.known) if is_plain and self.trained.pooling else None

    @cached_property
    def known(self) -> Words:
        return pack(self.trained.known, self.trained.alphabet)

    @cached_property
    def decoders(self) -> list[Any]:
        return [self.trained.model.decoder(chain) for chain in self.trained.chains]

    @cached_property
    def given(self) -> GivenCuts | None:
        trained = self.trained
        if not trained.annotations:
            return None
        return spell_annotations(trained.annotations, trained.letters, trained.alphabet)

    @cached_property
    def learner(self) -> Learner:
        return Learner(self.known, self.uncorrected(self.known))

    def votes(self, words: pa.Array) -> np.ndarray:
        """The share of the chains' draws that cut each gap, before any pooling or correction."""
        of_pieces = partial(decode, alphabet=self.trained.alphabet, decoder=self._packed_votes)
        return apply_to_pieces(self.trained.model, words, of_pieces)

    def of_packed(self, words: Words) -> np.ndarray:
        """The probabilities for pieces without hyphens, before given analyses are imposed."""
        probabilities = self.uncorrected(words)
        if self.trained.corrections:
            return self.learner.correct(self.trained.corrections, words, probabilities)
        return probabilities

    @cached_property
    def uncorrected(self) -> Decoder:
        """The model as it was before it learned from labels."""
        pooling = self.trained.pooling
        return pooling.decoder(self.known, self._packed_votes) if pooling else self._packed_votes

    def _packed_votes(self, words: Words) -> np.ndarray:
        keys, order = self._known_keys
        indices = np.append(order, -1)[places(keys, word_keys(words))]  # -1 for an unseen word
        lengths = np.diff(words.offsets)
        is_known = indices >= 0
        known_letters = np.repeat(is_known, lengths)
        positions = letters_of(self.known, indices[is_known])
        probabilities = np.empty(len(known_letters))
        probabilities[known_letters] = self.trained.votes[positions] / self.trained.draws
        if not is_known.all():
            unknown = take_words(words, np.flatnonzero(~is_known))
            probabilities[~known_letters] = np.mean(self._decode_with_each_chain(unknown), axis=0)
        return probabilities

    def _decode_with_each_chain(self, words: Words) -> list[np.ndarray]:
        if len(words.weights) < FEWEST_FOR_THREADS:
            return [decoder(words) for decoder in self.decoders]
        with ThreadPoolExecutor(usable_cores()) as threads:  # the kernels release the lock
            return list(threads.map(lambda decoder: decoder(words), self.decoders))

    @cached_property
    def _known_keys(self) -> tuple[np.ndarray, np.ndarray]:
        """The known words' keys, sorted, and the index of each one's word."""
        keys = word_keys(self.known)
        order = np.argsort(keys)
        return keys[order], order
