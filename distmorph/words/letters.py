"""What counts as one letter: a grapheme cluster, a symbol that the user names, or a phoneme.

Models see one code point for each letter, so that no cut can fall inside one. A letter of several
code points gets one from the private-use planes.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.words.settings import WordSettings
from distmorph.words.strings import code_points, lengths_of, strings_of

PHONEME_END = "."
DOTTED_CIRCLE = "◌"  # carries a mark that is shown without its letter
APOSTROPHES, LETTER_APOSTROPHE = "'’", "ʼ"
UNKNOWN, FIRST_PRIVATE, LAST_PRIVATE = 0xF0000, 0xF0001, 0x10FFFD
FIRST_COMBINING = 0x300
# Code points that can share a cluster with a neighbour, or be taken for one of ours.
JOINING = r"[^\p{GCB=Other}\p{GCB=Control}\p{GCB=LV}\p{GCB=LVT}]|[\U000f0000-\U0010ffff]"
VOWEL_SIGN = r"\p{Indic_Syllabic_Category=Vowel_Dependent}"
LENGTH_MARKS = "ːˑー"  # of the IPA and of kana. Unicode makes them letters of their own.
CONSONANTS = r"\p{L}(?:\p{InCB=Linker}\u200d?\p{L}|\p{Indic_Syllabic_Category=Nukta})*"
LISTS = pa.large_list(pa.large_string())


class Spelled(NamedTuple):
    """Words with one code point for each letter, and the way back to their text."""

    words: pa.Array  # with a code point for each letter
    widths: np.ndarray | None  # how many code points each letter had, unless each had one

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Give each letter's value to its last code point, and 0 to its others."""
        if self.widths is None:
            return values
        result = np.zeros(self.widths.sum(), values.dtype)
        result[np.cumsum(self.widths) - 1] = values
        return result

    def gather(self, values: np.ndarray) -> np.ndarray:
        """Take each letter's value from its last code point."""
        return values if self.widths is None else values[np.cumsum(self.widths) - 1]

    def repeat(self, values: np.ndarray) -> np.ndarray:
        """Give each letter's value to all its code points."""
        return values if self.widths is None else values.repeat(self.widths)


