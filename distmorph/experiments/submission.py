"""Pack a config and its local files as a job for a cluster."""

import hashlib
import os
import re
import shlex
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import Any

import yaml

from distmorph.base import DistmorphError, log
from distmorph.execution.jobs import Cluster
from distmorph.experiments.grid import Experiment, Layer
from distmorph.formats.files.locations import is_uri
from distmorph.formats.files.streams import read_bytes
from distmorph.formats.lists.builtin import PREFIX
from distmorph.runs.configure import resolve
from distmorph.runs.settings import FILE_SETTINGS
from distmorph.tracking.settings import OFF, SQLITE

HOME_OF_RUNS = "~/distmorph-runs"


def submit(
    cluster: Cluster, experiment: Experiment, label: str, out: str | None
) -> tuple[str, str]:
    """Start the job, unless it is running already. Returns its id and where it writes."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        experiment = experiment.change_layers(partial(_with_files, cache(partial(_ship, folder))))
        experiment.common.update(_placement(experiment.common, out))
        runs = [cell.settings for cell in experiment.cells()] or [resolve(experiment.common)]
        if any(settings.needs_input and not settings.data.inputs for settings in runs):
            raise DistmorphError("The config names no input: set data.inputs.")
        identity = _digest(repr([settings.identity() for settings in runs]).encode())
        out = out or f"{re.sub(r'[^A-Za-z0-9]+', '-', label)}-{identity}"
        if not (is_uri(out) or out.startswith(("/", "~"))):
            out = f"{HOME_OF_RUNS}/{out}"  # a job's own directory is deleted when it ends
        name = f"distmorph-{_digest(out.encode())}"
        if job := cluster.active_job(name):
            log.warning("A job is writing to %s already, so no other is started.", out)
            return job, out
        (folder / "config.yaml").write_text(yaml.safe_dump(experiment.to_config(), sort_keys=False))
        command = shlex.join(["python", "-m", "distmorph", "run", "config.yaml", "--out", out])
        return cluster.submit(name, command, folder), out


def _with_files(ship: Any, layer: Layer) -> Layer:
    def ship_value(value: Any) -> Any:
        if isinstance(value, list):
            return [ship_value(item) for item in value]
        return ship(value) if isinstance(value, str) else value

    return {
        key: ship_value(value) if key in FILE_SETTINGS else value for key, value in layer.items()
    }


def _ship(folder: Path, source: str) -> str:
    if is_uri(source) or source.startswith(PREFIX):
        return source
    data = read_bytes(source)
    # Named by content, so that other data makes another job.
    name = f"{_digest(data)}-{re.sub(r'[^A-Za-z0-9.]+', '-', Path(source).name)}"
    (folder / name).write_bytes(data)
    return name


def _placement(common: Layer, out: str | None) -> Layer:
    ours = os.environ.get("MLFLOW_TRACKING_URI", "")
    uri = common.get("tracking.uri") or (ours if not ours.startswith(SQLITE) else "")
    if not uri and out and is_uri(out):
        log.warning("The job is not tracked. With --out at a URI, set tracking.uri to a server.")
        uri = OFF
    return {
        "execution.executor": "ray",
        "execution.ray_address": "auto",
        "tracking.uri": uri or None,
    }


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]
