"""What `segment` prints: a line for each word, a sheet with more columns, or marked text."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

from distmorph.base import DistmorphError, log
from distmorph.corpora.inputs import read_words_to_segment
from distmorph.formats.corpora import json_records, running_text, text_column
from distmorph.formats.corpora.running_text import PlainTexts
from distmorph.formats.corpora.splitting import TextPart
from distmorph.formats.field import toolbox
from distmorph.formats.files.folders import is_folder
from distmorph.formats.files.problems import RowLog
from distmorph.formats.files.text_file import tidy_text
from distmorph.formats.lists import word_table
from distmorph.formats.output import CSV_START, csv_rows, ranked_lines
from distmorph.formats.protocol import Document, Format, Texts, rewrite_whole
from distmorph.formats.registry import FORMATS, recognise
from distmorph.formats.tables.contents import column_of, pad_row
from distmorph.formats.tables.formulas import has_formula_guard, remove_formula_guard
from distmorph.formats.tables.records import read_records
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.columns import Column, fill_column, segmentation_lines
from distmorph.words.letters import PHONEME_END
from distmorph.words.rewriting import Rewriter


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
    text, guard = "\n".join(map("\t".join, rows)), document.settings.formula_guard
    if has_formula_guard(text, document.file, table.dialect.delimiter, guard):
        for row in rows:
            row[:] = map(remove_formula_guard, row)
    cells = [tidy_text(cell).split() for cell in column_of(records.body, word)]
    if document.settings.phonemes:
        cells = [[PHONEME_END.join(cell)] if cell else [] for cell in cells]
    distinct = list(dict.fromkeys(chain.from_iterable(cells)))
    width = max(map(len, rows))
    for row in [records.preamble[-1], *records.body] if table.header else records.body:
        row[:] = pad_row(row, width) if any(row) else row
    for name, column in columns.items():
        found = dict(zip(distinct, fill_column(column, model, distinct), strict=True))
        if table.header:
            records.preamble[-1].append(f"{name} (distmorph)" if name in table.header else name)
        for row, words in zip(records.body, cells, strict=True):
            if any(row):
                row.append(" ".join(map(found.__getitem__, words)))
    document.file.tell(f"{len(distinct):,} words")
    yield CSV_START + csv_rows(rows, ";" if records.delimiter == ";" else ",")


class MarkedPart(NamedTuple):
    """The result for one part of a large file."""

    pieces: list[Any]
    rows: RowLog
    overlong: int  # tokens that were passed through whole


def text_output(rewriter: Rewriter, document: Document) -> Iterator[bytes]:
    """Records keep their shape, and only their text is marked.

    Any other file is text as a whole.
    """
    file = document.file
    if is_folder(file.source):
        raise DistmorphError(
            f"{file.name} is a folder. For a file of results from each of its files, add --out DIR."
        )
    if not file.parquet and file.is_empty():  # as a part of a job's output may be
        yield from rewrite_whole(PlainTexts(), file, rewriter.rewrite_all)
        return
    format = _format_to_mark(document)
    if format.rewrite_text:
        yield from format.rewrite_text(document, rewriter.rewrite_all)
    else:
        yield from rewrite_whole(PlainTexts(), file, rewriter.rewrite_all)
    file.tell(format.title)
    warn_of_overlong(rewriter.take_overlong())


def locate_texts_to_mark(document: Document) -> Texts | None:
    """Where a file has its texts, or None if it must be marked whole."""
    format = _format_to_mark(document)
    if format.rewrite_text:
        texts = format.locate_texts(document) if format.locate_texts else None
    else:
        texts = PlainTexts()
    document.file.tell(format.title)
    return texts


def mark_part(rewriter: Rewriter, job: TextPart) -> MarkedPart:
    rows = RowLog()
    pieces = list(job.texts.rewrite(job.part.open(), rewriter.rewrite_all, rows))
    return MarkedPart(pieces, rows, rewriter.take_overlong())


def warn_of_overlong(tokens: int) -> None:
    if tokens:
        log.warning("Overlong tokens are passed through whole: %d.", tokens)


def _format_to_mark(document: Document) -> Format:
    """A format that can rewrite the texts of its records, or else running text."""
    format = _format_of_records(document)
    if format and format.rewrite_text:
        return format
    name, settings = document.name, document.settings
    if settings.layout != "text":
        _refuse_syntax(document)
    if not settings.protect and re.search(r"</\w+>|\{\w+\}", document.start):
        message = "%s has tags or placeholders. To keep them whole, add --set data.protect=tags."
        log.warning(message, name)
    if toolbox.recognises(document):
        log.warning("%s has several tiers, and --text marks them all.", name)
    return running_text.FORMAT


def _refuse_syntax(document: Document) -> None:
    for format in FORMATS:
        if format.has_syntax and format.recognises(document):
            raise DistmorphError(
                f"{document.name} holds {format.title}, whose syntax --text would break. Without "
                "--text, its words are listed."
            )
    if document.start.lstrip().startswith("<?xml") and not document.settings.protect:
        raise DistmorphError(
            f"{document.name} is XML, whose tags --text would break. To keep them whole, add "
            "--set data.protect=tags."
        )


def _format_of_records(document: Document) -> Format | None:
    if document.settings.layout != "auto":
        return recognise(document)
    if json_records.recognises(document):
        return json_records.FORMAT
    is_told = document.table.has_tabs and (document.settings.columns or document.settings.field)
    has_records = is_told or document.file.has_cells or text_column.recognises(document)
    return text_column.FORMAT if has_records else None
