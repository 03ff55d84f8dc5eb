"""Parse word lists: words alone or with their counts, in any columns."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.formats.files.counts import parse_counts
from distmorph.formats.files.delimited import read_as_tabs, skip_preamble
from distmorph.formats.files.lines import Lines, matches
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists.columns import Columns, columns_of
from distmorph.formats.protocol import Format
from distmorph.formats.settings import DataSettings
from distmorph.words.letters import PHONEME_END
from distmorph.words.strings import STRING, lengths_of, lines_of
from distmorph.words.word_list import WordList, add_up


def parse_list(file: TextFile, settings: DataSettings) -> tuple[pa.Array, np.ndarray]:
    """The word and the count of each row."""
    text = _text_of(file, settings)
    return _rows(text, file, columns_of(text, file, settings))


def parse_words(file: TextFile, phonemes: bool = False) -> pa.Array:
    """One entry for each line, blank ones included, or for each row of a table."""
    settings = DataSettings(phonemes=phonemes, layout="words")
    text = _text_of(file, settings)
    columns = columns_of(text, file, settings)
    if not (columns.has_tabs or phonemes):
        columns = columns_of(text, file, DataSettings())  # there may be counts, after spaces
    is_table = columns.has_tabs or columns.tokens is not None or columns.preamble[1:]
    if is_table or re.search(r"\.[ct]sv\b", file.name):
        return _rows(text, file, columns)[0] if text.strip() else pa.array([], STRING)
    words = lines_of(text.removesuffix("\n"))[: None if text else 0]
    widths = pc.list_value_length(pc.utf8_split_whitespace(words)).to_numpy()
    lines = Lines(file.name, words, np.arange(1, len(words) + 1))
    lines.require(widths == 1, "expected one word (for running text, add --text)")
    return words


def _text_of(file: TextFile, settings: DataSettings) -> str:
    text = read_as_tabs(file)
    if not settings.phonemes:
        return text
    if "\t" not in text and settings.layout != "words":
        text = re.sub(r"(?m)^ *(\d+) +", r"\1\t", re.sub(r"(?m) +(\d+) *$", r"\t\1", text))
    return re.sub(r"(?<=\S) +(?=\S)", PHONEME_END, text)


def _rows(text: str, file: TextFile, columns: Columns) -> tuple[pa.Array, np.ndarray]:
    every_line = pc.split_pattern(
        pa.array([skip_preamble(columns.preamble, text, file)], STRING), "\n"
    )
    lines = Lines(file.name, every_line.flatten(), np.arange(1, len(every_line.flatten()) + 1))
    lines = lines.only(lengths_of(pc.utf8_trim_whitespace(lines.text)) > 0)
    if len(lines.text) == 0:
        raise DistmorphError(f"{file.name} is empty: it holds no words.")
    width = 1 + max(columns.word, columns.tokens or 0)
    if columns.has_tabs:
        fields = pc.split_pattern(lines.text, "\t")
        lines.require(pc.list_value_length(fields).to_numpy() >= width, f"expected {width} columns")
    else:
        fields = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines.text))
        lines.require(pc.list_value_length(fields).to_numpy() == width, _describe_expected(columns))

    def column(index: int) -> pa.Array:
        return pc.utf8_trim_whitespace(pc.list_element(fields, index))

    words, counts = column(columns.word), np.ones(len(fields), np.int64)
    if columns.tokens is not None:
        counts = parse_counts(lines, column(columns.tokens))
        file.notes.append(f"counts in column {columns.tokens + 1}")
        if columns.preamble and len(counts) > 3 and 0 < counts[-1] == counts[:-1].sum():
            file.notes.append(f"skipping the total on line {lines.numbers[-1]}")
            words, counts = words[:-1], counts[:-1]
    elif (columns.has_tabs and not file.is_spreadsheet) or columns.word:
        file.notes.append(f"words in column {columns.word + 1}")
    return _single_words(words, counts, lines) if columns.has_tabs else (words, counts)


def _describe_expected(columns: Columns) -> str:
    if columns.tokens is None:
        return "expected one word, or a word and a numeric count (or data.layout=text)"
    return "expected `count word`" if columns.tokens < columns.word else "expected `word count`"


def _single_words(words: pa.Array, counts: np.ndarray, lines: Lines) -> tuple[pa.Array, np.ndarray]:
    """A cell may hold a phrase, or nothing."""
    lists = pc.utf8_split_whitespace(words)
    is_phrase, is_filled = pc.list_value_length(lists).to_numpy() > 1, matches(words, ".")
    for odd, problem in (
        (is_phrase, "hold several words, which count apart (for phonemes, set data.phonemes)"),
        (~is_filled, "hold no word, and are skipped"),
    ):
        if odd.any():
            first = lines.numbers[odd.argmax()]
            log.warning("%s: %d rows, from line %d on, %s.", lines.name, odd.sum(), first, problem)
    if not is_filled.any():
        raise DistmorphError(f"{lines.name} is empty: it holds no words.")
    rows = pc.list_parent_indices(lists).to_numpy()
    return lists.flatten().filter(is_filled[rows]), counts[rows[is_filled[rows]]]


def read_words(file: TextFile, settings: DataSettings) -> WordList:
    return add_up(*parse_list(file, settings))


FORMAT = Format(("words", "count-word", "word-count"), "a list", lambda *_: True, read_words)
