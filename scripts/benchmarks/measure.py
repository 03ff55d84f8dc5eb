"""Run the real command, and take its time and memory."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from distmorph.formats.analyses import read_segmentations

LOCAL = ("--executor", "local")
UNTRACKED = ("--tracking-uri", "none")
DISTMORPH = (sys.executable, "-m", "distmorph")


@dataclass
class Measured:
    seconds: float
    megabytes: int  # the peak of all its processes together; shared pages count once
    run: Path

    @property
    def summary(self):
        return json.loads((self.run / "summary.json").read_text())

    @property
    def seconds_a_sweep(self):
        return self.summary["sampling_seconds"] / self.summary["sweeps"]


def measure(command, watch_memory=False):
    """Watching memory takes CPU time, so a run is either timed or watched."""
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(map(str, command), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    while watch_memory and process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_full_info().pss for member in family))
        time.sleep(0.25)
    _, errors = process.communicate()
    if process.returncode:
        sys.exit(errors.decode())
    return time.perf_counter() - began, round(peak / 1e6)


def print_rows(rows):
    """As a Markdown table, each row as it comes."""
    for index, row in enumerate(rows):
        if index == 0:
            print("|", " | ".join(row), "|\n|" + " --- |" * len(row))
        print("|", " | ".join(map(str, row.values())), "|", flush=True)


@dataclass
class Bench:
    data: Path
    scratch: Path
    kept: Path  # default runs, which several benchmarks share
    runs: int = 0

    def words(self, name):
        return next(self.data.glob(f"wordlists/{name}.txt*"))

    def gold(self, language, part="combined", kind="segmentation"):
        return self.data / "gold" / f"goldstd_{part}.{kind}.{language}"

    def rest_of_gold(self, language):
        """The words that no default was tuned on."""
        tuned_on = read_segmentations(self.gold(language, "trainset"))
        return {
            w: analyses
            for w, analyses in read_segmentations(self.gold(language)).items()
            if w not in tuned_on
        }

    def train(self, *arguments, watch_memory=False):
        self.runs += 1
        run = self.scratch / str(self.runs)
        return Measured(
            *measure([*DISTMORPH, "train", *arguments, "--out", run], watch_memory), run
        )

    def warm(self, *arguments):
        """Fill the compile cache."""
        options = ("--sweeps", 2, *LOCAL, *UNTRACKED)
        self.train("wordfreq:en:200", *options, *arguments)
