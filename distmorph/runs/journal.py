"""What a run has done so far, and its copies in the run directory."""

import time
from collections.abc import Mapping
from statistics import fmean
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import Arrays, DistmorphError, log
from distmorph.sampling.replica import Metrics
from distmorph.storage.checkpoints import TRACE, Checkpoint, write_checkpoint
from distmorph.storage.run_directory import CLOCK, RunDirectory
from distmorph.storage.trace import cold_rows

SECONDS_BETWEEN_REPORTS = 3


class Trace:
    """The metrics of the sweeps so far."""

    def __init__(self) -> None:
        self.sweep, self.trace = 0, pa.table({})

    def extend(self, rows: list[Metrics]) -> None:
        names = dict.fromkeys(name for row in rows for name in row)
        columns = {name: [row.get(name) for row in rows] for name in names}
        self.trace = pa.concat_tables([self.trace, pa.table(columns)], promote_options="default")
        self.sweep = int(rows[-1]["sweep"])

    def latest(self, back: int = 0) -> list[dict[str, Any]]:
        """Each chain's row for the last sweep, or for one so many before it."""
        if self.sweep <= back:
            return []
        is_wanted = pc.equal(self.trace["sweep"], self.sweep - back)
        return cold_rows(self.trace.filter(is_wanted)).to_pylist()

    def mean(self, metric: str) -> float:
        return fmean(row[metric] for row in self.latest())


class Journal(Trace):
    def __init__(self, directory: RunDirectory, planned_sweeps: int) -> None:
        self.directory = directory
        self.summary = directory.read_summary()
        self.summary.update(planned_sweeps=planned_sweeps, diagnostics={}, scores={}, workers=[])
        # Apart from the trace, which one seed fixes. A sweep that is made again keeps its time.
        self.clock = directory.read_clock(self.summary["created"], self.summary["sweeps"])
        self.return_to(None)

    def return_to(self, checkpoint: Checkpoint | None) -> None:
        self.sweep = self.saved_sweep = checkpoint.sweep if checkpoint else 0
        self.seconds: float = checkpoint.driver["sampling_seconds"] if checkpoint else 0.0
        self.trace = checkpoint.trace if checkpoint else pa.table({})
        self.saved_at = self.reported_at = time.monotonic()

    def add(self, rows: list[Metrics], seconds: float) -> None:
        self.extend(rows)
        self.seconds += seconds
        self._wind_clock(seconds / (self.sweep - int(rows[0]["sweep"]) + 1))
        if time.monotonic() > self.reported_at + SECONDS_BETWEEN_REPORTS:
            self.try_report("running")

    def save(self, replicas: Mapping[int, Arrays], remembered: dict[str, Any]) -> None:
        self.trace = self.trace.combine_chunks()
        of_driver = {"sampling_seconds": self.seconds, "chains": remembered}
        checkpoint = Checkpoint(self.sweep, replicas, self.trace, of_driver)
        write_checkpoint(self.directory, checkpoint, previous=self.saved_sweep)
        self.saved_sweep, self.saved_at = self.sweep, time.monotonic()

    def try_report(self, status: str) -> None:
        """Nothing depends on this, so a store that fails is not waited for."""
        try:
            self._write(self.directory.impatient(), status, {})
        except DistmorphError as error:
            log.debug("Progress was not written: %s", error)
        self.reported_at = time.monotonic()

    def report(self, status: str, **results: Any) -> None:
        self._write(self.directory, status, results)

    def _write(self, directory: RunDirectory, status: str, results: dict[str, Any]) -> None:
        """The trace and the summary, which `status` and the MLflow mirror read."""
        if self.sweep:
            self._wind_clock(0)
            self.trace = self.trace.combine_chunks()
            directory.write_table(CLOCK, pa.table({"time": self.clock}))
            directory.write_table(TRACE, self.trace)
        metrics = ("chain", "log_joint", "lexicon_size")
        self.summary |= {
            "status": status,
            "sweeps": self.sweep,
            "sampling_seconds": self.seconds,
            "chains": [{name: row[name] for name in metrics} for row in self.latest()],
        }
        directory.write_summary(self.summary | results)

    def _wind_clock(self, seconds_a_sweep: float) -> None:
        now, untimed = time.time(), range(self.sweep - len(self.clock) - 1, -1, -1)
        self.clock += [round(1000 * (now - back * seconds_a_sweep)) for back in untimed]
