"""The terms under which a search engine indexes a text, and looks a query up.

A word has up to three: its family, each of its stems, and its first letters, or its family with
its prefix. Where family and stem are the same, the term comes twice, so that every word weighs
about the same.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache
from itertools import chain

import regex

from distmorph.base import DistmorphError
from distmorph.kernels.words import MAX_LENGTH
from distmorph.segmentation.analyser import MOST_IN_TABLE, Analyser
from distmorph.segmentation.columns import BATCH
from distmorph.segmentation.word_stems import StemFinder, WordStems
from distmorph.words.letters import normal_forms
from distmorph.words.strings import as_words

Terms = tuple[str, ...]

MOST_TERMS = 3
MOST_REMEMBERED = 1_000_000
WORDS_BEFORE_TABLE = 200  # that were analysed as they came. Then all the known words are, at once.
SHORTEST_PREFIX = 2  # letters
MOST_FINDERS = 4
LETTER = r"[\p{L}\p{M}\p{N}]"
NUMBER = regex.compile(r"\p{N}+")
NAME = regex.compile(r"\p{L}{3,}")  # beside a number, as in `covid19`
INVISIBLE = re.compile("[\u00ad\u2060\ufe00-\ufe0f\ufeff]")
JOINERS = "\u200c\u200d"


class WordTerms(dict[str, Terms]):
    """The terms of the folded words that have been met."""

    def __init__(self, model: Analyser) -> None:
        self.model, self.has_known_words = model, False
        self._find_stems = StemFinder(model)
        self.is_turkic = model.is_turkic
        start_bits = model.trained.lexicon_weights["terms"]["start_bits"]
        self.start_length = int(start_bits / max(model.bits_a_letter, 1))

    def fold(self, text: str) -> str:
        if text.isascii() and not self.is_turkic:
            return text.lower()
        text = unicodedata.normalize("NFC", INVISIBLE.sub("", text)).replace("İ", "i")
        text = text.replace("I", "ı") if self.is_turkic else text
        return unicodedata.normalize("NFC", text.casefold())

    def add(self, words: set[str]) -> None:
        if len(self) + len(words) > WORDS_BEFORE_TABLE and not self.has_known_words:
            self.has_known_words = True
            words = words.union(list(self._spellings)[:MOST_IN_TABLE])
        self.update((word, (dotted(word),)) for word in words if len(word) > MAX_LENGTH)
        self.update((word, (word, word)) for word in words if word.isdecimal())  # only quicker
        new = [word for word in words if word not in self]
        names = {name for word in new if (name := _name_beside_number(word)) and name not in self}
        new = [*names, *new]
        for first in range(0, len(new), BATCH):
            batch = new[first : first + BATCH]
            found = self._find_stems(list(map(self._known_spelling, batch)))
            for word, stems in zip(batch, found, strict=True):
                self[word] = self._terms_of(word, stems)

    def _terms_of(self, word: str, found: WordStems) -> Terms:
        is_as_written = found.letters == word and "ı" not in word

        def term_of(part: slice) -> str:
            return word[part] if is_as_written else dotted(self.fold(found.text_of(part)))

        family = term_of(found.family)
        if not word.isalpha() and (numbers := NUMBER.findall(word)):
            return self._terms_with_numbers(word, family, numbers)
        terms = family, *map(term_of, found.stems[1 - MOST_TERMS :])  # a compound's last stems
        first = found.stems[0].start
        has_prefix = first >= SHORTEST_PREFIX  # then `unhappy` must not be just `happy`
        beginning = (
            slice(0, found.family.stop) if has_prefix else slice(first, first + self.start_length)
        )
        start = term_of(beginning)
        is_wanted = start and start not in terms and len(terms) < MOST_TERMS
        return (*terms, start) if is_wanted else terms

    def _terms_with_numbers(self, word: str, family: str, numbers: list[str]) -> Terms:
        """No number is cut: `1980s` is found by `1980`, and `b52` is not by `b5`."""
        whole = family if NUMBER.findall(family) == numbers else dotted(word)
        name = _name_beside_number(word)
        return (whole, numbers[0], self[name][0]) if name else (whole, *numbers[: MOST_TERMS - 1])

    def _known_spelling(self, word: str) -> str:
        spellings = self._spellings
        return spellings.get(word) or spellings.get(dotted(word)) or word

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """The known words by their folded forms. A model that keeps case may have only `Haus`."""
        spellings: dict[str, str] = {}
        for word in self.model.known_words():
            folded = self.fold(word)
            if folded == word or (folded not in spellings and folded.isalpha()):
                spellings[folded] = word
        for folded, word in list(spellings.items()) if self.is_turkic else ():
            spellings.setdefault(dotted(folded), word)
        return spellings


def dotted(text: str) -> str:
    """Terms have no dotless i, since the `I` of `IBM` in a Turkish text is none."""
    return text.replace("ı", "i")


def _name_beside_number(word: str) -> str:
    if word.isalpha() or not NUMBER.search(word):
        return ""
    return max(NAME.findall(word), key=len, default="")


class RunTerms(dict[str, Terms]):
    """The terms of the runs between spaces that have been met. A new word is a KeyError."""

    def __init__(self, words: WordTerms, protected: Iterable[str]) -> None:
        self.words = words
        folded = set(map(words.fold, as_words(protected).to_pylist())) - {""}
        self.protected = set(map(dotted, folded))
        self._token = _token_pattern(words.model.trained.letters.symbols, folded | self.protected)

    def __missing__(self, run: str) -> Terms:
        terms = tuple(chain.from_iterable(map(self._terms_of, self.tokens_of(run))))
        if len(self) > MOST_REMEMBERED:
            self.clear()
        self[run] = terms
        return terms

    def tokens_of(self, text: str) -> list[str]:
        folded = self.words.fold(text)
        return [folded] if folded.isalpha() else self._token.findall(folded, concurrent=False)

    def add_words_of(self, runs: set[str]) -> None:
        if len(self.words) > MOST_REMEMBERED:
            self.clear()
            self.words = WordTerms(self.words.model)
        tokens = {token for run in runs if run not in self for token in self.tokens_of(run)}
        self.words.add({token for token in tokens if dotted(token) not in self.protected})

    def _terms_of(self, token: str) -> Terms:
        return (dotted(token),) if dotted(token) in self.protected else self.words[token]


class TermFinder:
    """Known text costs one look-up a word."""

    def __init__(self, words: WordTerms, protected: Iterable[str] = ()) -> None:
        self.runs = RunTerms(words, protected)

    def __call__(self, text: str) -> list[str]:
        return self.of_all([text])[0]

    def of_all(self, texts: list[str]) -> list[list[str]]:
        """The new words of all the texts go to the model together."""
        found: list[list[str]] = []
        waiting = []
        for index, text in enumerate(texts):
            try:
                found.append(self._look_up(text))
            except KeyError:
                found.append([])
                waiting.append(index)
        if waiting:
            self.runs.add_words_of(set(chain.from_iterable(texts[i].split() for i in waiting)))
            for index in waiting:
                found[index] = self._look_up(texts[index])
        return found

    def _look_up(self, text: str) -> list[str]:
        if not isinstance(text, str):
            raise DistmorphError(f"Expected a text, not {type(text).__name__}: {text!r:.60}")
        return list(chain.from_iterable(map(self.runs.__getitem__, text.split())))


class TermFinders:
    """A model's finders for the last few lists of protected words. They share their words."""

    def __init__(self, model: Analyser) -> None:
        words = cache(lambda: WordTerms(model))
        self._finder = lru_cache(MOST_FINDERS)(lambda protected: TermFinder(words(), protected))

    def __call__(self, protected: Iterable[str] | None) -> TermFinder:
        if protected is None:
            return self._finder(())
        if not isinstance(protected, Iterable):
            raise DistmorphError(f"Expected a list of protected words, not {protected!r:.60}.")
        return self._finder((protected,) if isinstance(protected, str) else tuple(protected))


def _token_pattern(symbols: list[str], protected: set[str]) -> regex.Pattern[str]:
    """Runs of letters and digits. A protected word, such as `c++`, may hold other signs too."""
    signs = [regex.escape(form.lower()) for form in normal_forms(symbols) if not form.isalpha()]
    letter = f"(?:{'|'.join([*signs, LETTER])})"
    token = rf"(?!\p{{M}}){letter}+(?:[{JOINERS}]{letter}+)*"
    with_signs = [word for word in protected if not regex.fullmatch(token, word)]
    if not with_signs:
        return regex.compile(token)
    return regex.compile(rf"\L<words>(?!{LETTER})|{token}", words=with_signs)
