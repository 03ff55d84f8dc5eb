"""Excel workbooks and Parquet files as tab-separated UTF-8, and zip archives of one file."""

import io
import warnings
import zipfile
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.words.strings import STRING, join_lines

PARQUET, ZIP, OLD_EXCEL = MARKS = (b"PAR1\x15", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Sheet(NamedTuple):
    """A table as it was stored, for writing it out again."""

    rows: list[list[str]]  # of a workbook
    parquet: bytes = b""


def unpack_container(
    data: bytes, name: str, limit: int, notes: list[str]
) -> tuple[bytes, Sheet | None]:
    """The text in it. A zip archive of several files is given back as it is."""
    try:
        if data.startswith(OLD_EXCEL):
            raise ValueError("it is in an old Office format. Save it as .xlsx or CSV")
        if data.startswith(PARQUET):
            return _parquet(data, limit, notes), Sheet([], data)
        return _archive(data, limit, notes)
    except Exception as error:  # these libraries raise all kinds for a damaged file
        raise DistmorphError(f"Cannot read {name}: {str(error).rstrip('.')}.") from None


def _require_size(size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(f"it unpacks to over {limit >> 30} GB")


def _parquet(data: bytes, limit: int, notes: list[str]) -> bytes:
    from pyarrow import parquet

    notes.append("Parquet")
    file, size = parquet.ParquetFile(pa.BufferReader(data)), 0
    names = [field.name for field in file.schema_arrow if _is_text(field.type)]
    parts = [("\t".join(names) + "\n").encode()]
    for batch in file.iter_batches(4096, columns=names):
        cells = (_as_text(column).fill_null("") for column in batch.columns)
        parts.append(join_lines([pc.replace_substring_regex(c, r"[\t\r\n]", " ") for c in cells]))
        _require_size(size := size + len(parts[-1]), limit)
    return b"".join(parts)


def _is_text(kind: pa.DataType) -> bool:
    """Whether a column can be shown as text. A list of strings is taken for a sentence's words."""
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        return pa.types.is_string(kind.value_type) or pa.types.is_large_string(kind.value_type)
    return not (pa.types.is_nested(kind) or pa.types.is_binary(kind))


def _as_text(column: pa.Array) -> pa.Array:
    is_list = pa.types.is_nested(column.type)
    if is_list:
        return pc.binary_join(column.cast(pa.large_list(STRING)), pa.scalar(" ", STRING))
    return column.cast(STRING)


def _archive(data: bytes, limit: int, notes: list[str]) -> tuple[bytes, Sheet | None]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    _require_size(sum(member.file_size for member in archive.infolist()), limit)
    if "xl/workbook.xml" in archive.namelist():
        with warnings.catch_warnings(action="ignore"):  # about styles
            rows = _workbook(data, notes)
        lines = ("\t".join(" ".join(cell.split()) for cell in row) for row in rows)
        return "\n".join(lines).encode(), Sheet(rows)
    files = [n for n in archive.namelist() if not (n.endswith("/") or n.startswith("__MACOSX"))]
    if {"[Content_Types].xml", "mimetype"} & set(files):
        raise ValueError("it is an office document. Save it as .xlsx, CSV or plain text")
    notes.append("zip")
    return (archive.read(files[0]) if len(files) == 1 else data), None


def _workbook(data: bytes, notes: list[str]) -> list[list[str]]:
    """The sheet with the most rows. A formula gives its value, or else its own text."""
    from openpyxl import load_workbook

    books = [load_workbook(io.BytesIO(data), read_only=True, data_only=x) for x in (True, False)]
    found = {}
    for sheets in zip(*(book.worksheets for book in books), strict=True):
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs store wrong ones
        rows = zip(*(sheet.values for sheet in sheets), strict=True)
        found[sheets[0].title] = [list(map(_cell, *row)) for row in rows]
    title = max(found, key=lambda name: sum(map(any, found[name])))
    notes.append(f"sheet {title!r}" + f" (the longest of {len(found)})" * (len(found) > 1))
    return found[title]


def _cell(value: Any, written: Any) -> str:
    value = written if value is None else value
    return "" if value is None else str(value)
