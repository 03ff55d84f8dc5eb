"""The files of a corpus, as any machine can be told of them."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import quote

from pyarrow import ArrowException, fs

from distmorph.base import DistmorphError
from distmorph.formats.files.folders import is_data
from distmorph.formats.files.locations import is_uri, join_location, open_location, reason_of
from distmorph.formats.files.streams import Source, Unreadable

# Applies a function to each file, somewhere. In the files' order it gives a call for each, which
# returns the result or raises the error.
Spread = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Callable[[], Any]]]


class CorpusFile(NamedTuple):
    location: str  # an absolute path, or a URI
    name: str  # as messages show it
    inner: str  # its path within the corpus
    size: int
    changed: int = 0  # when, in nanoseconds

    def require_same(self) -> None:
        """Another machine may have another file at this path."""
        if not is_uri(self.location) and not (
            os.path.isfile(self.location) and os.path.getsize(self.location) == self.size
        ):
            raise Unreadable(f"Cannot read {self.name}: it has changed, or is gone.")


def one_by_one(function: Callable[[Any], Any], files: Sequence[Any]) -> Iterator[Callable[[], Any]]:
    return (partial(function, file) for file in files)


def single_file(source: Source) -> CorpusFile:
    name = os.fspath(source)
    if is_uri(name):
        return CorpusFile(name, name, PurePosixPath(name.partition("?")[0]).name, 0)
    path = Path(name).expanduser()
    return CorpusFile(str(path.absolute()), name, path.name, *_size_and_time(path))


def local_files(folder: Path, name: str, paths: list[Path]) -> list[CorpusFile]:
    inner = (path.relative_to(folder).as_posix() for path in paths)
    return [
        CorpusFile(str(path.absolute()), f"{name.rstrip('/')}/{own}", own, *_size_and_time(path))
        for path, own in zip(paths, inner, strict=True)
    ]


def stored_files(uri: str) -> list[CorpusFile]:
    """Under a prefix of an object store, in the order that a folder's would have."""
    files, root = open_location(uri)
    try:
        found = files.get_file_info(fs.FileSelector(root, recursive=True))
    except (OSError, ArrowException) as error:
        raise DistmorphError(f"Cannot read {uri}: {reason_of(error)}.") from None
    sizes = {
        PurePosixPath(info.path).relative_to(root): (info.size, info.mtime_ns or 0)
        for info in found
        if info.is_file
    }
    shown = uri.partition("?")[0].rstrip("/")
    return [
        CorpusFile(join_location(uri, quote(str(path))), f"{shown}/{path}", str(path), *sizes[path])
        for path in sorted(filter(is_data, sizes))
    ]


def _size_and_time(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
