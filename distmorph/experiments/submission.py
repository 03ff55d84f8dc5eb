"""Pack a config and its local files as a job for a cluster."""

import re
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from distmorph.base import DistmorphError, log
from distmorph.execution.jobs import Cluster
from distmorph.experiments.grid import Experiment, Layer
from distmorph.experiments.parcel import Parcel, digest
from distmorph.formats.files.locations import is_uri
from distmorph.runs.configure import resolve
from distmorph.runs.settings import FILE_SETTINGS
from distmorph.tracking.mirror import OFF
from distmorph.tracking.settings import SQLITE, uri_from_environment

HOME_OF_RUNS = "~/distmorph-runs"


def submit(
    cluster: Cluster, experiment: Experiment, label: str, out: str | None
) -> tuple[str, str]:
    """Start the job, unless it is running already. Returns its id and where it writes."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        experiment = experiment.change_layers(partial(_with_files, Parcel(folder).ship))
        experiment.common.update(_cluster_settings(experiment.common, out))
        runs = [cell.settings for cell in experiment.cells()] or [resolve(experiment.common)]
        if any(settings.needs_input and not settings.data.inputs for settings in runs):
            raise DistmorphError("The config names no input: set data.inputs.")
        identity = digest(repr([settings.identity() for settings in runs]).encode())
        out = out or f"{re.sub(r'[^A-Za-z0-9]+', '-', label)}-{identity}"
        if not (is_uri(out) or out.startswith(("/", "~"))):
            out = f"{HOME_OF_RUNS}/{out}"  # a job's own directory is deleted when it ends
        (folder / "config.yaml").write_text(yaml.safe_dump(experiment.to_config(), sort_keys=False))
        return submit_once(cluster, ["run", "config.yaml", "--out", out], out, folder), out


def submit_once(cluster: Cluster, arguments: list[str], out: str, folder: Path) -> str:
    """Returns the id of the job that writes to `out`."""
    name = f"distmorph-{digest(out.encode())}"
    if job := cluster.active_job(name):
        log.warning("A job is writing to %s already, so no other is started.", out)
        return job
    return cluster.submit(name, arguments, folder)


def _with_files(ship: Any, layer: Layer) -> Layer:
    """The layer, with each of its files shipped and named as the job will find it."""

    def ship_value(value: Any) -> Any:
        if isinstance(value, list):
            return [ship_value(item) for item in value]
        return ship(value) if isinstance(value, str) else value

    return layer | {key: ship_value(layer[key]) for key in layer if key in FILE_SETTINGS}


def _cluster_settings(common: Layer, out: str | None) -> Layer:
    """The settings that put the job on the cluster's Ray, and say where it is tracked."""
    local_uri = uri_from_environment() or ""
    uri = common.get("tracking.uri") or (local_uri if not local_uri.startswith(SQLITE) else "")
    if not uri and out and is_uri(out):
        log.warning("The job is not tracked. With --out at a URI, set tracking.uri to a server.")
        uri = OFF
    return {
        "execution.executor": "ray",
        "execution.ray_address": "auto",
        "tracking.uri": uri or None,
    }
