"""Work for Ray Data's tests, in a module that the workers can import."""

import os
import signal
import time
from pathlib import Path
from typing import NamedTuple


class Job(NamedTuple):
    name: str
    folder: Path


def meet_the_others(job):
    """Gives a large result. Later jobs also say whether three of them were running at once."""
    if job.name.startswith("early"):
        return True, bytes(60 * 10**6)
    (job.folder / job.name).touch()
    deadline = time.monotonic() + 40
    while len(list(job.folder.iterdir())) < 3 and time.monotonic() < deadline:
        time.sleep(0.05)
    return time.monotonic() < deadline, bytes(60 * 10**6)


def die_if_told(job):
    if job.name == "poison.txt":
        with (job.folder / "tries").open("a") as tries:
            tries.write("x")
        os.kill(os.getpid(), signal.SIGKILL)
    return job.name


def take_long(job):
    time.sleep(11)
    return job.name
