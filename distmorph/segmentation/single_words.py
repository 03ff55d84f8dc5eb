"""Split one word in microseconds. Arrow's kernels take that long merely to be called."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from distmorph.kernels.words import MAX_LENGTH, Words
from distmorph.segmentation.boundaries import Boundaries
from distmorph.segmentation.granularity import scale_odds
from distmorph.words.hyphens import HYPHENS, NON_JOINER
from distmorph.words.letters import APOSTROPHES, LETTER_APOSTROPHE
from distmorph.words.packing import pack
from distmorph.words.strings import as_words

OFFSETS = [np.array([0, length]) for length in range(MAX_LENGTH + 1)]
APOSTROPHE = re.compile(f"[{APOSTROPHES}{LETTER_APOSTROPHE}]")
WEIGHTS = np.ones(1, np.int64)
SPECIAL = -1  # of a letter that needs more than the model: such as a hyphen, or bad Unicode


class Symbols(dict[str, int]):
    """Each letter's symbol, which is found when the letter is first met."""

    def __init__(self, boundaries: Boundaries, also_special: str = "") -> None:
        self.letters, self.alphabet = boundaries.trained.letters, boundaries.trained.alphabet
        self.special = HYPHENS + NON_JOINER + " " + also_special
        self.spellings: dict[str, str] = {}  # of the same letters, as the model sees them

    def __missing__(self, letter: str) -> int:
        return self._add(letter)

    def spell(self, letters: Sequence[str]) -> str:
        for letter in letters:
            if letter not in self:
                self._add(letter)
        return "".join(map(self.spellings.__getitem__, letters))

    def _add(self, letter: str) -> int:
        symbol, self.spellings[letter] = SPECIAL, letter
        if letter.isprintable() and set(letter).isdisjoint(self.special):
            spelled = self.letters.spell(as_words([letter]), self.alphabet).words
            self.spellings[letter] = spelled[0].as_py()
            symbols = pack(spelled, self.alphabet).symbols
            symbol = int(symbols[0]) if len(symbols) == 1 else SPECIAL
        self[letter] = symbol
        return symbol


class WordSplitter:
    def __init__(self, boundaries: Boundaries) -> None:
        self.boundaries, self.symbols = boundaries, Symbols(boundaries)
        self.split_letters = boundaries.trained.letters.split
        self.labelled: set[bytes] = set()
        if boundaries.given:
            words = pack(boundaries.given.words, boundaries.trained.alphabet)
            self.labelled = {
                symbols.tobytes() for symbols in np.split(words.symbols, words.offsets[1:-1])
            }

    def __call__(self, word: str, odds_factor: float, seen: Mapping[str, str]) -> list[str] | None:
        """The morphs, or None for a word that needs the general path.

        `seen` has `morph morph` for some words, which may be this one's pieces.
        """
        letters = self.split_letters(word)
        if not 0 < len(letters) <= MAX_LENGTH:
            return None
        if APOSTROPHE.search(word) and self._has_clitic(letters):
            return None
        if "-" not in letters:
            return self._split_piece(letters, odds_factor)
        if self.labelled or self.boundaries.trained.model.hyphens == "letters":
            return None
        morphs: list[str] = []
        for is_hyphen, group in groupby(letters, "-".__eq__):
            piece = list(group)
            if is_hyphen:
                morphs += piece
            elif line := seen.get("".join(piece)):
                morphs += line.split(" ")
            elif piece_morphs := self._split_piece(piece, odds_factor):
                morphs += piece_morphs
            else:
                return None
        return morphs

    def _has_clitic(self, letters: Sequence[str]) -> bool:
        elisions = self.boundaries.elisions
        return bool(elisions and elisions.clitic_length(self.symbols.spell(letters)))

    def _split_piece(self, letters: Sequence[str], odds_factor: float) -> list[str] | None:
        numbers = list(map(self.symbols.__getitem__, letters))
        symbols = np.array(numbers, np.int32)
        if SPECIAL in numbers or (self.labelled and symbols.tobytes() in self.labelled):
            return None
        probabilities = self.boundaries.of_packed(Words(symbols, OFFSETS[len(numbers)], WEIGHTS))
        scaled = scale_odds(probabilities, odds_factor).tolist()
        morphs, morph = [], ""
        for letter, probability in zip(letters, scaled, strict=True):
            morph += letter
            if probability > 0.5:
                morphs.append(morph)
                morph = ""
        return [*morphs, morph]
