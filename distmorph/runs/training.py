"""Start a run, or continue one."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from distmorph.base import DistmorphError
from distmorph.corpus.files import Source
from distmorph.runs.configure import read_config, resolve
from distmorph.runs.creation import Data, create_run, default_location, require_same_run, sort_data
from distmorph.runs.driver import Driver
from distmorph.runs.inputs import read_inputs, stored_inputs
from distmorph.runs.run import Run
from distmorph.runs.settings import Settings
from distmorph.storage.lock import locked
from distmorph.storage.run_directory import MODEL, SEGMENTATIONS, SUMMARY, RunDirectory
from distmorph.tracking.mirror import mirrored
from distmorph.tracking.progress import Listener
from distmorph.tracking.settings import resolved_uri


def train(
    data: Data | None = None,
    out: Source | None = None,
    *,
    model: str | None = None,
    config: Source | None = None,
    settings: Mapping[str, Any] | None = None,
    chains: int | None = None,
    shards: int | None = None,
    sweeps: int | None = None,
    seed: int | None = None,
    gold: Source | None = None,
    executor: str | None = None,
    workers: int | None = None,
    ray_address: str | None = None,
    tracking_uri: str | None = None,
    progress: Listener | None = None,
) -> Run:
    """Learn to segment `data`: a path, several `Path`s, an iterable of words, or words' counts.

    `out` is the run directory, by default a new one under `runs/`. Named arguments override
    `settings`, which override the `config` file. `progress` is called after each block of sweeps.
    """
    files, words = sort_data(data)
    named = _given(model=model, chains=chains, shards=shards, sweeps=sweeps, seed=seed)
    named |= _given(gold=gold and os.fspath(gold))
    named |= _placement(executor, workers, ray_address, tracking_uri)
    if data is not None:
        named["data.inputs"] = files
    chosen = resolve(read_config(config) if config else {}, settings or {}, named)
    directory = RunDirectory(default_location(chosen) if out is None else out)
    return _start(directory, chosen, words, progress)


def resume(
    run: Source,
    *,
    sweeps: int | None = None,
    executor: str | None = None,
    workers: int | None = None,
    ray_address: str | None = None,
    tracking_uri: str | None = None,
    progress: Listener | None = None,
) -> Run:
    """Continue an interrupted run, or extend a finished one to `sweeps` in all."""
    # A cluster's address and size belong to the executor that they were given for.
    forgotten = {"execution": {"workers": None, "ray_address": None}} if executor else {}
    named = _given(sweeps=sweeps) | _placement(executor, workers, ray_address, tracking_uri)
    return _continue(RunDirectory(run), [forgotten, named], progress)


def run_config(
    config: Source, out: Source | None, ray_address: str | None, progress: Listener | None
) -> Run:
    """Start the run, or continue it if `out` holds it already."""
    settings = resolve(read_config(config), {"execution": _given(ray_address=ray_address)})
    directory = RunDirectory(out or Path("runs", Path(config).stem))
    if not directory.exists(SUMMARY):
        return _start(directory, settings, None, progress)
    require_same_run(directory, settings)
    changes = settings.model_dump(include={"sweeps", "execution", "checkpoint"})
    return _continue(
        directory, [changes, {"tracking": _given(uri=settings.tracking.uri)}], progress
    )


def _start(
    directory: RunDirectory,
    settings: Settings,
    words: Iterable[str] | None,
    progress: Listener | None,
) -> Run:
    settings = _pinned(settings, directory)
    directory.require_free()
    inputs = read_inputs(settings, words)
    with locked(directory):
        directory.require_free()
        create_run(directory, inputs)
        Driver(directory, inputs, progress).run()
        return Run(directory)


def _continue(
    directory: RunDirectory, changes: list[dict[str, Any]], progress: Listener | None
) -> Run:
    directory.require_run()
    with locked(directory):
        summary = directory.read_summary()
        settings = _pinned(resolve(directory.read_config(), *changes), directory)
        if settings.sweeps < summary["sweeps"]:
            raise DistmorphError(
                f"{directory} has already made {summary['sweeps']} sweeps. "
                "`sweeps` is the total, so it cannot be less."
            )
        is_done = summary["status"] == "finished" and summary["sweeps"] == settings.sweeps
        if is_done and directory.exists(MODEL) and directory.exists(SEGMENTATIONS):
            with mirrored(directory, settings.tracking.uri or ""):
                pass  # it catches up on leaving
        else:
            Driver(directory, stored_inputs(directory, settings), progress).run()
        return Run(directory)


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _placement(
    executor: str | None, workers: int | None, ray_address: str | None, tracking_uri: str | None
) -> dict[str, Any]:
    return {
        "execution": _given(executor=executor, workers=workers, ray_address=ray_address),
        "tracking": _given(uri=tracking_uri),
    }


def _pinned(settings: Settings, directory: RunDirectory) -> Settings:
    """Fix the settings whose defaults depend on the moment, so that `resume` finds the same."""
    folder_of_runs = directory.local.parent if directory.local else Path("runs")
    pinned = {
        "schedule.length": settings.schedule.length or settings.sweeps,
        "tracking.uri": resolved_uri(settings.tracking.uri, folder_of_runs),
    }
    return resolve(settings.model_dump(), pinned)
