"""Write segmented words."""

import csv
import io

import pyarrow as pa
import pyarrow.compute as pc

from distmorph.words.strings import STRING, join_lines, lengths_of

CSV_START = "\ufeff".encode()  # or Excel would assume a code page
TAB, SPACE, NOTHING = (pa.scalar(text, STRING) for text in ("\t", " ", ""))


def ranked_lines(rows: pa.Table) -> bytes:
    words, morphs, costs = (column.combine_chunks() for column in rows.columns)
    return word_lines([words, morphs, pc.round(costs, 4).cast(STRING).fill_null("")])


def word_lines(columns: list[pa.Array]) -> bytes:
    rows = pc.if_else(
        lengths_of(columns[0]) > 0, pc.binary_join_element_wise(*columns, TAB), NOTHING
    )
    return join_lines([rows])


def as_text_cell(text: str) -> str:
    """For CSV. A spreadsheet runs a cell that starts like a formula, unless an apostrophe leads."""
    return "'" + text if text.startswith(tuple("=+-@\t\r")) else text


def csv_lines(lines: bytes) -> bytes:
    """From tab-separated lines."""
    out = io.StringIO()
    rows = (line.split("\t") for line in lines.decode().split("\n")[:-1])
    csv.writer(out).writerows(map(as_text_cell, row) for row in rows)
    return out.getvalue().encode()
