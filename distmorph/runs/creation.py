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
from distmorph.runs.configure import resolve
from distmorph.runs.inputs import Inputs, read_inputs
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


def require_same_run(directory: RunDirectory, settings: Settings) -> None:
    """Refuse to go on with a run of other settings or other words."""
    directory.read_summary()  # refuses a newer format
    stored, wanted = resolve(directory.read_config()).identity(), settings.identity()
    wanted["schedule.length"] = wanted["schedule.length"] or stored["schedule.length"]
    wanted["data.inputs"] = stored["data.inputs"]  # the words themselves are compared
    wanted["gold"], stored["gold"] = bool(wanted["gold"]), bool(stored["gold"])
    differences = [key for key in wanted if wanted[key] != stored.get(key)]
    if not differences and not _corpus(read_inputs(settings)).equals(directory.read_table(CORPUS)):
        differences = ["its words"]
    if differences:
        raise DistmorphError(
            f"{directory} holds another run, which differs in {', '.join(differences)}. "
            "Choose another --out."
        )


def _corpus(inputs: Inputs) -> pa.Table:
    return pa.table({"word": inputs.word_list.words, "count": inputs.word_list.counts})


def create_run(directory: RunDirectory, inputs: Inputs) -> None:
    settings, word_list, _, gold = inputs
    directory.write_table(CORPUS, _corpus(inputs))
    if gold:
        directory.write_table(GOLD, gold.to_table())
    directory.write_config(settings.public())
    directory.write_summary(
        {
            "status": "running",
            "id": uuid.uuid4().hex,
            "name": directory.name,
            "created": round(time.time() * 1000),
            "model": settings.model.name,
            "words": len(word_list.words),
            "sweeps": 0,
            "planned_sweeps": settings.sweeps,
            "sampling_seconds": 0.0,
            "restarts": 0,
            "workers": [],
            "chains": [],
            "diagnostics": {},
            "scores": {},
        }
    )
