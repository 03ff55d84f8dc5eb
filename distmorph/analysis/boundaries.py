"""The probabilities of boundaries that follow from a trained model.

Words here are spelled with one code point for each letter: see `words/letters.py`.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.analysis.pooling.evidence import weigh_evidence
from distmorph.analysis.trained import Trained
from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import MAX_LENGTH, Words, offsets_of, positions_of, take_words
from distmorph.models.protocol import Decoder, Model
from distmorph.words.analyses import nearest_analysis
from distmorph.words.hyphens import join_pieces, pieces_of
from distmorph.words.packing import pack
from distmorph.words.strings import cuts_in, lengths_of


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
    """The consensus for the words that were trained on, and the chains' decoders for the rest."""

    def __init__(self, trained: Trained) -> None:
        self.trained = trained

    def __call__(self, words: pa.Array, forced: np.ndarray | None = None) -> np.ndarray:
        """The probability of a cut after each letter of the words."""
        probabilities = apply_to_pieces(self.trained.model, words, self._of_pieces)
        if forced is not None:
            probabilities[forced] = 1
        if self.trained.annotations:
            self._keep_annotations(words, probabilities)
        return probabilities

    @cached_property
    def known(self) -> Words:
        return pack(self.trained.known, self.trained.alphabet)

    @cached_property
    def decoders(self) -> list[Any]:
        return [self.trained.model.decoder(chain) for chain in self.trained.chains]

    def votes(self, words: pa.Array) -> np.ndarray:
        """The chains' own shares, before the evidence or the tagger."""
        shares = partial(decode, alphabet=self.trained.alphabet, decoder=self._shares)
        return apply_to_pieces(self.trained.model, words, shares)

    def _of_pieces(self, words: pa.Array) -> np.ndarray:
        return decode(words, self.trained.alphabet, self._refine)

    def _refine(self, words: Words) -> np.ndarray:
        shares = self._shares(words)
        if self.trained.tagger:
            return self._tagger(words, shares)
        if self.trained.evidence:
            return weigh_evidence(self.trained.evidence, self._known_keys[0], words, shares)
        return shares

    def _shares(self, words: Words) -> np.ndarray:
        keys, order = self._known_keys
        indices, lengths = (
            np.append(order, -1)[places(keys, word_keys(words))],
            np.diff(words.offsets),
        )
        is_known = indices >= 0
        known_letters = np.repeat(is_known, lengths)
        positions = positions_of(self.known.offsets[indices[is_known]], lengths[is_known])
        probabilities = np.empty(len(known_letters))
        probabilities[known_letters] = self.trained.votes[positions] / self.trained.draws
        if not is_known.all():
            unknown = take_words(words, np.flatnonzero(~is_known))
            with ThreadPoolExecutor(os.cpu_count()) as threads:  # the kernels release the lock
                decoded = list(threads.map(lambda decoder: decoder(unknown), self.decoders))
            probabilities[~known_letters] = np.mean(decoded, axis=0)
        return probabilities

    def _keep_annotations(self, words: pa.Array, probabilities: np.ndarray) -> None:
        """Of a word's given analyses, the one nearest to the model's."""
        annotated, options = self._annotations
        offsets = offsets_of(lengths_of(words))
        found = pc.index_in(words, annotated).fill_null(-1).to_numpy()
        for word in np.flatnonzero(found >= 0):
            own = probabilities[offsets[word] : offsets[word + 1]]
            own[:] = nearest_analysis(options[found[word]], own)

    @cached_property
    def _annotations(self) -> tuple[pa.Array, list[np.ndarray]]:
        given = self.trained.annotations
        assert given is not None
        spelled = self.trained.letters.spell(given.word, self.trained.alphabet)
        cuts = spelled.gather(cuts_in(given.morphs))
        words = pc.dictionary_encode(spelled.words)
        options: list[list[np.ndarray]] = [[] for _ in words.dictionary]
        each = np.split(cuts, np.cumsum(lengths_of(spelled.words))[:-1])
        for index, own in zip(words.indices.to_pylist(), each, strict=True):
            options[index].append(own)
        return words.dictionary, list(map(np.array, options))

    @cached_property
    def _tagger(self) -> Callable[[Words, np.ndarray], np.ndarray]:
        from distmorph.analysis.labels.tagger import Tagger

        return Tagger(self.trained.tagger, self.known, self.trained.votes / self.trained.draws)

    @cached_property
    def _known_keys(self) -> tuple[np.ndarray, np.ndarray]:
        """Sorted, with the index of each."""
        keys = word_keys(self.known)
        order = np.argsort(keys)
        return keys[order], order
