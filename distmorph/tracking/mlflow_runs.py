"""Copy a run directory to MLflow: a parent run, and a child run for each chain.

An update sends only what the store lacks, so it can be repeated after any failure.
"""

import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any

import pyarrow as pa
from mlflow.entities import Metric, Param, Run

from distmorph.base import flatten
from distmorph.storage.checkpoints import TRACE
from distmorph.storage.run_directory import REPORT, RESULT_FILES, RunDirectory
from distmorph.tracking.mlflow_store import PermanentError, experiment_id, open_store

STATUS = {"running": "RUNNING", "finished": "FINISHED", "interrupted": "KILLED", "failed": "FAILED"}
ID_TAG = "distmorph.id"
CHAIN_TAG = "distmorph.chain"
UPLOADED_TAG = "distmorph.uploaded"
NOT_METRICS = {"sweep", "replica", "chain", "rung"}
BATCH = 1000  # the most that MLflow takes


class MlflowRuns:
    def __init__(self, directory: RunDirectory, uri: str) -> None:
        self.directory, self.client = directory, open_store(uri)
        config, summary = directory.read_config(), directory.read_summary()
        self.id, self.created = summary["id"], summary["created"]
        self.experiment = experiment_id(self.client, config["tracking"]["experiment"])
        existing = self.client.search_runs(
            [self.experiment], f"tags.`{ID_TAG}` = '{self.id}'", max_results=50_000
        )
        by_chain = {run.data.tags.get(CHAIN_TAG): run for run in existing}
        self.parent = by_chain.get(None) or self._create(summary["name"], {})
        self._log_settings(config)
        parent_tag = {"mlflow.parentRunId": self.parent.info.run_id}
        self.children = [
            by_chain.get(str(chain))
            or self._create(f"chain-{chain}", parent_tag | {CHAIN_TAG: str(chain)})
            for chain in range(config["chains"])
        ]
        self.last_logged_step = [self._last_step(child) for child in self.children]
        self.uploaded, self.status = self.parent.data.tags.get(UPLOADED_TAG), ""
        self.clock: list[int] = []
        self.is_stopped = False  # then a run that says it is running is about to be killed

    def update(self) -> None:
        summary = self.directory.read_summary()  # first: the trace is never behind it
        if self.directory.exists(TRACE):
            self._log_trace(self.directory.read_table(TRACE))
        is_finished = summary["status"] == "finished"
        is_new = is_finished and self.uploaded != str(summary["sweeps"])
        if is_new:
            self._log_results(summary)
        self.set_status(summary["status"])  # before the files, whose store may fail
        if is_new:
            self._log_files(RESULT_FILES)
            self.client.set_tag(self.parent.info.run_id, UPLOADED_TAG, str(summary["sweeps"]))
            self.uploaded = str(summary["sweeps"])
        if is_finished and self.directory.exists(REPORT):
            self._log_files([REPORT])

    def set_status(self, status: str) -> None:
        if status == "running" and self.is_stopped:
            status = "interrupted"
        if status != self.status:
            # The parent goes last, unless this process is about to be killed.
            parent, children = self.parent, self.children
            for run in (parent, *children) if self.is_stopped else (*children, parent):
                if status == "running":
                    self.client.update_run(run.info.run_id, STATUS[status])
                else:
                    self.client.set_terminated(run.info.run_id, STATUS[status])
            self.status = status

    def _create(self, name: str, tags: dict[str, str]) -> Run:
        return self.client.create_run(self.experiment, self.created, tags | {ID_TAG: self.id}, name)

    def _log_settings(self, config: dict[str, Any]) -> None:
        """A parameter cannot change, so these are the settings that the run started with."""
        new = [
            Param(key, str(value)[:6000])
            for key, value in flatten(config).items()
            if key not in self.parent.data.params
        ]
        self.client.log_batch(self.parent.info.run_id, params=new)

    def _last_step(self, run: Run) -> int:
        history = self.client.get_metric_history(run.info.run_id, "log_joint")
        return max((point.step for point in history), default=0)

    def _points(self, metrics: dict[str, Any], step: int) -> list[Metric]:
        # MLflow drops a repeated point only if its time is the same too, so times are stored.
        return [
            Metric(key, value, self.clock[step - 1], step)
            for key, value in metrics.items()
            if value is not None and key not in NOT_METRICS
        ]

    def _log_trace(self, trace: pa.Table) -> None:
        """Without Arrow's filters, whose import would take longer than a small run's rows do."""
        sweeps = trace["sweep"].to_numpy()  # in order
        # It is read after the trace, so that it is never behind it.
        self.clock = self.directory.read_clock(self.created, int(sweeps[-1]))
        first_new = sweeps.searchsorted(min(self.last_logged_step), side="right")
        cold = [row for row in trace.slice(first_new).to_pylist() if row.get("rung", 0) == 0]
        for chain, logged in enumerate(self.last_logged_step):
            rows = [row for row in cold if row["chain"] == chain and row["sweep"] > logged]
            self._log_rows(chain, rows, rows_per_batch=BATCH // trace.num_columns)

    def _log_rows(self, chain: int, rows: list[dict[str, Any]], rows_per_batch: int) -> None:
        """A step is never split between two batches."""
        for first in range(0, len(rows), rows_per_batch):
            batch = rows[first : first + rows_per_batch]
            points = [point for row in batch for point in self._points(row, row["sweep"])]
            self.client.log_batch(self.children[chain].info.run_id, metrics=points)
            self.last_logged_step[chain] = batch[-1]["sweep"]

    def _log_results(self, summary: dict[str, Any]) -> None:
        run_id, sweeps = self.parent.info.run_id, summary["sweeps"]
        metrics = {key: summary[key] for key in ("words", "sweeps", "sampling_seconds")}
        metrics |= summary["diagnostics"] | summary["scores"]
        if ladders := summary.get("tempering"):
            metrics |= {
                "barrier": fmean(ladder["barrier"] for ladder in ladders),
                "round_trips": sum(ladder["round_trips"] for ladder in ladders),
                "lowest_swap_rate": min(min(ladder["swap_rates"]) for ladder in ladders),
            }
        numbers = {key: value for key, value in metrics.items() if isinstance(value, int | float)}
        self.client.log_batch(run_id, metrics=self._points(numbers, sweeps))

    def _log_files(self, names: list[str]) -> None:
        with tempfile.TemporaryDirectory() as copies:
            folder = self.directory.local or Path(copies)
            if not self.directory.local:
                for name in names:
                    (folder / name).write_bytes(self.directory.read(name))
            try:
                for name in names:
                    self.client.log_artifact(self.parent.info.run_id, str(folder / name))
            except Exception as error:
                place = self.parent.info.artifact_uri
                if place.startswith("mlflow-artifacts:"):
                    raise  # the server may only be down
                message = f"its figures are there, but no file can be written to {place} ({error})"
                raise PermanentError(message) from None
