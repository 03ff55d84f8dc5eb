"""Keep MLflow up to date from a process of its own, so that it can never hold up sampling."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from distmorph.base import log
from distmorph.storage.run_directory import RunDirectory
from distmorph.tracking.settings import OFF

SECONDS_TO_FINISH = 120
NO_CALLS_HOME = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
# The mirror tries again by itself; MLflow's own retries would take minutes.
IMPATIENT = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "10"}


@contextmanager
def mirrored(directory: RunDirectory, uri: str) -> Iterator[None]:
    if uri == OFF:
        yield
        return
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "distmorph.tracking.mirror_process"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=IMPATIENT
        | dict(os.environ)
        | NO_CALLS_HOME
        | {"PYTHONPATH": os.pathsep.join(sys.path)},
        text=True,
        start_new_session=True,  # Ctrl-C is for the driver, which then has this finish
    )
    with process:
        try:
            # Not in the arguments, which other users can read: the URI may hold a password.
            _send(
                process, json.dumps({"run": str(directory.local or directory.location), "uri": uri})
            )
            yield
        finally:
            if problem := _finish(process):
                log.warning(
                    "MLflow is behind (%s). The run directory is complete, and "
                    "`distmorph resume` on it catches MLflow up.",
                    problem,
                )


def _send(process: subprocess.Popen[str], line: str) -> None:
    assert process.stdin is not None
    os.write(process.stdin.fileno(), line.encode() + b"\n")


def _finish(process: subprocess.Popen[str]) -> str | None:
    """Ask for one last update. Returns what went wrong with it, if anything."""
    assert process.stdout is not None
    try:
        _send(process, "finish")
        failed = process.wait(SECONDS_TO_FINISH)
        return (process.stdout.read().strip() or "the mirror died") if failed else None
    except BrokenPipeError:
        return "the mirror died"
    except subprocess.TimeoutExpired:
        return f"no answer in {SECONDS_TO_FINISH} s"
    finally:
        process.kill()
