"""The mirror's process. It reads what to mirror from standard input, and dies when that closes.

Each line of its standard output is a warning for the driver to show.
"""

import gc
import json
import os
import signal
import sys
import threading
import time
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from typing import Any

from distmorph.credentials import redact, take_credentials

SECONDS_BETWEEN_UPDATES = 3
SECONDS_BETWEEN_LOOKS = 0.05  # for a signal, which sets only a flag
LAST_TRIES = 3


@dataclass
class Followed:
    run: str
    uri: str
    runs: Any = None


class MirrorProcess:
    def __init__(self) -> None:
        self.followed: list[Followed] = []
        self.is_asked = self.is_finishing = self.is_terminated = False

    def main(self) -> None:
        gc.set_threshold(1_000_000)  # importing makes many objects, and no garbage
        # `ray job stop` sends this to every process of a job, and kills them 3 s later.
        signal.signal(signal.SIGTERM, self._terminate)
        threading.Thread(target=self._listen, daemon=True).start()
        with redirect_stdout(sys.stderr):  # MLflow prints links
            from distmorph.tracking.mlflow_store import import_store

            import_store()
            while not self.is_finishing:
                self.is_asked = False
                self._update()
                self._pause()
            for _ in range(LAST_TRIES):
                if not (problem := self._update()):
                    os._exit(0)
        _warn(
            f"MLflow is behind ({problem}). The run directory is complete: resuming it catches up."
        )
        os._exit(0)

    def _terminate(self, *_: object) -> None:
        self.is_terminated = self.is_asked = True

    def _listen(self) -> None:
        for line in sys.stdin:
            if request := json.loads(line):
                take_credentials(request.pop("keyring"))
                self.followed.append(Followed(**request))
            else:
                self.is_finishing = True
            self.is_asked = True
        if self.is_terminated:  # there is still time to record that
            time.sleep(SECONDS_BETWEEN_UPDATES)
        os._exit(1)  # the driver is dead, and the next one brings its own mirror

    def _pause(self) -> None:
        deadline = time.monotonic() + SECONDS_BETWEEN_UPDATES
        while not self.is_asked and time.monotonic() < deadline:
            time.sleep(SECONDS_BETWEEN_LOOKS)

    def _update(self) -> str:
        """Returns what went wrong, if it may pass."""
        from distmorph.storage.run_directory import RunDirectory
        from distmorph.tracking.mlflow_runs import MlflowRuns
        from distmorph.tracking.mlflow_store import lasting_fault

        for one in list(self.followed):
            try:
                one.runs = one.runs or MlflowRuns(RunDirectory(one.run), one.uri)
                if self.is_terminated:
                    one.runs.is_stopped = True
                    one.runs.set_status(one.runs.status or "running")
                one.runs.update()
            except Exception as error:
                # A request that failed may still have arrived, so ask again what the store holds.
                one.runs = None
                self.followed.remove(one)
                if fault := lasting_fault(error):
                    _warn(
                        f"MLflow cannot mirror the run: {fault}. Once that is mended, "
                        "`distmorph resume` catches up."
                    )
                    continue
                self.followed.append(
                    one
                )  # last, so that one broken run does not hold up the others
                return redact(f"{type(error).__name__}: {error}")[:300]
            if one.runs.status == "finished":
                self.followed.remove(one)
        return ""


def _warn(message: str) -> None:
    with suppress(OSError):
        os.write(1, " ".join(redact(message).split()).encode() + b"\n")


if __name__ == "__main__":
    MirrorProcess().main()
