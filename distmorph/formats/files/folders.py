"""The files of a folder, or of a tar or zip archive."""

import re
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath

from pyarrow import fs

from distmorph.base import DistmorphError
from distmorph.formats.files import text_file
from distmorph.formats.files.locations import is_uri, open_location
from distmorph.formats.files.spreadsheets import ZIP
from distmorph.formats.files.streams import Source
from distmorph.formats.files.text_file import TextFile

ABOUT_THE_DATA = re.compile(r"(readme|licen[cs]e|copying|citation|changelog|notice)(\W.*)?", re.I)


def is_folder(source: Source) -> bool:
    if not is_uri(source):
        return source != "-" and Path(source).expanduser().is_dir()
    files, path = open_location(source)
    with suppress(OSError):  # then reading it names the cause
        return files.get_file_info(path).type == fs.FileType.Directory
    return False


def files_in(folder: Path) -> list[Path]:
    """At any depth, in the order of their names."""
    paths = sorted(folder.rglob("*"))
    return [path for path in paths if path.is_file() and is_data(path.relative_to(folder))]


def is_data(inner: PurePath) -> bool:
    """Not hidden, no read-me file, and not the mark that Spark and Hadoop leave."""
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in inner.parts)
    return not (is_hidden or inner.name == "_SUCCESS" or ABOUT_THE_DATA.fullmatch(inner.name))


@contextmanager
def unpack_archive(file: TextFile) -> Iterator[Path]:
    """Into a temporary folder. Links are left out, and no name can lead outside it."""
    with tempfile.TemporaryDirectory(prefix="distmorph-") as scratch:
        stored, folder, size = Path(scratch, "archive"), Path(scratch, "files"), 0
        folder.mkdir()
        with stored.open("wb") as copy:
            for block in file.byte_blocks():
                _require_size(size := size + copy.write(block), file.name)
        try:
            _extract(stored, folder, file.name)
        except (tarfile.TarError, zipfile.BadZipFile, OSError, RuntimeError) as error:
            raise DistmorphError(f"Cannot unpack {file.name}: {error}.") from None
        yield folder


def _extract(stored: Path, folder: Path, name: str) -> None:
    with stored.open("rb") as opened:
        is_zip = opened.read(len(ZIP)) == ZIP
    if is_zip:
        with zipfile.ZipFile(stored) as archive:
            archive.extractall(folder)
        return
    with tarfile.open(stored) as tar:
        members = [member for member in tar if member.isfile()]
        _require_size(sum(member.size for member in members), name)
        for member in members:
            parts = [part for part in member.name.split("/") if part not in ("", ".", "..")]
            member.name = "/".join(parts)
            tar.extract(member, folder, set_attrs=False)


def _require_size(size: int, name: str) -> None:
    if size > text_file.MAX_BYTES:
        raise DistmorphError(
            f"{name} unpacks to over {text_file.MAX_BYTES >> 30} GB. Unpack it, and give the "
            "folder."
        )
