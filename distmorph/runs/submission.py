"""Pack a config and its local files as a job for a cluster."""

import hashlib
import os
import re
import shlex
import tempfile
from pathlib import Path

import yaml

from distmorph.base import DistmorphError, log
from distmorph.corpus.builtin import PREFIX
from distmorph.corpus.files import read_bytes
from distmorph.corpus.locations import is_uri
from distmorph.execution.jobs import Cluster
from distmorph.runs.configure import read_config, resolve
from distmorph.runs.settings import Settings
from distmorph.tracking.settings import OFF, SQLITE

HOME_OF_RUNS = "~/distmorph-runs"


def submit(cluster: Cluster, config: str, out: str | None) -> tuple[str, str]:
    """Start the job, unless it is running already. Returns its id and its run directory."""
    settings = resolve(read_config(config))
    if not settings.data.inputs:
        raise DistmorphError(f"{config} names no input: set data.inputs.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        settings = _for_the_cluster(settings, folder, out)
        label = re.sub(r"[^A-Za-z0-9]+", "-", Path(config).stem)
        out = out or f"{HOME_OF_RUNS}/{label}-{_digest(repr(settings.identity()).encode())}"
        if not (is_uri(out) or out.startswith(("/", "~"))):
            out = f"{HOME_OF_RUNS}/{out}"  # a job's own directory is deleted when it ends
        name = f"distmorph-{_digest(out.encode())}"
        if job := cluster.active_job(name):
            log.warning("A job is writing to %s already, so no other is started.", out)
            return job, out
        (folder / "config.yaml").write_text(yaml.safe_dump(settings.model_dump(mode="json")))
        command = shlex.join(["python", "-m", "distmorph", "run", "config.yaml", "--out", out])
        return cluster.submit(name, command, folder), out


def _for_the_cluster(settings: Settings, folder: Path, out: str | None) -> Settings:
    def shipped(source: str) -> str:
        if is_uri(source) or source.startswith(PREFIX):
            return source
        data = read_bytes(source)
        # Named by content, so that other data makes another job.
        name = f"{_digest(data)}-{re.sub(r'[^A-Za-z0-9.]+', '-', Path(source).name)}"
        (folder / name).write_bytes(data)
        return name

    changes = {
        "data.inputs": [shipped(source) for source in settings.data.inputs],
        "gold": settings.gold and shipped(settings.gold),
        "execution.executor": "ray",
        "execution.ray_address": "auto",
        "tracking.uri": _tracking_uri(settings, out),
    }
    return resolve(settings.model_dump(), changes)


def _tracking_uri(settings: Settings, out: str | None) -> str | None:
    ours = os.environ.get("MLFLOW_TRACKING_URI", "")
    uri = settings.tracking.uri or (ours if not ours.startswith(SQLITE) else "")
    if not uri and out and is_uri(out):
        log.warning("The job is not tracked. With --out at a URI, set tracking.uri to a server.")
        return OFF
    return uri or None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]
