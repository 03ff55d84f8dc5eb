"""A folder, on a disk or an object store, whose files are whole or absent."""

import json
import os
import posixpath
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pyarrow import ArrowException, fs

from distmorph.base import DistmorphError, redact
from distmorph.formats.files.locations import is_uri, open_location, reason_of
from distmorph.storage.versions import FORMAT_VERSION, Damaged, check_version


class Folder:
    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.location = os.fspath(location)  # may hold credentials, unlike str(self)
        self.files, self.root = open_location(location)
        self.local = Path(self.root) if isinstance(self.files, fs.LocalFileSystem) else None
        self.name = posixpath.basename(self.root)
        self._refusal = ""

    def __str__(self) -> str:
        return redact(self.location)

    def where(self, name: str) -> str:
        return posixpath.join(
            str(self).partition("?")[0] if is_uri(self.location) else str(self), name
        )

    def local_parent(self) -> Path:
        """Where to keep what belongs beside this folder and must be on a disk."""
        return self.local.parent if self.local else Path("runs")

    def location_of(self, name: str) -> str:
        path, mark, options = (
            self.location.partition("?") if is_uri(self.location) else (self.location, "", "")
        )
        return posixpath.join(path, name) + mark + options

    def exists(self, name: str = "") -> bool:
        with self._explain_errors("read", name):
            return self.files.get_file_info(self._path(name)).type != fs.FileType.NotFound

    def is_file(self) -> bool:
        with self._explain_errors("read", ""):
            return self.files.get_file_info(self.root).is_file

    def names(self, subfolder: str) -> list[str]:
        selector = fs.FileSelector(self._path(subfolder), allow_not_found=True)
        with self._explain_errors("read", subfolder):
            return sorted(info.base_name for info in self.files.get_file_info(selector))

    def read(self, name: str) -> bytes:
        """A missing file is damage. A store that does not answer is not."""
        with self._explain_errors("read", name):
            try:
                with self.files.open_input_stream(self._path(name), compression=None) as file:
                    return file.read()
            except FileNotFoundError:
                raise Damaged(f"{self.where(name)} is missing.") from None

    def write(self, name: str, data: bytes) -> None:
        if self._refusal:
            raise DistmorphError(self._refusal)
        with self._explain_errors("write", name):
            if self.local:
                _replace_file(self.local / name, data)
                return
            # An object appears only once its upload is complete.
            with self.files.open_output_stream(self._path(name), compression=None) as file:
                file.write(data)

    def forbid_writes(self, reason: str) -> None:
        self._refusal = reason

    def remove_file(self, name: str) -> None:
        with self._explain_errors("remove", name):
            self.files.delete_file(self._path(name))

    def remove_folder(self, name: str) -> None:
        if not self._refusal:
            with suppress(OSError):
                self.files.delete_dir(self._path(name))

    def read_json(self, name: str) -> dict[str, Any]:
        try:
            content = json.loads(self.read(name))
        except ValueError as error:
            raise Damaged(f"{self.where(name)} is damaged: {error}.") from None
        version = content.pop("format_version", None) if isinstance(content, dict) else None
        check_version(version, self.where(name))
        return content

    def write_json(self, name: str, content: dict[str, Any]) -> None:
        versioned = {"format_version": FORMAT_VERSION, **content}
        self.write(name, json.dumps(versioned, indent=2).encode() + b"\n")

    def _path(self, name: str) -> str:
        return posixpath.join(self.root, name) if name else self.root

    @contextmanager
    def _explain_errors(self, verb: str, name: str) -> Iterator[None]:
        try:
            yield
        except (OSError, ArrowException) as error:
            raise DistmorphError(f"Cannot {verb} {self.where(name)}: {reason_of(error)}.") from None


def new_file(location: str) -> Callable[[bytes], None]:
    """Refuse a file that exists, and give the function that writes it."""
    parent, name = os.path.split(location)
    folder = Folder(parent or ".")
    if folder.exists(name):
        raise DistmorphError(f"{location} would be overwritten. Choose another name.")
    return lambda data: folder.write(name, data)


def _replace_file(target: Path, data: bytes) -> None:
    partial = target.with_name(f".{target.name}.partial")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
