"""A list of words that are already cut, and stand alone: `un|kind|ness`, `un-kind` or `un kind`."""

from collections.abc import Iterator
from statistics import fmean

from distmorph.base import log
from distmorph.formats.files.lines import filled_lines
from distmorph.formats.files.problems import first_words
from distmorph.formats.protocol import Document, Format, GivenAnalysis
from distmorph.formats.tables.choosing import word_candidates
from distmorph.formats.tables.contents import is_number
from distmorph.formats.tables.delimited import SAMPLE_LINES
from distmorph.formats.tables.table import cells_in
from distmorph.words.word_list import WordList, word_list_of

SEPARATORS = ("@@", "|", "·", "+", "-", "=", "/", " ")


def recognises(document: Document) -> bool:
    """Only bars could be a table's too.

    The other signs may be letters, which `checks.py` warns of.
    """
    table = document.table
    if table.dialect.delimiter != "|" or any(table.titles) or document.settings.columns:
        return False
    later = [cell for row in table.sample for cell in row[1:]]
    is_plain = all(
        cell and not is_number(cell) and " " not in cell and not cell.isupper() for cell in later
    )
    return bool(later) and is_plain and (not table.is_even() or fmean(map(len, later)) <= 3)


def separator_of(lines: list[str]) -> str | None:
    """The sign that stands inside most of the lines."""
    counts = {sign: sum(sign in line.strip()[1:-1] for line in lines) for sign in SEPARATORS}
    best = max(SEPARATORS, key=lambda sign: counts[sign] * (0.5 if sign == " " else 1))
    return best if counts[best] else None


def read_analyses(document: Document) -> Iterator[GivenAnalysis]:
    table = document.table
    if table.dialect.delimiter in (None, "|"):
        lines = filled_lines(document.name, document.file.text())
        cells = lines.text.to_pylist()
    else:  # other columns, such as glosses, stand beside them
        lines = table.read_lines()
        cells = cells_in(lines, next(iter(word_candidates(table)), 0))[0].to_pylist()
    separator = separator_of(cells[:SAMPLE_LINES]) or " "
    for number, cell in zip(lines.numbers, cells, strict=True):
        if morphs := cell.replace(separator, " ").split():
            yield GivenAnalysis(f"line {number}", "".join(morphs), " ".join(morphs))


def read_words(document: Document) -> WordList:
    words = [analysis.word for analysis in read_analyses(document)]
    if document.settings.layout == "auto":
        log.warning(
            "%s: the bars are taken for boundaries, which gives %s. If they separate columns, set "
            "data.columns=1 (%s).",
            document.name,
            first_words(words),
            first_words(document.table.columns[0]),
        )
    return word_list_of(words)


FORMAT = Format(("segmented",), "segmented words", recognises, read_words, read_analyses)
