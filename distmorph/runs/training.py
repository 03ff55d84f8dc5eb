"""Start a run, or continue one."""

from collections.abc import Mapping
from typing import Any

from distmorph.credentials import take_credentials
from distmorph.formats.files.streams import Source, take_source
from distmorph.runs.configure import read_config, resolve
from distmorph.runs.creation import Data, default_location, sort_data
from distmorph.runs.lifecycle import continue_run, start, start_or_continue
from distmorph.runs.run import Run
from distmorph.runs.services import Services
from distmorph.storage.run_directory import RunDirectory
from distmorph.tracking.progress import Listener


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
    named = _drop_unset(model=model, chains=chains, shards=shards, sweeps=sweeps, seed=seed)
    named |= _drop_unset(gold=gold and take_source(gold))
    named |= _placement(executor, workers, ray_address, tracking_uri)
    if data is not None:
        named["data.inputs"] = files
    from_file = read_config(take_source(config)) if config else {}
    chosen = resolve(*take_credentials([from_file, settings or {}, named]))
    directory = RunDirectory(default_location(chosen) if out is None else take_source(out))
    with Services(progress) as services:
        return start(directory, chosen, words, services)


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
    # A number of sweeps that is asked for is made, whether or not the consensus has settled.
    named = {"sweeps": sweeps, "consensus.settled": 0} if sweeps is not None else {}
    named |= _placement(executor, workers, ray_address, tracking_uri)
    with Services(progress) as services:
        return continue_run(
            RunDirectory(take_source(run)), [forgotten, take_credentials(named)], services
        )


def run_once(settings: Mapping[str, Any], out: Source, progress: Listener | None) -> Run:
    """Start the run, or continue it if `out` holds it already."""
    with Services(progress) as services:
        return start_or_continue(RunDirectory(out), resolve(settings), services)


def _drop_unset(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _placement(
    executor: str | None, workers: int | None, ray_address: str | None, tracking_uri: str | None
) -> dict[str, Any]:
    return {
        "execution": _drop_unset(executor=executor, workers=workers, ray_address=ray_address),
        "tracking": _drop_unset(uri=tracking_uri),
    }
