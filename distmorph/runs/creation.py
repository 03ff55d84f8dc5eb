"""Check the inputs of a new run, and write them to its directory."""

import os
import re
import time
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

import pyarrow as pa

from distmorph.base import DistmorphError
from distmorph.corpus.files import Source
from distmorph.corpus.word_list import WordList
from distmorph.runs.gold import Gold
from distmorph.runs.settings import Settings
from distmorph.storage.run_directory import CORPUS, GOLD, RunDirectory

Data = Source | Iterable[str] | Iterable[os.PathLike[str]] | Mapping[str, int]


def sort_data(data: Data | None) -> tuple[list[str], Iterable[str] | None]:
    """The files to read, or else the words themselves."""
    if data is None:
        return [], None
    if isinstance(data, str | os.PathLike):
        return [os.fspath(data)], None
    if isinstance(data, Mapping):
        return [], data
    if not isinstance(data, Iterable):
        raise DistmorphError(f"Cannot train on {data!r}: expected a path, words, or their counts.")
    items: list = list(data)
    if items and all(isinstance(item, os.PathLike) for item in items):
        return [os.fspath(item) for item in items], None
    return [], items


def default_location(settings: Settings) -> Path:
    first = Path(settings.data.inputs[0] if settings.data.inputs else "").name.partition(".")[0]
    label = re.sub(r"\W+", "-", first).strip("-") or "words"
    return Path("runs", f"{label}-{settings.model.name}-{time.strftime('%Y%m%d-%H%M%S')}")


def create_run(
    directory: RunDirectory, settings: Settings, word_list: WordList, gold: Gold | None
) -> None:
    directory.write_table(CORPUS, pa.table({"word": word_list.words, "count": word_list.counts}))
    if gold:
        directory.write_table(GOLD, gold.to_table())
    directory.write_config(settings.model_dump(mode="json"))
    directory.write_summary(
        {
            "status": "running",
            "id": uuid.uuid4().hex,
            "name": directory.path.resolve().name,
            "created": round(time.time() * 1000),
            "model": settings.model.name,
            "words": len(word_list.words),
            "sweeps": 0,
            "planned_sweeps": settings.sweeps,
            "sampling_seconds": 0.0,
            "chains": [],
            "diagnostics": {},
            "scores": {},
        }
    )
