"""Run a command in a forked process, which has already imported the slow libraries.

Importing takes most of a small command's time. A command that gets a signal or a changed
environment has a fresh interpreter instead: see `start_cli` and `cli` in `support.py`.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

FORKING = multiprocessing.get_context("forkserver")
FORKING.set_forkserver_preload(
    [
        "distmorph.cli.commands",
        "distmorph.api.training",
        "distmorph.corpora.glossing",
        "distmorph.corpora.outputs",
        "matplotlib.figure",
        "mlflow.store.tracking.sqlalchemy_store",
        "pytest",
        "wordfreq",
    ]
)


def run_forked(arguments, stdin, cwd, timeout):
    with tempfile.TemporaryDirectory() as folder:
        outputs = Path(folder, "stdout"), Path(folder, "stderr")
        given = arguments, stdin, outputs, cwd or Path.cwd(), dict(os.environ)
        process = FORKING.Process(target=_run_command, args=given)
        process.start()
        process.join(timeout)
        if process.is_alive():
            process.kill()
            raise subprocess.TimeoutExpired(arguments, timeout)
        texts = [path.read_text("utf-8") for path in outputs]
    return subprocess.CompletedProcess(arguments, process.exitcode, *texts)


def _run_command(arguments, stdin, outputs, cwd, environment):
    from distmorph.cli import main

    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, path in enumerate(outputs, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    reading, writing = os.pipe()
    os.dup2(reading, 0)
    threading.Thread(target=_feed, args=(writing, stdin), daemon=True).start()
    with open(0, encoding="utf-8") as sys.stdin:
        sys.argv = ["distmorph", *arguments]
        main()


def _feed(pipe, text):
    with suppress(BrokenPipeError), open(pipe, "w", encoding="utf-8") as file:
        file.write(text)
