"""UniMorph tables, `lemma<TAB>form<TAB>features`, and lists of lemmas."""

import re

from distmorph.base import DistmorphError
from distmorph.formats.files.delimited import (
    MAX_PREAMBLE,
    cells_of,
    preamble_of,
    read_as_tabs,
    sample_of,
    skip_preamble,
)
from distmorph.formats.files.streams import Source
from distmorph.formats.files.text_file import TextFile
from distmorph.words.cells import MAX_FORM, Row, slot_of

NAMES = [
    re.compile(names, re.IGNORECASE)
    for names in ("lemmas?|lexeme", "(inflected.|word.?)?forms?|word", "feat(ure)?s|tags?|slot|msd")
]


def read_tables(source: Source, encoding: str | None = None) -> list[Row]:
    """Other columns are ignored."""
    file, rows = TextFile(source, encoding), []
    text = read_as_tabs(file, columns=3)
    preamble = _preamble(text) or preamble_of(text, lambda line: len(cells_of(line)) > 1)
    lines = _lines(file, skip_preamble(preamble, text, file))
    order = _order(cells_of(preamble[-1][1]) if preamble else [], [fields for _, fields in lines])
    for number, fields in lines:
        row = Row(*(fields[i] for i in order)) if len(fields) > max(order) else Row("", "", "")
        if not row.lemma or not slot_of(row.features):
            raise DistmorphError(
                f"{file.name}, line {number}: expected `lemma<TAB>form<TAB>features`: "
                f"{fields!r:.80}."
            )
        rows.append(row)
    if not any(row.form for row in rows):
        raise DistmorphError(f"{file.name} holds no forms.")
    file.tell(f"{len(rows):,} forms")
    return rows


def read_lemmas(source: Source, encoding: str | None = None) -> list[Row]:
    """A lemma a line. A last column may name its part of speech, or one slot."""
    file, rows = TextFile(source, encoding), []
    text = read_as_tabs(file)
    is_table = file.is_spreadsheet or "\t" in text or file.name.endswith(".csv")
    for number, fields in _lines(file, skip_preamble(_preamble(text) * is_table, text, file)):
        if len(fields) > 3 or not fields[0]:
            raise DistmorphError(
                f"{file.name}, line {number}: expected `lemma` or `lemma<TAB>features`."
            )
        rows.append(Row(fields[0], "", fields[-1] if len(fields) > 1 else ""))
    return rows


def _lines(file: TextFile, text: str) -> list[tuple[int, list[str]]]:
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        fields = [" ".join(field.split()) for field in cells_of(line)]
        if max(map(len, fields[:2])) > MAX_FORM:
            raise DistmorphError(f"{file.name}, line {number}: over {MAX_FORM} letters.")
        if any(fields):
            lines.append((number, fields))
    return lines


def _preamble(text: str) -> list[tuple[int, str]]:
    """Up to a header that names the lemmas' column."""
    lines = sample_of(text)[:MAX_PREAMBLE]
    headers = (i for i, (_, x) in enumerate(lines, 1) if any(map(NAMES[0].fullmatch, cells_of(x))))
    return lines[: next(headers, 0)]


def _order(header: list[str], rows: list[list[str]]) -> list[int]:
    """The columns of the lemma, the form and the features."""
    named = [next((i for i, x in enumerate(header) if name.fullmatch(x)), -1) for name in NAMES]
    if -1 not in named:
        return named
    columns = list(zip(*(row[:3] for row in rows if len(row) >= 3), strict=True)) or [()] * 3
    features = max((2, 1, 0), key=lambda i: sum(";" in cell for cell in columns[i]))
    lemma, form = (i for i in range(3) if i != features)
    is_swapped = 2 * len(set(columns[form])) < len(set(columns[lemma])) and all(columns[form])
    return [form, lemma, features] if is_swapped else [lemma, form, features]
