"""The bytes of a file, a URI or standard input, decompressed as they are read."""

import bz2
import gzip
import io
import lzma
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa

from distmorph.base import DistmorphError
from distmorph.formats.files.locations import is_uri, open_location, reason_of

Source = str | os.PathLike[str]

BLOCK = 1 << 22
COMPRESSIONS: dict[str, tuple[tuple[bytes, ...], Callable[[Any], Any]]] = {
    "gzip": ((b"\x1f\x8b",), gzip.open),
    "bzip2": (tuple(b"BZh%d1AY" % level for level in range(1, 10)), bz2.open),
    "xz": ((b"\xfd7zXZ\0",), lzma.open),
    "zstd": ((b"\x28\xb5\x2f\xfd",), lambda file: pa.CompressedInputStream(file, "zstd")),
}
FAILURES = (OSError, EOFError, zlib.error, lzma.LZMAError, pa.ArrowException)


class Unreadable(DistmorphError):
    """The bytes of a file could not be had."""


def name_of(source: Source) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def byte_blocks(source: Source, notes: list[str], data: bytes | None = None) -> Iterator[bytes]:
    """From standard input, a block is whatever has arrived. `data` is the source, if read."""
    compression = None
    try:
        with ExitStack() as opened:
            file = _open(source, opened) if data is None else io.BufferedReader(io.BytesIO(data))
            start = file.peek(8)
            compression = next((k for k, v in COMPRESSIONS.items() if start.startswith(v[0])), None)
            read = file.read1 if source == "-" else file.read
            if compression:
                read = COMPRESSIONS[compression][1](file).read
            notes += [compression] if compression else []
            yield from iter(lambda: read(BLOCK), b"")
    except FAILURES as error:
        if compression:
            message = f"{name_of(source)} is a damaged {compression} file: {error}."
            raise DistmorphError(message) from None
        raise _unreadable(source, error) from None


def read_bytes(source: Source) -> bytes:
    """As they are stored."""
    try:
        with ExitStack() as opened:
            return _open(source, opened).read()
    except FAILURES as error:
        raise _unreadable(source, error) from None


def require_readable(source: Source) -> None:
    files, path = open_location(source)
    if source == "-" or not files.get_file_info(path).is_file:
        raise DistmorphError(f"Cannot read {name_of(source)}: there is no such file.")


def _open(source: Source, opened: ExitStack) -> Any:
    if source == "-":
        return sys.stdin.buffer
    if not is_uri(source):  # by Python, which also reads pipes
        return opened.enter_context(Path(source).expanduser().open("rb"))
    files, path = open_location(source)
    return opened.enter_context(io.BufferedReader(files.open_input_stream(path, compression=None)))


def _unreadable(source: Source, error: Exception) -> DistmorphError:
    return Unreadable(f"Cannot read {name_of(source)}: {reason_of(error)}.")


def require_path(given: object, what: str, otherwise: str) -> None:
    if not isinstance(given, str | os.PathLike):
        kind = type(given).__name__
        raise DistmorphError(f"{what} must be a file's path or {otherwise}, not a {kind}.")
