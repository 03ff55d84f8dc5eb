"""The shape of a table, from its first lines: its header, and what its columns hold."""

import re
from collections import Counter
from statistics import median_low

import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.formats.files.lines import Lines, filled_lines
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.settings import DataSettings
from distmorph.formats.tables.contents import Contents, contents_of, is_number, mostly
from distmorph.formats.tables.delimited import (
    MAX_PREAMBLE,
    body_of,
    cells_of,
    dialect_of,
    read_as_tabs,
    sample_of,
    skip_preamble,
    to_tabs,
)
from distmorph.formats.tables.names import Title, title_of
from distmorph.words.letters import PHONEME_END
from distmorph.words.strings import STRING

HEADINGS_OF_WORDS = (Title.WORD, Title.TYPE, Title.LEMMA)


class Table:
    def __init__(self, file: TextFile, settings: DataSettings, columns: int = 2) -> None:
        self.file, self.settings, self.dialect = file, settings, dialect_of(file, columns)
        start = self._join_phonemes(to_tabs(file.preview(), self.dialect, file, is_start=True))
        self.first_lines = sample_of(start)
        body = body_of([line for _, line in self.first_lines])
        self.has_tabs = bool(self.dialect.delimiter) or mostly("\t" in line for line in body)
        # A file that is named or stored as a table may have a header, even with one column.
        self.is_a_sheet = bool(file.sheet) or file.is_named(".csv", ".tsv")
        rows = [self.split(line) for _, line in self.first_lines]
        self.width = self._width_of(rows[len(rows) - len(body) :])
        self.preamble = self.first_lines[: self._count_preamble(rows)]
        self.sample = rows[len(self.preamble) :]
        last = rows[len(self.preamble) - 1] if self.preamble else []
        self.header = last if len(last) >= min(self.width, 2) else []
        if len(self.header) == self.width - 1 and self.dialect.is_all_quoted:
            self.header = ["", *self.header]  # R gives its rows' names no header
        self.width = max(self.width, len(self.header) * self.has_tabs)
        self.columns = [column_of(self.sample, index) for index in range(self.width)]
        self.contents = list(map(contents_of, self.columns))
        self.titles = [title_of(cell) for cell in pad_row(self.header, self.width)]

    def split(self, line: str) -> list[str]:
        return cells_of(line) if self.has_tabs else line.split()

    def is_even(self) -> bool:
        """Whether nearly all rows have the same number of cells, as prose with commas has not."""
        lines = [line for _, line in self.first_lines[len(self.preamble) :]]
        widths = Counter(line.count("\t") for line in lines)
        return max(widths.values(), default=0) >= 0.9 * len(lines)

    def name_of_column(self, index: int) -> str:
        """As `data.columns` takes it."""
        is_named = index < len(self.header) and self.header.count(self.header[index]) == 1
        is_plain = is_named and re.fullmatch(r"[^\W\d]\w*", self.header[index])
        return self.header[index] if is_plain else str(index + 1)

    def find_column(self, column: int | str) -> int:
        if isinstance(column, int) and column <= self.width:
            return column - 1
        for names in (self.header, [name.lower() for name in self.header]):
            if str(column) in names:
                return names.index(str(column))
        has = f"Its header: {self.header}" if self.header else f"It has {self.width}, and no header"
        raise DistmorphError(f"data.columns: {self.file.name} has no column {column!r}. {has}.")

    def read_lines(self) -> Lines:
        """All the rows below the header, with tabs between their cells if `has_tabs`."""
        text = self._join_phonemes(
            read_as_tabs(self.file, self.dialect, self.settings.formula_guard)
        )
        lines = filled_lines(self.file.name, skip_preamble(self.preamble, text, self.file))
        if len(lines.text) == 0:
            reason = "has a header and no rows" if self.preamble else "is empty"
            raise DistmorphError(f"{self.file.name} {reason}: it holds no words.")
        return lines

    def _join_phonemes(self, text: str) -> str:
        if not self.settings.phonemes:
            return text
        if "\t" not in text and self.settings.layout != "words":
            text = re.sub(r"(?m)^ *(\d+) +", r"\1\t", re.sub(r"(?m) +(\d+) *$", r"\t\1", text))
        return re.sub(r"(?<=\S) +(?=\S)", PHONEME_END, text)

    def _width_of(self, body: list[list[str]]) -> int:
        widths = sorted(map(len, body)) or [1]
        # A last column may be empty in most rows. Between spaces, a longer row is a phrase.
        return widths[len(widths) * 3 // 4] if self.has_tabs else median_low(widths)

    def _count_preamble(self, rows: list[list[str]]) -> int:
        """The lines of titles, comments and the header."""
        if self.file.sheet and self.file.sheet.parquet:
            return 1
        below = body_of(rows) if len(rows) > 3 else rows[-1:] + rows[1:]
        numeric = [
            index
            for index in range(self.width if self.width > 1 else 0)
            if contents_of(column_of(below, index)) is Contents.NUMBERS
        ]
        for count, row in enumerate(rows[: MAX_PREAMBLE + 1]):
            is_whole = len(row) >= min(self.width, 2) and not self._is_comment(row)
            if len(row) < self.width and self._is_above_a_header(rows[count + 1 :], numeric):
                continue
            if is_whole and self._is_header(row, rows[count + 1 :], numeric, count):
                if not self._is_header_too(rows[count + 1 :], numeric):
                    return count + 1
            elif not self._is_title(row, rows[count + 1 :], numeric):
                return count
        return 0

    def _is_comment(self, row: list[str]) -> bool:
        is_one_text = len(row) == 1 or not self.has_tabs
        return (
            is_one_text
            and row[0].startswith("#")
            and len(" ".join(row).split()) > 1
            and not (len(row) == 2 and is_number(row[1]))
        )

    def _is_above_a_header(self, below: list[list[str]], numeric: list[int]) -> bool:
        return bool(numeric) and any(
            len(row) >= self.width
            and self._lacks_numbers(row, numeric)
            and mostly(map(title_of, row))
            for row in below[:MAX_PREAMBLE]
        )

    def _is_header_too(self, rows: list[list[str]], numeric: list[int]) -> bool:
        """Whether the next row is a header, under a title of several cells."""
        return (
            bool(rows and numeric)
            and self._lacks_numbers(rows[0], numeric)
            and mostly(map(title_of, rows[0]), 0.6)
        )

    def _is_title(self, row: list[str], below: list[list[str]], numeric: list[int]) -> bool:
        if self._is_comment(row):
            return True
        if self.width == 1:
            is_above_a_header = below and self.is_a_sheet and title_of(below[0][0]) is Title.WORD
            return bool(is_above_a_header) and " " in " ".join(row)
        if not self.has_tabs:
            return bool(numeric) and len(row) != self.width and self._lacks_numbers(row, numeric)
        cells = [cell for cell in row if cell]
        # One word alone may be a row that lacks its other cells.
        is_above_a_header = any(mostly(map(title_of, own)) for own in below[:3] if len(own) > 1)
        return len(cells) == 1 and (
            " " in cells[0] or is_above_a_header or bool(numeric and cells[0].istitle())
        )

    def _lacks_numbers(self, row: list[str], numeric: list[int]) -> bool:
        return not any(is_number(cell) for index, cell in enumerate(row) if index in numeric)

    def _is_header(
        self, row: list[str], below: list[list[str]], numeric: list[int], number: int
    ) -> bool:
        named = [*self.settings.columns, self.settings.field, self.settings.morph_field]
        if any(name in row for name in named if isinstance(name, str)):
            return True
        if self.width == 1:  # in a plain list, `word` on the first line is a word
            title = title_of(" ".join(row)) if len(row) == 1 or self.is_a_sheet else None
            is_marked = self.is_a_sheet or number > 0
            return is_marked and title in (*HEADINGS_OF_WORDS, Title.TEXT, Title.LANGUAGE)
        if not self.has_tabs and len(row) != self.width:
            return False
        if numeric:
            cells = pad_row(row, self.width)
            are_titles = [cells[index] and not is_number(cells[index]) for index in numeric]
            if any(are_titles):
                return self._lacks_numbers(row, numeric) or mostly(map(title_of, row))
            # Pandas leaves the header of its index empty.
            return (
                self._lacks_numbers(row, numeric)
                and mostly(map(title_of, filter(None, row)), 1)
                and not cells[0]
            )
        return self.has_tabs and _is_a_row_of_titles(row, below)


def _is_a_row_of_titles(row: list[str], below: list[list[str]]) -> bool:
    """With no numbers to go by, a header has known titles, or is unlike the rows below it."""
    columns = [column_of(below, index) for index in range(len(row))]
    kinds = list(map(contents_of, columns))
    for cell, column, contents in zip(row, columns, kinds, strict=True):
        if contents is Contents.IDS and cell:
            return not re.search(r"\d|[-_:/.#]\w", cell) or title_of(cell) is not None
        if contents is Contents.TAGS and cell in column:
            return False
    titles = [title_of(cell) for cell in row if cell]
    has_own_title = any(title in (*HEADINGS_OF_WORDS, Title.TEXT, Title.GLOSS) for title in titles)
    has_own_capitals = all(
        cell[0].isupper() and not mostly((own.istitle() for own in column if own), 0.3)
        for cell, column, contents in zip(row, columns, kinds, strict=True)
        if cell and not (contents is Contents.TAGS and cell.istitle())
    )
    is_odd = has_own_capitals and (any(titles) or len(below) > 2) and not "".join(row).isupper()
    return has_own_title or mostly(titles, 0.6) or is_odd


def column_of(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def pad_row(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))


def cells_in(lines: Lines, *indices: int) -> list[pa.Array]:
    """These columns of tab-separated lines. A short row has empty cells."""
    fields = pc.split_pattern(lines.text, "\t")
    if pc.min(pc.list_value_length(fields)).as_py() <= max(indices):
        padding = pa.scalar("\t" * max(indices), STRING)
        padded = pc.binary_join_element_wise(lines.text, padding, pa.scalar("", STRING))
        fields = pc.split_pattern(padded, "\t")
    return [pc.utf8_trim_whitespace(pc.list_element(fields, index)) for index in indices]
