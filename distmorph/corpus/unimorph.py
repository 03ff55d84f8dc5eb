"""UniMorph tables, `lemma<TAB>form<TAB>features`, and lists of lemmas."""

import re
from functools import cache
from typing import NamedTuple

from distmorph.base import DistmorphError
from distmorph.corpus.files import Source, name_of, read_text

Slot = frozenset[str]
MAX_FORM = 200


class Row(NamedTuple):
    lemma: str
    form: str  # empty in a cell that is still to be filled
    features: str


@cache
def slot_of(features: str) -> Slot:
    """Features come in any order, between semicolons, bars, commas or spaces."""
    return frozenset(filter(None, re.split(r"[;|,\s]+", features)))


def read_tables(source: Source, encoding: str | None = None) -> list[Row]:
    """Columns after the third are ignored."""
    name, rows = name_of(source), []
    for number, fields in _lines(source, encoding):
        if len(fields) < 3 or not fields[0] or not slot_of(fields[2]):
            raise DistmorphError(
                f"{name}, line {number}: expected `lemma<TAB>form<TAB>features`: {fields!r:.80}."
            )
        rows.append(Row(*fields[:3]))
    if not any(row.form for row in rows):
        raise DistmorphError(f"{name} holds no forms.")
    return rows


def read_lemmas(source: Source, encoding: str | None = None) -> list[Row]:
    """A lemma a line. A last column may name its part of speech, or one slot."""
    rows = []
    for number, fields in _lines(source, encoding):
        if len(fields) > 3 or not fields[0]:
            raise DistmorphError(
                f"{name_of(source)}, line {number}: expected `lemma` or `lemma<TAB>features`."
            )
        rows.append(Row(fields[0], "", fields[-1] if len(fields) > 1 else ""))
    return rows


def _lines(source: Source, encoding: str | None) -> list[tuple[int, list[str]]]:
    lines = []
    for number, line in enumerate(read_text(source, encoding).split("\n"), 1):
        fields = [" ".join(field.split()) for field in line.rstrip().split("\t")]
        if max(map(len, fields[:2])) > MAX_FORM:
            raise DistmorphError(f"{name_of(source)}, line {number}: over {MAX_FORM} letters.")
        if any(fields):
            lines.append((number, fields))
    return lines
