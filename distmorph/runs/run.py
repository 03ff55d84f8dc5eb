"""Stored runs and models."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from distmorph.base import DistmorphError, redacted
from distmorph.corpus.files import Source, read_bytes
from distmorph.storage.checkpoints import committed_sweeps
from distmorph.storage.lock import is_locked
from distmorph.storage.run_directory import MODEL, RunDirectory

if TYPE_CHECKING:
    from distmorph.models.segmenter import Segmenter


class Run:
    """A finished run, as `train` and `resume` return it. It can stand for its path."""

    def __init__(self, directory: RunDirectory) -> None:
        self.path = directory.location
        self.summary = directory.read_summary()

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"Run({redacted(self.path)!r})"

    @cached_property
    def model(self) -> "Segmenter":
        return load(self.path)


def load(model: Source) -> "Segmenter":
    """Open a trained model, given its run directory or its `model.arrow`."""
    from distmorph.models.segmenter import Segmenter
    from distmorph.storage.model_file import decode_model

    directory = RunDirectory(model)
    if directory.is_file() or not directory.exists():
        return Segmenter(decode_model(read_bytes(model), str(directory)))
    if not directory.exists(MODEL):
        directory.require_run()
        raise DistmorphError(f"{directory} has no model yet. Finish it with `distmorph resume`.")
    return Segmenter(decode_model(directory.read(MODEL), directory.where(MODEL)))


def status_of(directory: RunDirectory) -> dict[str, Any]:
    """The summary, corrected for a driver that was killed before it could say so."""
    summary = directory.read_summary()
    if summary["status"] == "running" and not is_locked(directory):
        summary = directory.read_summary()  # it may have just finished
        if summary["status"] == "running":
            summary["status"] = "interrupted"
    return summary | {"checkpoints": committed_sweeps(directory)}
