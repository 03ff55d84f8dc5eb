"""Start a run, continue one, or train in memory."""

from collections.abc import Iterable, Mapping
from typing import Any

from distmorph.api.loading import Run, front_of
from distmorph.api.segmenter import Segmenter
from distmorph.credentials import take_credentials
from distmorph.formats.files.streams import Source, take_source
from distmorph.runs.configure import read_config, resolve
from distmorph.runs.creation import Data, default_location, files_or_words
from distmorph.runs.in_memory import train_in_memory, words_of
from distmorph.runs.lifecycle import continue_run, start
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
    """Train a model, and store it in a new run directory.

    Named arguments override `settings`, which override the `config` file.

    Parameters
    ----------
    data : path, list of Path, iterable of str, or mapping, optional
        A string or path is a file, a folder, a URI or `wordfreq:LANG[:N]`. A list of `Path`
        objects is several files. Any other iterable, even `["a.txt"]`, is the words themselves,
        and a mapping has each word's count. By default, `data.inputs` of the settings.
    out : path, optional
        The run directory. By default, a new one under `runs/`.
    model : str, optional
        `nested` (the default), `mdl`, `forest`, `paradigms`, `lexicon`, `multinomial`,
        `pitman-yor`, `lognormal` or `bootstrap`.
    config : path, optional
        A YAML file of settings.
    settings : mapping, optional
        Settings, nested or by dotted keys such as `data.min_count`. The manual's page
        Settings lists them all.
    chains : int, optional
        The number of independent chains to pool. Each model has its default.
    shards : int, optional
        The number of replicas that share each chain's words. By default, one.
    sweeps : int, optional
        The number of passes over the words. Each model has its default.
    seed : int, optional
        The random seed, by default 0. One seed gives one result.
    gold : path, optional
        Segmentations to score against.
    executor : str, optional
        `auto` (threads, or Ray if a cluster is named), `local` or `ray`.
    workers : int, optional
        The number of threads or Ray actors. By default, one a core.
    ray_address : str, optional
        A Ray cluster to join, instead of starting one.
    tracking_uri : str, optional
        MLflow's store, or `none`. By default, `mlflow.db` beside the run.
    progress : callable, optional
        Called after each block of sweeps, with a record of `sweep`, `sweeps`, `temperature`,
        `log_joint` and `seconds_left`.

    Returns
    -------
    Run
        The finished run.

    Raises
    ------
    DistmorphError
        If the input or a setting is wrong, or `out` already holds a run.
    KeyboardInterrupt
        On Ctrl-C or SIGTERM, once a checkpoint is saved. `resume` goes on from it.

    Examples
    --------
    >>> run = distmorph.train("wordfreq:en:5000", "runs/quick", tracking_uri="none")
    >>> run.summary["status"], run.summary["words"]
    ('finished', 5000)
    >>> run.model.segment("walked")
    ['walk', 'ed']
    """
    files, words = files_or_words(data)
    named = _drop_unset(model=model, chains=chains, shards=shards, sweeps=sweeps, seed=seed)
    named |= _drop_unset(gold=gold and take_source(gold))
    named |= _placement(executor, workers, ray_address, tracking_uri)
    if data is not None:
        named["data.inputs"] = files
    from_file = read_config(take_source(config)) if config else {}
    chosen = resolve(*take_credentials([from_file, settings or {}, named]))
    directory = RunDirectory(default_location(chosen) if out is None else take_source(out))
    with Services(progress) as services:
        start(directory, chosen, words, services)
        return Run(directory)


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
    """Continue an interrupted run, or extend a finished one.

    Parameters
    ----------
    run : path or Run
        The run directory.
    sweeps : int, optional
        The number of sweeps in all. By default, as many as were planned.
    executor : str, optional
        `auto` (threads, or Ray if a cluster is named), `local` or `ray`.
    workers : int, optional
        The number of threads or Ray actors. By default, one a core.
    ray_address : str, optional
        A Ray cluster to join, instead of starting one.
    tracking_uri : str, optional
        MLflow's store, or `none`. By default, the run's.
    progress : callable, optional
        Called after each block of sweeps, with a record of `sweep`, `sweeps`, `temperature`,
        `log_joint` and `seconds_left`.

    Returns
    -------
    Run
        The finished run.

    Raises
    ------
    DistmorphError
        If there is no run, another process drives it, or it has made more than `sweeps`.
    KeyboardInterrupt
        On Ctrl-C or SIGTERM, once a checkpoint is saved. `resume` goes on from it.

    Examples
    --------
    >>> run = distmorph.train("wordfreq:en:2000", "runs/short", sweeps=5, tracking_uri="none")
    >>> distmorph.resume(run, sweeps=8).summary["sweeps"]
    8
    """
    # A cluster's address and size belong to the executor that they were given for.
    forgotten = {"execution": {"workers": None, "ray_address": None}} if executor else {}
    # A number of sweeps that is asked for is made, whether or not the consensus has settled.
    named = {"sweeps": sweeps, "consensus.settled": 0} if sweeps is not None else {}
    named |= _placement(executor, workers, ray_address, tracking_uri)
    directory = RunDirectory(take_source(run))
    with Services(progress) as services:
        continue_run(directory, [forgotten, take_credentials(named)], services)
        return Run(directory)


def fit(
    data: Iterable[str] | Mapping[str, int],
    *,
    model: str | None = None,
    settings: Mapping[str, Any] | None = None,
    chains: int | None = None,
    sweeps: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Segmenter:
    """Train a model in memory. It is the one that `train` makes, with no folder and no database.

    Parameters
    ----------
    data : iterable of str, or mapping
        Texts, words, or a mapping from each word to its count. If any string is empty or holds
        a space, all are texts.
    model : str, optional
        As for `train`; by default `nested`.
    settings : mapping, optional
        Settings, nested or by dotted keys. For search, give `{"data.case": "fold"}`. The manual's
        page Settings lists them all.
    chains : int, optional
        The number of independent chains to pool. Each model has its default.
    sweeps : int, optional
        The number of passes over the words. Each model has its default.
    seed : int, optional
        The random seed, by default 0. One seed gives one result.
    workers : int, optional
        The number of threads. By default, one a core.

    Returns
    -------
    Segmenter
        The model. Its `save` keeps it.

    Raises
    ------
    DistmorphError
        If the data hold no words, or a setting is wrong or needs a run directory.

    Examples
    --------
    >>> verbs = "walk talk jump look play call work help turn open".split()
    >>> texts = [f"They {verb}, {verb}ed and are {verb}ing." for verb in verbs]
    >>> distmorph.fit(texts).segment("jumping")
    ['jump', 'ing']
    """
    named = _drop_unset(model=model, chains=chains, sweeps=sweeps, seed=seed)
    named["execution"] = _drop_unset(workers=workers)
    chosen = resolve(*take_credentials([settings or {}, named]))
    return front_of(train_in_memory(chosen, words_of(data, chosen.data)))


def _drop_unset(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _placement(
    executor: str | None, workers: int | None, ray_address: str | None, tracking_uri: str | None
) -> dict[str, Any]:
    return {
        "execution": _drop_unset(executor=executor, workers=workers, ray_address=ray_address),
        "tracking": _drop_unset(uri=tracking_uri),
    }
