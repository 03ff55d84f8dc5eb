"""Decide from a list's first lines which column holds the words, and which the counts."""

import re
from typing import NamedTuple

from distmorph.base import DistmorphError
from distmorph.formats.files.counts import NUMBER
from distmorph.formats.files.delimited import body_of, cells_of, preamble_of, sample_of
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists.analysis_table import spells
from distmorph.formats.settings import DataSettings

WORD_NAMES = re.compile(r"(words?|word.?forms?|forms?|tokens?|types?|terms?|lemmas?)", re.I)
COUNT_NAMES = re.compile(r"(n|f|counts?|freq|frequency|occurrences|tokens)", re.I)
INDEX_NAMES = re.compile(r"(|#|id|no\.?|nr\.?|rank|index|__index_level_0__)", re.I)


class Columns(NamedTuple):
    word: int
    tokens: int | None
    has_tabs: bool  # else white space separates them
    preamble: list[tuple[int, str]]


def columns_of(text: str, file: TextFile, settings: DataSettings) -> Columns:
    lines = [line for _, line in sample_of(text)]
    body = body_of(lines)
    has_tabs = file.is_spreadsheet or _mostly(["\t" in line for line in body])
    split = cells_of if has_tabs else str.split
    rows = [split(line) for line in body]
    width = sorted(map(len, rows))[(len(rows) - 1) // 2] if rows else 1
    cells = [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]
    numeric = [
        i for i, own in enumerate(cells) if width > 1 and _mostly(list(map(_is_number, own)))
    ]

    def is_data(line: str) -> bool:
        row = split(line)
        if numeric:
            fits = len(row) > numeric[-1] and (has_tabs or len(row) == width)
            return fits and all(_is_number(row[i]) for i in numeric)
        is_title = len(row) < min(width, 2) or (len(row) > width and not has_tabs)
        return not is_title and not _is_header(row, line != lines[0] or width > 1, file, settings)

    preamble = preamble_of(text, is_data)
    named = [i for i, (_, x) in enumerate(preamble, 1) if any(map(WORD_NAMES.fullmatch, split(x)))]
    preamble = preamble[: named[-1]] if named and has_tabs else preamble  # a bad row is no title
    header = split(preamble[-1][1]) if preamble else []
    if settings.columns:
        word, *count = (_find_column(column, header, file.name) for column in settings.columns)
        return Columns(word, count[0] if count else None, has_tabs, preamble)
    if settings.layout in ("count-word", "word-count") and width <= 2:
        word = int(settings.layout == "count-word")
        return Columns(word, 1 - word, has_tabs, preamble)
    _refuse_annotations(rows, has_tabs, file.name)
    word = _word_column(cells, numeric, header, file.name)
    counts = [] if settings.layout == "words" else [i for i in numeric if i != word]
    return Columns(word, _count_column(cells, counts, header, file.name), has_tabs, preamble)


def _mostly(facts: list[bool]) -> bool:
    return sum(facts) >= max(len(facts) / 2, 1)


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell))


def _is_header(row: list[str], is_likely: bool, file: TextFile, settings: DataSettings) -> bool:
    """In a plain list of words, `word` on the first line is a word."""
    is_table = is_likely or file.is_spreadsheet or re.search(r"\.[ct]sv\b", file.name, re.I)
    is_named = any(name in row for name in settings.columns if isinstance(name, str))
    is_known = any(map(WORD_NAMES.fullmatch, row)) and bool(is_table)
    return is_named or is_known or (file.notes[-1:] == ["Parquet"] and not is_likely)


def _find_column(column: int | str, header: list[str], name: str) -> int:
    if isinstance(column, int):
        return column - 1
    if column not in header:
        raise DistmorphError(
            f"data.columns: {name} has no column {column!r}. Its header: {header}."
        )
    return header.index(column)


def _refuse_annotations(rows: list[list[str]], has_tabs: bool, name: str) -> None:
    pairs = [row[:2] if has_tabs else [row[0], " ".join(row[1:])] for row in rows if row[1:]]
    split = [
        pair for pair in pairs if not _is_number(pair[0]) and (spells(*pair) or spells(*pair[::-1]))
    ]
    if len(split) > len(rows) / 2 and any(first != second for first, second in split):
        raise DistmorphError(
            f"{name} holds analysed words, not a word list. Give it as data.annotations to learn "
            "from it, or as --gold. To take only its words, set data.columns=[1]."
        )


def _word_column(cells: list[list[str]], numeric: list[int], header: list[str], name: str) -> int:
    named = [i for i, title in enumerate(header[: len(cells)]) if WORD_NAMES.fullmatch(title)]
    texts = [i for i, own in enumerate(cells) if i not in numeric and any(own)]
    if len(cells) > 1 and not named and not texts:
        raise DistmorphError(
            f"{name}: every column holds numbers. Say which is the count with "
            "data.layout=count-word or data.layout=word-count."
        )
    likely = sorted((i for i in named if i in texts), key=lambda i: "lemma" in header[i].lower())
    return (likely or texts or named or [0])[0]


def _count_column(
    cells: list[list[str]], numeric: list[int], header: list[str], name: str
) -> int | None:
    titles = dict(enumerate(header))
    named = [i for i in numeric if COUNT_NAMES.fullmatch(titles.get(i, ""))]
    counts = named or [i for i in numeric if not INDEX_NAMES.fullmatch(titles.get(i, "?"))]
    if len(counts) > 1:
        counts = [i for i in counts if not _is_a_numbering(cells[i])]
    if len(counts) > 1:
        raise DistmorphError(
            f"{name}: columns {counts[0] + 1} and {counts[1] + 1} could both be the counts. "
            f"Name the words' column and theirs, as in data.columns=[1,{counts[-1] + 1}]."
        )
    return counts[0] if counts else None


def _is_a_numbering(cells: list[str]) -> bool:
    first = int(cells[0]) if re.fullmatch("[0-9]{1,9}", cells[0]) else 0
    return cells == [str(first + step) for step in range(len(cells))]
