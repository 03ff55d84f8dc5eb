"""The family and the stems of words without hyphens, quickly also if the words are few."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from distmorph.kernels.words import Words, offsets_of
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.granularity import scale_odds
from distmorph.segmentation.lexicon.morph_roles import STEM
from distmorph.segmentation.single_words import SPECIAL, Symbols
from distmorph.words.letters import APOSTROPHES, LETTER_APOSTROPHE, UNKNOWN
from distmorph.words.packing import pack, unpack
from distmorph.words.strings import as_words

FEWEST_FOR_ARROW = 200  # words


class WordStems(NamedTuple):
    letters: Sequence[str]
    family: slice
    stems: list[slice]

    def text_of(self, part: slice) -> str:
        return "".join(self.letters[part])


class StemFinder:
    def __init__(self, model: Analyser) -> None:
        self.model, self.symbols = model, Symbols(model.boundaries, APOSTROPHES + LETTER_APOSTROPHE)
        self.alphabet = np.append(model.trained.alphabet, UNKNOWN)
        self.is_plain = model.trained.model.clusters and not model.trained.annotations

    def __call__(self, words: list[str]) -> Iterator[WordStems]:
        """Each word has 1 to MAX_LENGTH letters."""
        letters = list(map(self.model.trained.letters.split, words))
        packed, probabilities = self._decode(words, letters)
        is_end = probabilities > 0.5
        is_end[packed.offsets[1:] - 1] = True
        edges = np.append(0, np.flatnonzero(is_end) + 1)
        first_morphs = np.searchsorted(edges, packed.offsets)
        text = unpack(self.alphabet, packed.symbols)
        morphs = [text[start:end] for start, end in pairwise(edges.tolist())]
        is_stem = self.model.morph_roles.of_morphs(morphs, np.diff(first_morphs)) == STEM
        in_stems = is_stem.repeat(np.diff(edges))
        starts, ends = self.model.families.find_stems(packed, probabilities, in_stems)
        families = map(slice, starts.tolist(), ends.tolist())
        stems = _slices_by_word(packed.offsets, edges[:-1][is_stem], edges[1:][is_stem])
        return map(WordStems, letters, families, stems)

    def _decode(self, words: list[str], letters: list[Sequence[str]]) -> tuple[Words, np.ndarray]:
        """The packed words, and the probability of a cut after each letter."""
        model = self.model
        if self.is_plain and len(words) < FEWEST_FOR_ARROW:
            symbols = list(map(self.symbols.__getitem__, chain.from_iterable(letters)))
            if SPECIAL not in symbols:
                offsets, weights = (
                    offsets_of(list(map(len, letters))),
                    np.ones(len(words), np.int64),
                )
                packed = Words(np.array(symbols, np.int32), offsets, weights)
                return packed, scale_odds(model.boundaries.of_packed(packed), model.odds_factor)
        strings = as_words(words)
        spelled = model.spell(strings)
        packed = pack(spelled.words, model.trained.alphabet)
        return packed, spelled.gather(model.probabilities(strings))


def _slices_by_word(offsets: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> list[list[slice]]:
    """From positions among the letters of all the words."""
    firsts = np.searchsorted(starts, offsets)
    origins = offsets[:-1].repeat(np.diff(firsts))
    slices = list(map(slice, (starts - origins).tolist(), (ends - origins).tolist()))
    return [slices[first:last] for first, last in pairwise(firsts.tolist())]
