"""Stored runs and models."""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from distmorph.base import DistmorphError
from distmorph.corpus.files import Source
from distmorph.storage.checkpoints import committed_sweeps
from distmorph.storage.folder import Folder
from distmorph.storage.lock import is_locked
from distmorph.storage.run_directory import MODEL, RunDirectory

if TYPE_CHECKING:
    from distmorph.models.segmenter import Segmenter


class Run:
    """A finished run, as `train` and `resume` return it. It can stand for its path."""

    def __init__(self, directory: RunDirectory) -> None:
        self.path = str(directory)
        self.summary = directory.read_summary()

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"Run({self.path!r})"

    @cached_property
    def model(self) -> "Segmenter":
        return load(self.path)


def load(model: Source) -> "Segmenter":
    """Open a trained model, given its run directory or its `model.arrow`."""
    from distmorph.models.segmenter import Segmenter
    from distmorph.storage.model_file import decode_model

    path = Path(model)
    if path.is_dir():
        directory = RunDirectory(path)
        if not directory.exists(MODEL):
            directory.require_run()
            raise DistmorphError(f"{path} has no model yet. Finish it with `distmorph resume`.")
        path /= MODEL
    return Segmenter(decode_model(Folder(path.parent).read(path.name), os.fspath(path)))


def status_of(directory: RunDirectory) -> dict[str, Any]:
    """The summary, corrected for a driver that was killed before it could say so."""
    directory.require_run()
    is_driven, summary = is_locked(directory), directory.read_summary()
    if summary["status"] == "running" and not is_driven:
        summary["status"] = "interrupted"
    return summary | {"checkpoints": committed_sweeps(directory)}
