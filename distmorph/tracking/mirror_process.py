"""The mirror's process. It reads what to mirror from standard input, and dies when that closes."""

import gc
import json
import os
import sys
import threading
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any

from distmorph.storage.run_directory import RunDirectory

SECONDS_BETWEEN_UPDATES = 3


@dataclass
class Followed:
    run: str
    uri: str
    runs: Any = None


def main() -> None:
    gc.set_threshold(1_000_000)  # importing makes many objects, and no garbage
    followed: list[Followed] = []
    finishing, asked = threading.Event(), threading.Event()
    threading.Thread(target=_listen, args=(followed, finishing, asked), daemon=True).start()
    with redirect_stdout(sys.stderr):  # MLflow prints links
        from distmorph.tracking.mlflow_store import import_store

        import_store()
        while True:
            asked.clear()
            is_last = finishing.is_set()
            problem = _update(followed)
            if is_last:
                break
            asked.wait(SECONDS_BETWEEN_UPDATES)
    print(problem, flush=True)
    os._exit(bool(problem))


def _listen(followed: list[Followed], finishing: threading.Event, asked: threading.Event) -> None:
    for line in sys.stdin:
        if request := json.loads(line):
            followed.append(Followed(**request))
        else:
            finishing.set()
        asked.set()
    os._exit(1)  # the driver is dead, and the next one brings its own mirror


def _update(followed: list[Followed]) -> str:
    """Returns what went wrong, if anything."""
    from distmorph.tracking.mlflow_runs import MlflowRuns

    for one in list(followed):
        try:
            one.runs = one.runs or MlflowRuns(RunDirectory(one.run), one.uri)
            one.runs.update()
        except Exception as error:
            # A request that failed may still have arrived, so ask again what the store holds.
            one.runs = None
            followed.remove(one)
            followed.append(one)  # last, so that one broken run does not hold up the others
            return " ".join(f"{type(error).__name__}: {error}".split())[:300]
        if one.runs.status == "finished":
            followed.remove(one)
    return ""


if __name__ == "__main__":
    main()
