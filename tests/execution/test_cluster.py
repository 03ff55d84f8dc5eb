"""A real Ray cluster of two nodes. The last test kills one of them."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import (
    assert_refused,
    checkpoints,
    cli,
    free_port,
    outcome,
    quick_train,
    start_cli,
    wait_for,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")
SETTINGS = {"chains": 1, "shards": 2, "sweeps": 400, "checkpoint.every_seconds": 0.2}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, pytestconfig):
    """The environment in which to reach it."""
    script = pytestconfig.rootpath / "infra/local-cluster"
    environment = os.environ | {
        "CLUSTER_DIR": str(tmp_path_factory.mktemp("cluster")),
        "CLUSTER_PORT": "7379",
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
    }
    environment.pop("RAY_AUTH_TOKEN", None)
    try:
        exports = subprocess.check_output([script, "start"], env=environment, text=True)
        yield environment | dict(item.split("=") for item in exports.split()[1:])
    finally:
        subprocess.run([script, "stop"], env=environment, check=True)
    with pytest.raises(OSError):
        socket.create_connection(("127.0.0.2", 7379), timeout=1)


@pytest.fixture(scope="module")
def undisturbed(english, tmp_path_factory):
    out = tmp_path_factory.mktemp("calm")
    return outcome(quick_train(english, out, settings=SETTINGS, chains=1, sweeps=400))


@pytest.fixture
def job(cluster, english, tmp_path):
    """The arguments that submit a job, whose input only the submitter's directory has."""
    (tmp_path / "my words.txt").write_bytes(english.read_bytes())
    config = SETTINGS | {"data.inputs": "my words.txt", "tracking.uri": "none"}
    (tmp_path / "job.yaml").write_text(json.dumps(config))
    return "submit", "job.yaml", "--address", cluster["CLUSTER_URL"], "--out", tmp_path / "a $run"


def summary(run):
    return json.loads((run / "summary.json").read_text())


def test_a_job_uses_both_nodes_outlives_an_actor_and_resumes(cluster, job, undisturbed, tmp_path):
    run, options = job[-1], {"cwd": tmp_path, "env": cluster}
    with start_cli(*job, **options) as submitter:
        wait_for(lambda: checkpoints(run))
        workers = summary(run)["workers"]
        assert {worker["node"] for worker in workers} == {"127.0.0.2", "127.0.0.3"}
        os.kill(workers[0]["pid"], signal.SIGKILL)
        assert "already" in cli(*job, "--no-wait", **options).stderr
        output, _ = submitter.communicate(timeout=200)
    assert submitter.returncode == 0
    assert "restart 1 of" in output
    assert "sweep 400/400" in output
    assert outcome(run) == undisturbed

    config = json.loads((tmp_path / "job.yaml").read_text())
    (tmp_path / "job.yaml").write_text(json.dumps(config | {"sweeps": 405}))
    again = cli(*job, **options)
    assert again.returncode == 0
    assert "sweep 400/405" in again.stdout


def test_too_many_workers_fail_the_job_with_its_exit_status(cluster, job, tmp_path):
    config = {"data.inputs": "wordfreq:en:50", "execution.workers": 3, "tracking.uri": "none"}
    (tmp_path / "job.yaml").write_text(json.dumps(config))
    result = cli(*job, cwd=tmp_path, env=cluster)
    assert result.returncode == 2
    assert "3 workers need as many CPUs, and the cluster has 2" in result.stdout


def test_a_grid_is_submitted_with_its_files(cluster, job, tmp_path):
    grid = {"data.inputs": ["${file}", "wordfreq:en:50"], "model.alpha": [0.5, 1]}
    config = {"parameters": {"file": None}, "model": "mdl", "tracking.uri": "none", "grid": grid}
    (tmp_path / "job.yaml").write_text(json.dumps(config))
    result = cli(*job, "--param", "file=my words.txt", cwd=tmp_path, env=cluster)
    assert result.returncode == 0, result.stdout
    assert (job[-1] / "results.csv").read_text().count("finished") == 4


def test_a_wrong_token_is_named(cluster, job, tmp_path):
    options = {"cwd": tmp_path, "env": cluster | {"RAY_AUTH_TOKEN": "wrong"}}
    assert_refused(cli(*job, **options), "token")
    joining = "--ray-address", cluster["CLUSTER_ADDRESS"], "--tracking-uri", "none"
    assert_refused(cli("train", "my words.txt", *joining, **options), "token")


def test_an_unreachable_cluster_is_named(job, tmp_path):
    address = f"127.0.0.1:{free_port()}"
    for command in (
        ["submit", "job.yaml", "--address", f"http://{address}"],
        ["train", "my words.txt", "--ray-address", address, "--tracking-uri", "none"],
    ):
        assert_refused(cli(*command, cwd=tmp_path), "No Ray cluster answers", address)


def test_a_job_outlives_its_second_node(cluster, job, undisturbed, tmp_path):
    run = job[-1]
    with start_cli(*job, cwd=tmp_path, env=cluster) as submitter:
        wait_for(lambda: checkpoints(run))
        second_node = Path(cluster["CLUSTER_DIR"], "second.pid").read_text().split()[0]
        os.killpg(int(second_node), signal.SIGKILL)
        output, _ = submitter.communicate(timeout=250)
    assert submitter.returncode == 0, output
    assert summary(run)["restarts"] >= 1
    assert [worker["node"] for worker in summary(run)["workers"]] == ["127.0.0.2"]
    assert outcome(run) == undisturbed
