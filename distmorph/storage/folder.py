"""A folder whose files are whole or absent."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from distmorph.base import DistmorphError
from distmorph.storage.versions import FORMAT_VERSION, Damaged, check_version


class Folder:
    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.path = Path(location)

    def __str__(self) -> str:
        return str(self.path)

    def where(self, name: str) -> str:
        return str(self.path / name)

    def exists(self, name: str) -> bool:
        return os.path.exists(self.path / name)

    def names(self, subfolder: str) -> list[str]:
        return sorted(os.listdir(self.path / subfolder)) if self.exists(subfolder) else []

    def read(self, name: str) -> bytes:
        try:
            return (self.path / name).read_bytes()
        except OSError as error:
            raise Damaged(f"Cannot read {self.where(name)}: {error.strerror}.") from None

    def write(self, name: str, data: bytes) -> None:
        target = self.path / name
        partial = target.with_name(f".{target.name}.partial")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        except OSError as error:
            if os.path.exists(partial):
                partial.unlink()
            raise DistmorphError(f"Cannot write {target}: {error.strerror}.") from None

    def remove_folder(self, name: str) -> None:
        shutil.rmtree(self.path / name, ignore_errors=True)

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
        self.write(name, json.dumps(versioned, indent=2, ensure_ascii=False).encode() + b"\n")
