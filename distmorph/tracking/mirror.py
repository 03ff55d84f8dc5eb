"""Keep MLflow up to date from a process of its own, so that it can never hold up sampling."""

import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

from distmorph.credentials import export_keyring
from distmorph.imports import ONE_THREAD

if TYPE_CHECKING:
    from distmorph.storage.run_directory import RunDirectory

log = logging.getLogger("distmorph")  # importing it from `base` would hold up the mirror's start

OFF = "none"  # as the tracking URI
SECONDS_TO_FINISH = 120
NO_CALLS_HOME = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
# The mirror tries again by itself; MLflow's own retries would take minutes.
NO_RETRIES = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "10"}
BEHIND = "MLflow is behind (%s). The run directory is complete: resuming it catches up."


class Mirror:
    """The driver's end of the process that copies runs to MLflow."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[str] | None = None
        self.lock, self.is_following = threading.Lock(), False

    def prepare(self, uri: str | None) -> None:
        """Start importing MLflow, which takes as long as a small run."""
        with self.lock:
            if uri != OFF and self.process is None:
                self.process = _start()
                self.relay = threading.Thread(target=_relay, args=(self.process,), daemon=True)
                self.relay.start()

    def follow(self, directory: "RunDirectory", uri: str | None) -> None:
        """Mirror this run until it has finished."""
        if uri == OFF:
            return
        self.prepare(uri)
        assert self.process is not None
        with self.lock:
            self.is_following = True
            run = str(directory.local or directory.location)
            # Not in the arguments, which other users can read.
            _send(self.process, {"run": run, "uri": uri, "keyring": export_keyring()})

    def update_now(self) -> None:
        with self.lock:
            if self.process and self.is_following:
                _send(self.process, {})

    def finish(self) -> None:
        """Have one last update made, and warn if it fails."""
        if self.process is None:
            return
        with self.process as process:
            try:
                _send(process, None)
                if self.is_following:
                    self.relay.join(SECONDS_TO_FINISH)  # sooner than `wait`, which polls
                has_died = self.is_following and process.wait(1) != 0
                problem = "the mirror died" if has_died else ""
            except subprocess.TimeoutExpired:
                problem = f"no answer in {SECONDS_TO_FINISH} s"
            finally:
                process.kill()
                self.relay.join()
        if problem:
            log.warning(BEHIND, problem)


_open_mirror = ContextVar[Mirror | None]("mirror", default=None)


@contextmanager
def open_mirror() -> Iterator[Mirror]:
    """Yield the mirror. Only the outermost use waits for MLflow, so results can print first."""
    if mirror := _open_mirror.get():
        yield mirror
        return
    token = _open_mirror.set(mirror := Mirror())
    try:
        yield mirror
    finally:
        _open_mirror.reset(token)
        mirror.finish()


def _start() -> subprocess.Popen[str]:
    same_imports = {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "distmorph.tracking.mirror_process"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=NO_RETRIES | ONE_THREAD | dict(os.environ) | NO_CALLS_HOME | same_imports,
        text=True,
        start_new_session=True,  # Ctrl-C is for the driver, which then has this finish
    )


def _relay(process: subprocess.Popen[str]) -> None:
    """Show each line that the mirror prints as a warning."""
    for line in process.stdout or ():
        log.warning("%s", line.strip())


def _send(process: subprocess.Popen[str], request: dict | None) -> None:
    assert process.stdin is not None
    with suppress(BrokenPipeError):  # `finish` reports a dead mirror
        os.write(process.stdin.fileno(), json.dumps(request).encode() + b"\n")
