"""A real Ray cluster whose head has no CPUs."""

import json
import sys

import pytest

from tests.execution.nodes import join_second_node, kill_second_node, local_cluster
from tests.support import (
    assert_refused,
    checkpoints,
    cli,
    outcome,
    quick_train,
    start_cli,
    wait_for,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")


def test_a_run_waits_for_a_worker_and_for_another_when_that_dies(english, tmp_path):
    settings = {"chains": 2, "sweeps": 1500, "checkpoint.every_seconds": 0.2}
    run, flags = tmp_path / "run", [f"--set={name}={value}" for name, value in settings.items()]
    with local_cluster(tmp_path / "cluster", 7479, "alone", CLUSTER_HEAD_CPUS="0") as cluster:
        command = (
            "train",
            english,
            *flags,
            "--tracking-uri=none",
            "--ray-address",
            cluster["CLUSTER_ADDRESS"],
        )
        impatient = cli(
            *command, "--set=execution.wait_seconds=1", "--out", tmp_path / "other", env=cluster
        )
        assert_refused(impatient, "No worker started", "0 CPUs", "execution.wait_seconds")
        with start_cli(*command, "--out", run, env=cluster) as driver:
            try:
                assert any("Waiting up to" in line for line in driver.stderr)
                join_second_node(cluster)
                wait_for(lambda: checkpoints(run))
                kill_second_node(cluster)
                assert any("restart 1 of" in line for line in driver.stderr)
                join_second_node(cluster)
                driver.communicate(timeout=200)
            finally:
                driver.kill()
    assert json.loads((run / "summary.json").read_text())["status"] == "finished"
    assert outcome(run) == outcome(
        quick_train(english, tmp_path / "here", settings=settings, sweeps=1500)
    )
