"""The mirror's process. It reads what to mirror from standard input, and dies when that closes.

Each line of its standard output is a warning for the driver to show.
"""

import json
import os
import signal
import sys
import threading
import time
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import version
from typing import Any

from distmorph.credentials import redact, take_credentials
from distmorph.imports import defer, import_arrow, importing_without, remember_entry_points

SECONDS_BETWEEN_UPDATES = 3
SECONDS_BETWEEN_POLLS = 0.005  # for a signal, which sets only a flag
LAST_TRIES = 3
# MLflow's store needs at most a small module of each. In another release of MLflow, leaving them
# out might make a circle of imports.
UNUSED_PACKAGES = ("genai", "genai.judges", "genai.scorers", "genai.scorers.online", "gateway")
TESTED_MLFLOW = "3.18."
BEHIND = "MLflow is behind ({}). The run directory is complete: resuming it catches up."


@dataclass
class Followed:
    run: str
    uri: str
    runs: Any = None  # its `MlflowRuns`, once they are opened


class MirrorProcess:
    def __init__(self) -> None:
        self.followed: list[Followed] = []
        self.is_update_due = self.is_finishing = self.is_terminated = False

    def main(self) -> None:
        # `ray job stop` sends this to every process of a job, and kills them 3 s later.
        signal.signal(signal.SIGTERM, self._terminate)
        threading.Thread(target=self._listen, daemon=True).start()
        with redirect_stdout(sys.stderr):  # MLflow prints links
            _import_mlflow()
            while not self.is_finishing:
                self.is_update_due = False
                self._update()
                self._pause()
            for _ in range(LAST_TRIES):
                if not (problem := self._update()):
                    os._exit(0)
        _warn(BEHIND.format(problem))
        os._exit(0)

    def _terminate(self, *_: object) -> None:
        self.is_terminated = self.is_update_due = True

    def _listen(self) -> None:
        for line in sys.stdin:
            request = json.loads(line)
            if request is None:
                self.is_finishing = True
            elif request:  # an empty one only asks for an update
                take_credentials(request.pop("keyring"))
                self.followed.append(Followed(**request))
            self.is_update_due = True
        if self.is_terminated:  # there is still time to record that
            time.sleep(SECONDS_BETWEEN_UPDATES)
        os._exit(1)  # the driver is dead, and the next one brings its own mirror

    def _pause(self) -> None:
        deadline = time.monotonic() + SECONDS_BETWEEN_UPDATES
        while not self.is_update_due and time.monotonic() < deadline:
            time.sleep(SECONDS_BETWEEN_POLLS)

    def _update(self) -> str:
        """Update each followed run. Returns the error if a retry may mend it, or else no text."""
        from distmorph.storage.run_directory import RunDirectory
        from distmorph.tracking.mlflow_runs import MlflowRuns
        from distmorph.tracking.mlflow_store import permanent_fault

        for entry in list(self.followed):
            try:
                entry.runs = entry.runs or MlflowRuns(RunDirectory(entry.run), entry.uri)
                if self.is_terminated:
                    entry.runs.is_stopped = True
                    entry.runs.set_status(entry.runs.status or "running")
                entry.runs.update()
            except Exception as error:
                # A request that failed may still have arrived, so ask again what the store holds.
                entry.runs = None
                self.followed.remove(entry)
                if fault := permanent_fault(error):
                    _warn(
                        f"MLflow cannot mirror the run: {fault}. Once that is mended, "
                        "`distmorph resume` catches up."
                    )
                    continue
                # It goes last, so that one broken run does not hold up the others.
                self.followed.append(entry)
                return redact(f"{type(error).__name__}: {error}")[:300]
            if entry.runs.status == "finished":
                self.followed.remove(entry)
        return ""


def _import_mlflow() -> None:
    """That is slow, so it is done before any run comes."""
    remember_entry_points()
    if version("mlflow").startswith(TESTED_MLFLOW):
        defer(*(f"mlflow.{package}" for package in UNUSED_PACKAGES))
    # MLflow does without the first two, as its skinny package must, and Mako without the third.
    with importing_without("pandas", "scipy", "pygments"):
        import_module("mlflow.store.tracking.sqlalchemy_store")
        import_arrow()


def _warn(message: str) -> None:
    with suppress(OSError):
        os.write(1, " ".join(redact(message).split()).encode() + b"\n")


if __name__ == "__main__":
    MirrorProcess().main()
