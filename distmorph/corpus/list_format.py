"""Parse word lists: `count word`, `word count`, or one word a line."""

from typing import NamedTuple, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.corpus.strings import lengths_of, lines_of

MAX_COUNT = 10**15 - 1
COUNT = r"^[0-9]{1,15}$"
NUMBER = r"^[-+]?[0-9][0-9.,e+-]*$"
EXPECTED = {"words": "one word", "count-word": "`count word`", "word-count": "`word count`"}


class Lines(NamedTuple):
    """The lines of a file that are not blank."""

    name: str
    text: pa.Array
    numbers: np.ndarray

    def refuse(self, index: int, problem: str) -> NoReturn:
        line = self.text[index].as_py()
        shown = line if len(line) <= 60 else line[:57] + "..."
        raise DistmorphError(f"{self.name}, line {self.numbers[index]}: {problem}: {shown!r}.")

    def require(self, good: np.ndarray, problem: str) -> None:
        if not good.all():
            self.refuse(int(good.argmin()), problem)


def parse_list(text: str, name: str, layout: str) -> tuple[pa.Array, np.ndarray]:
    """The word and the count of each line."""
    every_line = lines_of(text)
    filled = np.flatnonzero(lengths_of(every_line))
    lines = Lines(name, every_line.take(filled), filled + 1)
    if len(filled) == 0:
        raise DistmorphError(f"{name} is empty: it holds no words.")
    fields = pc.utf8_split_whitespace(lines.text)
    widths = pc.list_value_length(fields).to_numpy()
    if layout == "auto":
        layout = _detect_layout(lines, fields, widths)
    lines.require(widths == (1 if layout == "words" else 2), f"expected {EXPECTED[layout]}")
    if layout == "words":
        return lines.text, np.ones(len(filled), np.int64)
    count_column = 0 if layout == "count-word" else 1
    counts = parse_counts(lines, pc.list_element(fields, count_column))
    return pc.list_element(fields, 1 - count_column), counts


def parse_words(text: str, name: str) -> pa.Array:
    """One entry for each line, blank ones included."""
    words = lines_of(text.removesuffix("\n"))[: None if text else 0]
    widths = pc.list_value_length(pc.utf8_split_whitespace(words)).to_numpy()
    Lines(name, words, np.arange(1, len(words) + 1)).require(widths == 1, "expected one word")
    return words


def matches(strings: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(strings, pattern).to_numpy(zero_copy_only=False)


def _detect_layout(lines: Lines, fields: pa.Array, widths: np.ndarray) -> str:
    if (widths == 1).mean() > 0.5:
        if matches(lines.text, r"[^0-9][,;][0-9]+$|^[0-9]+[,;][^0-9]").mean() > 0.5:
            lines.refuse(0, "separate the word from its count with a space or a tab")
        return "words"
    pairs = fields.filter(widths == 2)
    first, second = (matches(pc.list_element(pairs, i), NUMBER).sum() for i in (0, 1))
    if first == second == 0:
        lines.refuse(
            int((widths > 1).argmax()),
            "expected one word, or a word and a numeric count (or data.layout=text)",
        )
    if first == second:
        raise DistmorphError(
            f"{lines.name}: both columns hold as many numbers. Say which is the count with "
            "data.layout=count-word or data.layout=word-count."
        )
    return "count-word" if first > second else "word-count"


def parse_counts(lines: Lines, counts: pa.Array) -> np.ndarray:
    good = matches(counts, COUNT)
    if not good.all():
        count = counts[int(good.argmin())].as_py()
        if count.startswith("-") and count[1:2].isdecimal():
            lines.require(good, "the count is negative")
        lines.require(good, f"the count is not a whole number from 0 to {MAX_COUNT:,}")
    return counts.cast(pa.int64()).to_numpy()
