"""Turn a file into text. Every reader starts here."""

import codecs
import gzip
import os
import shlex
import sys
import zlib
from pathlib import Path

from pyarrow import ArrowException

from distmorph.base import DistmorphError, log
from distmorph.corpus.locations import is_uri, open_location, reason_of

Source = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CONTROL_CHARACTERS = [chr(code) for code in (*range(9), *range(14, 26))]


def name_of(source: Source) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def read_text(source: Source, encoding: str | None = None) -> str:
    """The text of a file, or of standard input for `-`, with every line ending as a newline."""
    return decode_text(read_bytes(source), name_of(source), encoding)


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    data = _decompressed(data, name)
    if data.startswith(b"\x80") and b"morfessor" in data[:100]:
        raise DistmorphError(
            f"{name} is a pickled Morfessor model, which is not safe to open. If you trust it, "
            f"convert it with: morfessor -l {shlex.quote(name)} -S model.segm"
        )
    encoding = encoding or next((e for mark, e in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    problem = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = f"{name}, line {line}: not valid {encoding or 'UTF-8'}"
        if encoding:
            raise DistmorphError(f"{problem}. Name the right encoding in data.encoding.") from None
        text = data.decode("latin-1")
    except LookupError:
        raise DistmorphError(f"{encoding!r} is not a known text encoding.") from None
    if any(character in text for character in CONTROL_CHARACTERS):
        raise DistmorphError(
            f"{name} is a binary file, not text. If it is UTF-16, set data.encoding=utf-16-le."
        )
    if problem:
        log.warning("%s, so the file is read as Latin-1. data.encoding overrides this.", problem)
    # Files that were joined have a mark at each seam. Ctrl-Z ends a DOS file.
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(source: Source) -> bytes:
    try:
        if not is_uri(source):  # by Python, which also reads pipes
            return (
                sys.stdin.buffer.read() if source == "-" else Path(source).expanduser().read_bytes()
            )
        files, path = open_location(source)
        with files.open_input_stream(path, compression=None) as file:
            return file.read()
    except (OSError, ArrowException) as error:
        raise DistmorphError(f"Cannot read {name_of(source)}: {reason_of(error)}.") from None


def require_readable(source: Source) -> None:
    files, path = open_location(source)
    if source == "-" or not files.get_file_info(path).is_file:
        raise DistmorphError(f"Cannot read {name_of(source)}: there is no such file.")


def _decompressed(data: bytes, name: str) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise DistmorphError(f"{name} is a damaged gzip file: {error}.") from None