@dataclass
class Letters:
    case: str = "keep"
    symbols: list[str] = field(default_factory=list)
    phonemes: bool = False
    cut_vowel_signs: bool = False
    clusters: bool = True
    long: list[str] = field(default_factory=list)  # the letters from FIRST_PRIVATE on
    # Whether `don’t` is read as `don't`, and `SS` may be `ß`. In an older model they are not.
    reads_variants: bool = False
    cut_length_marks: bool = True  # as an older model does

    def learn(self, words: pa.Array) -> Spelled:
        """Spell the words, and remember their long letters."""
        return self._spell(words, None)

    def spell(self, words: pa.Array, alphabet: np.ndarray) -> Spelled:
        """Spell the words. A capital that the alphabet lacks is read as its small letter."""
        points = alphabet.tolist()
        if self.reads_variants and self.clusters and not self.symbols:
            words = _with_one_apostrophe(words, points)
        return self._spell(words, set(points))

    def split(self, word: str) -> Sequence[str]:
        """The letters of one word, as they are written."""
        is_plain = word.isascii() or max(word) < min(LENGTH_MARKS)  # they precede all other marks
        if not self.clusters or (is_plain and not self.symbols and not self.phonemes):
            return word
        return self._pattern.findall(word)

    def text_of(self, spelled: str) -> str:
        """The text of a word that has one code point for each letter."""
        has_long = self.long and max(spelled, default="") > chr(UNKNOWN)
        if not has_long and not self.phonemes:
            return spelled
        letters = (
            self.long[ord(code) - FIRST_PRIVATE] if self.long and ord(code) > UNKNOWN else code
            for code in spelled
        )
        return (PHONEME_END if self.phonemes else "").join(letters)

    def _spell(self, words: pa.Array, alphabet: set[int] | None) -> Spelled:
        points = code_points(words)
        present = np.flatnonzero(np.bincount(points)).tolist()
        numbers = {letter: FIRST_PRIVATE + i for i, letter in enumerate(self.long)}
        if not self._can_join(present):
            codes = np.arange(max(present, default=0) + 1, dtype=np.int32)
            codes[present] = [self._code(chr(point), numbers, alphabet) for point in present]
            is_same = codes[present].tolist() == present
            return Spelled(words if is_same else strings_of(codes[points], lengths_of(words)), None)
        lists = pa.array([self._pattern.findall(word) for word in words.to_pylist()], LISTS)
        letters = pc.dictionary_encode(lists.flatten())
        distinct, indices = letters.dictionary, letters.indices.to_numpy()
        coded = [self._code(letter, numbers, alphabet) for letter in distinct.to_pylist()]
        codes = np.array(coded, np.int32)
        lengths = pc.list_value_length(lists).to_numpy()
        return Spelled(strings_of(codes[indices], lengths), lengths_of(distinct)[indices])

    def _can_join(self, present: list[int]) -> bool:
        """Whether a letter could be several code points, given those that are present."""
        if not self.clusters or self.symbols or self.phonemes:
            return self.clusters
        if not self.cut_length_marks and any(ord(mark) in present for mark in LENGTH_MARKS):
            return True
        if max(present, default=0) < FIRST_COMBINING:
            return False
        import regex

        return bool(regex.search(JOINING, "".join(map(chr, present))))

    def _code(self, letter: str, numbers: dict[str, int], alphabet: set[int] | None) -> int:
        """The code point for a letter. Without an alphabet, a new long letter is given one."""
        if not self.clusters:
            return ord(self._fold_case(letter)[0] if self.case != "keep" else letter)
        letter = unicodedata.normalize("NFC", letter)
        if self.phonemes:
            letter = letter.rstrip(PHONEME_END) or letter
        letter = letter if self.case == "keep" else self._fold_case(letter)
        if alphabet is not None:
            codes = (_number(variant, numbers) for variant in (letter, self._fold_case(letter)))
            return next((code for code in codes if code in alphabet), _number(letter, numbers))
        if _number(letter, numbers) == UNKNOWN:
            if FIRST_PRIVATE + len(self.long) > LAST_PRIVATE:
                raise DistmorphError(f"The words have over {len(self.long):,} different letters.")
            numbers[letter] = FIRST_PRIVATE + len(self.long)
            self.long.append(letter)
        return _number(letter, numbers)

    def _fold_case(self, letter: str) -> str:
        dotless = "ı" if self.case == "fold-turkic" else "i"
        small = letter.replace("İ", "i").replace("I", dotless).lower()
        return small.replace("ς", "σ")

    @cached_property
    def _pattern(self) -> Any:
        import regex

        if self.phonemes:
            return regex.compile(rf"[^{PHONEME_END}]+[{PHONEME_END}]*|[{PHONEME_END}]+")
        cluster = r"\X"
        if self.cut_vowel_signs:  # the part of a cluster before its first vowel sign
            cluster = rf"(?:{CONSONANTS}(?={VOWEL_SIGN})|\X)"
        lengthened = "" if self.cut_length_marks else rf"(?:(?<=[\pL\pM])(?=[{LENGTH_MARKS}])\X)*"
        named = [
            f"(?=(?i:{regex.escape(symbol)})){cluster}{{{len(regex.findall(cluster, symbol))}}}"
            for symbol in normal_forms(self.symbols)
        ]
        return regex.compile(f"(?:{'|'.join([*named, cluster])}){lengthened}", regex.DOTALL)


def normal_forms(symbols: Sequence[str]) -> list[str]:
    """The symbols in NFC and in NFD. Longer ones go first, so that tz' is matched before '."""
    forms = {unicodedata.normalize(form, symbol) for symbol in symbols for form in ("NFC", "NFD")}
    return sorted(forms, key=lambda symbol: (-len(symbol), symbol))


def letters_for(words: pa.Array, settings: WordSettings, clusters: bool) -> Letters:
    """The letters of a list. `fold` follows the Turkic rule where ı or İ is in common use."""
    case = settings.case
    if case == "fold" and pc.mean(pc.match_substring_regex(words, "[ıİ]")).as_py() > 0.02:
        case = "fold-turkic"
    return Letters(
        case=case,
        symbols=settings.symbols,
        phonemes=settings.phonemes,
        cut_vowel_signs=settings.cut_vowel_signs,
        cut_length_marks=settings.cut_length_marks,
        clusters=clusters,
    )


def _with_one_apostrophe(words: pa.Array, alphabet: list[int]) -> pa.Array:
    """Write apostrophes as the model's commonest. A modifier letter beside it is another sound."""
    known = [chr(point) for point in alphabet if chr(point) in APOSTROPHES + LETTER_APOSTROPHE]
    if not known:
        return words
    usual = next((sign for sign in known if sign in APOSTROPHES), LETTER_APOSTROPHE)
    variants = APOSTROPHES if LETTER_APOSTROPHE in known else APOSTROPHES + LETTER_APOSTROPHE
    return pc.replace_substring_regex(words, f"[{variants.replace(usual, '')}]", usual)


def _number(letter: str, numbers: dict[str, int]) -> int:
    is_plain = len(letter) == 1 and ord(letter) < UNKNOWN
    return ord(letter) if is_plain else numbers.get(letter, UNKNOWN)
