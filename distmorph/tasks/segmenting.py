"""What `segment` prints: a line for each word, a sheet with more columns, or marked text."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING

from distmorph.analysis.analyser import Analyser
from distmorph.analysis.columns import Column, fill_column, segmentation_lines
from distmorph.base import DistmorphError, log
from distmorph.formats.corpora import json_records, text_column
from distmorph.formats.field import toolbox
from distmorph.formats.files.folders import is_folder
from distmorph.formats.files.text_file import tidy_text
from distmorph.formats.lists import word_table
from distmorph.formats.output import CSV_START, csv_rows, ranked_lines
from distmorph.formats.protocol import Document, Format
from distmorph.formats.registry import recognise
from distmorph.formats.tables.formulas import has_formula_guard, remove_formula_guard
from distmorph.formats.tables.records import read_records
from distmorph.formats.tables.table import column_of, pad_row
from distmorph.tasks.segment_input import read_words_to_segment
from distmorph.words.letters import PHONEME_END

if TYPE_CHECKING:
    from distmorph.analysis.texts import TextRewriter


def word_output(
    model: Analyser, document: Document, columns: list[Column], nbest: int | None
) -> Iterator[bytes]:
    for words in read_words_to_segment(document):
        if nbest is None:
            yield from segmentation_lines(model, words, columns)
        elif len(words):
            yield ranked_lines(model.rank(words, nbest))


def sheet_output(
    model: Analyser, document: Document, columns: Mapping[str, Column]
) -> Iterator[bytes]:
    """The sheet as it came, as CSV, with these columns added on the right."""
    document.file.wait_for_start()
    document = Document(document.file, document.settings)
    if recognise(document) is not word_table.FORMAT and not document.table.has_tabs:
        raise DistmorphError(
            f"--keep-columns is for a table of words, and {document.name} is none."
        )
    table, word = document.table, word_table.find_words(document)
    records = read_records(table)
    rows = records.preamble + records.body
    if has_formula_guard(
        "\n".join(map("\t".join, rows)),
        document.file,
        table.dialect.delimiter,
        document.settings.formula_guard,
    ):
        for row in rows:
            row[:] = map(remove_formula_guard, row)
    cells = [tidy_text(cell).split() for cell in column_of(records.body, word)]
    if document.settings.phonemes:
        cells = [[PHONEME_END.join(cell)] if cell else [] for cell in cells]
    distinct = list(dict.fromkeys(chain.from_iterable(cells)))
    width = max(map(len, rows))
    for row in records.preamble[-1:] * bool(table.header) + records.body:
        row[:] = pad_row(row, width) if any(row) else row
    for name, column in columns.items():
        found = dict(zip(distinct, fill_column(column, model, distinct), strict=True))
        if table.header:
            records.preamble[-1].append(f"{name} (distmorph)" if name in table.header else name)
        for row, words in zip(records.body, cells, strict=True):
            row += [" ".join(map(found.__getitem__, words))] * any(row)
    document.file.tell(f"{len(distinct):,} words")
    yield CSV_START + csv_rows(rows, ";" if records.delimiter == ";" else ",")


def text_output(rewriter: "TextRewriter", document: Document) -> Iterator[bytes]:
    """Records keep their shape, and only their text is marked.

    Any other file is text as a whole.
    """
    file = document.file
    if is_folder(file.source):
        raise DistmorphError(
            f"{file.name} is a folder. For a file of results from each of its files, add --out DIR."
        )
    format = _format_of_records(document)
    if format and format.rewrite_text:
        yield from format.rewrite_text(document, rewriter.rewrite_all)
        file.tell(format.title)
    else:
        if not document.settings.protect and re.search(r"</\w+>|\{\w+\}", document.start):
            log.warning(
                "%s has tags or placeholders. To keep them whole, add --set data.protect=tags.",
                file.name,
            )
        if toolbox.recognises(document):
            log.warning("%s has several tiers, and --text marks them all.", file.name)
        for block in file.blocks():
            yield rewriter(block).encode(errors="surrogateescape")
        file.tell("running text")
    if rewriter.overlong:
        log.warning("Overlong tokens are passed through whole: %d.", rewriter.overlong)
        rewriter.overlong = 0


def _format_of_records(document: Document) -> Format | None:
    if document.settings.layout != "auto":
        return recognise(document)
    if json_records.recognises(document):
        return json_records.FORMAT
    is_told = document.table.has_tabs and (document.settings.columns or document.settings.field)
    has_records = is_told or document.file.sheet or text_column.recognises(document)
    return text_column.FORMAT if has_records else None
