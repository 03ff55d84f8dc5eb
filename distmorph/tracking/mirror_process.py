"""The mirror's process. It reads what to mirror from standard input, and dies when that closes."""

import json
import os
import sys
import threading
from contextlib import redirect_stdout

from distmorph.storage.run_directory import RunDirectory

SECONDS_BETWEEN_UPDATES = 3


def main() -> None:
    request, finishing = json.loads(sys.stdin.readline()), threading.Event()
    threading.Thread(target=_listen, args=(finishing,), daemon=True).start()
    with redirect_stdout(sys.stderr):  # MLflow prints links
        problem = _follow(RunDirectory(request["run"]), request["uri"], finishing)
    print(problem or "", flush=True)
    os._exit(bool(problem))


def _listen(finishing: threading.Event) -> None:
    for _ in sys.stdin:
        finishing.set()
    os._exit(1)  # the driver is dead, and the next one brings its own mirror


def _follow(directory: RunDirectory, uri: str, finishing: threading.Event) -> str | None:
    from distmorph.tracking.mlflow_runs import MlflowRuns

    runs = None
    while True:
        is_last, problem = finishing.is_set(), None
        try:
            runs = runs or MlflowRuns(directory, uri)
            runs.update()
        except Exception as error:
            # A request that failed may still have arrived, so ask again what the store holds.
            runs, problem = None, " ".join(f"{type(error).__name__}: {error}".split())[:300]
        if is_last:
            return problem
        finishing.wait(SECONDS_BETWEEN_UPDATES)


if __name__ == "__main__":
    main()
