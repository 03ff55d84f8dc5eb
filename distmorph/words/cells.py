"""The cells of inflection tables."""

import re
from functools import cache
from typing import NamedTuple

import pyarrow as pa

from distmorph.base import Arrays
from distmorph.words.strings import STRING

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


class SeedTables(NamedTuple):
    """The example tables from which a model learns to inflect."""

    rows: list[Row]
    has_corpus: bool  # without one, the words of the run are only the forms in these rows
    is_tagged: bool  # the corpus holds nothing but the parts of speech of these rows


def row_arrays(rows: list[Row]) -> Arrays:
    return {name: pa.array([getattr(row, name) for row in rows], STRING) for name in Row._fields}


def rows_in(arrays: Arrays) -> list[Row]:
    return list(map(Row, *(arrays[name].to_pylist() for name in Row._fields)))
