"""Real processes, stopped by real signals."""

import json
import os
import random
import signal
import time

import pytest

from tests.support import (
    ENDLESS,
    FIXED_PACE,
    as_flags,
    assert_refused,
    checkpoints,
    cli,
    outcome,
    quick_train,
    start_cli,
    wait_for,
)
from tests.tracking.store import assert_mirrored


def status(run):
    return json.loads(cli("status", run, "--json").stdout)


@pytest.mark.parametrize(
    ("number", "executor"),
    [(signal.SIGINT, "ray"), (signal.SIGTERM, "ray"), (signal.SIGTERM, "local")],
)
def test_a_signal_leaves_a_checkpoint(english, tmp_path, number, executor):
    process = start_cli(
        *("train", english, "--out", tmp_path, "--chains", 2, "--sweeps", ENDLESS),
        *(
            "--executor",
            executor,
            "--tracking-uri",
            "none",
            "--set",
            "checkpoint.every_seconds=999",
        ),
        start_new_session=True,
    )
    try:
        wait_for((tmp_path / "trace.arrow").exists)
        assert status(tmp_path)["status"] == "running"
        assert_refused(cli("resume", tmp_path), "Another process")
        # A terminal sends Ctrl-C to the whole process group.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        _, errors = process.communicate(timeout=100)
    finally:
        process.kill()
    assert process.returncode == 128 + number
    assert "Traceback" not in errors
    assert "distmorph resume" in errors
    summary = status(tmp_path)
    assert summary["status"] == "interrupted"
    assert summary["checkpoints"] == [summary["sweeps"]]


def test_kills_at_random_moments_change_nothing(english, tmp_path):
    run, rng = tmp_path / "run", random.Random(0)
    command = ["train", english, "--out", run, "--chains", 2, "--sweeps", ENDLESS]
    command += as_flags(FIXED_PACE | {"checkpoint.every_seconds": 0})
    for executor in ("local", "ray", "local"):
        before = checkpoints(run)
        with start_cli(*command, "--executor", executor) as process:
            try:
                wait_for(lambda before=before: checkpoints(run)[-1:] > before[-1:])
                time.sleep(rng.uniform(0, 0.3))
            finally:
                process.kill()
        assert status(run)["status"] == "interrupted"
        command = ["resume", run]
    sweeps = checkpoints(run)[-1] + 30
    assert cli(*command, "--sweeps", sweeps).returncode == 0
    calm = quick_train(english, tmp_path / "calm", sweeps=sweeps, settings=FIXED_PACE)
    assert outcome(run) == outcome(calm)
    assert_mirrored(run, f"sqlite:///{tmp_path}/mlflow.db")
