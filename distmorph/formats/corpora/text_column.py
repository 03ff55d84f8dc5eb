"""A table with a text in each row: CSV, tab-separated, a workbook or Parquet."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.formats.corpora.counting import count_text
from distmorph.formats.files.problems import report_odd_rows
from distmorph.formats.protocol import Document, Format, Rewrite
from distmorph.formats.tables.choosing import choose_word_column, word_candidates
from distmorph.formats.tables.contents import Contents, mostly
from distmorph.formats.tables.names import Title
from distmorph.formats.tables.records import read_records
from distmorph.formats.tables.table import Table, cells_in
from distmorph.words.word_list import WordList

ROWS = 2000  # that are worked on at a time


def recognises(document: Document) -> bool:
    table = document.table
    if document.settings.phonemes or not (table.has_tabs or (table.is_a_sheet and table.header)):
        return False
    has_titles = any(table.titles)
    is_surely_a_table = table.is_a_sheet or has_titles or table.dialect.delimiter == "\t"
    has_ids = table.contents[0] in (Contents.IDS, Contents.NUMBERS)
    if not (is_surely_a_table or has_ids) or not (table.is_even() or has_titles):
        return False
    candidates = word_candidates(table)
    if not candidates:
        return False
    column = candidates[0]
    is_text = table.titles[column] is Title.TEXT and mostly(
        (" " in x for x in table.columns[column]), 0.3
    )
    return (
        is_text
        or table.contents[column] is Contents.SENTENCES
        or (not table.sample and table.titles[column] is Title.TEXT)
    )


def read_words(document: Document) -> WordList:
    table = document.table
    column, lines = choose_word_column(table), table.read_lines()
    document.file.notes.append(f"text in column {table.name_of_column(column)}")
    if table.width == 1:
        texts = lines.text
    else:
        (texts,) = cells_in(lines, column)
        is_long = (
            pc.count_substring(pc.utf8_rtrim_whitespace(lines.text), "\t").to_numpy() >= table.width
        )
        odd = lines.odd(is_long, "more cells than the header", "some text may be left out")
        report_odd_rows(document.name, [odd], len(texts))
    blocks = (
        "\n".join(texts[first : first + ROWS].to_pylist()) for first in range(0, len(texts), ROWS)
    )
    return count_text(blocks, document)


def rewrite_text(document: Document, rewrite: Rewrite) -> Iterator[bytes]:
    document.file.wait_for_start()
    table, sheet = Table(document.file, document.settings), document.file.sheet
    column = choose_word_column(table)
    document.file.notes.append(f"text in column {table.name_of_column(column)}")
    if sheet and sheet.parquet:
        yield _rewrite_parquet(sheet.parquet, table.header[column], rewrite)
        return
    records = read_records(table)
    rows = [row for row in records.body if column < len(row)]
    for first in range(0, len(rows), ROWS):
        batch = rows[first : first + ROWS]
        for row, text in zip(batch, rewrite([row[column] for row in batch]), strict=True):
            row[column] = text
    yield records.encode()


def _rewrite_parquet(data: bytes, name: str, rewrite: Rewrite) -> bytes:
    from pyarrow import parquet

    table, out = parquet.read_table(pa.BufferReader(data)), pa.BufferOutputStream()
    field, texts = table.schema.field(name), table[name].to_pylist()
    if pa.types.is_nested(field.type):
        raise DistmorphError(f"The column {name!r} holds lists, and only text can be marked.")
    marked = iter(rewrite([text for text in texts if text is not None]))
    column = pa.array([text if text is None else next(marked) for text in texts], field.type)
    parquet.write_table(table.set_column(table.schema.get_field_index(name), field, column), out)
    return out.getvalue().to_pybytes()


FORMAT = Format(
    ("text-column",), "a table of texts", recognises, read_words, rewrite_text=rewrite_text
)
