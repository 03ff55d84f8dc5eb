"""A real Ray cluster of two nodes. The last test kills one of them."""

import json
import os
import signal
import socket
import sys
import tempfile
from pathlib import Path

import pytest
import requests
from hypothesis import Phase, given
from hypothesis import settings as trying

import distmorph
from tests.cli.corpus import results_in, write_corpus
from tests.execution.nodes import join_second_node, kill_second_node, local_cluster
from tests.leaks import MARK, SECRETS, leaks_in
from tests.storage.servers import StreamCutter, object_store
from tests.support import (
    ENDLESS,
    FIXED_PACE,
    as_flags,
    assert_refused,
    checkpoints,
    cli,
    free_port,
    outcome,
    quick_train,
    start_cli,
    wait_for,
)
from tests.tracking.store import has_points, mlflow_runs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")
SETTINGS = {"chains": 1, "shards": 2, "sweeps": 120, "checkpoint.every_seconds": 0.2}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with (
        object_store() as (proxy, store),
        tempfile.TemporaryDirectory() as scratch,  # Ray's sockets need a short path
        local_cluster(
            tmp_path_factory.mktemp("cluster"), 7379, TMPDIR=scratch, RAY_TMPDIR=scratch, **store
        ) as environment,
    ):
        proxy.logins = {"private": "Credential=KEY/"}
        yield environment
    wait_for(lambda: not is_listening(7379), seconds=20)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.2", port)) == 0


@pytest.fixture(scope="module")
def undisturbed(english, tmp_path_factory):
    out = tmp_path_factory.mktemp("calm")
    return outcome(quick_train(english, out, settings=SETTINGS, chains=1, sweeps=120))


@pytest.fixture
def job(cluster, english, tmp_path):
    """The arguments that submit a job, whose input only the submitter's directory has."""
    (tmp_path / "my words.txt").write_bytes(english.read_bytes())
    config = SETTINGS | {"data.inputs": "my words.txt", "tracking.uri": "none"}
    (tmp_path / "job.yaml").write_text(json.dumps(config))
    return "submit", "job.yaml", "--address", cluster["CLUSTER_URL"], "--out", tmp_path / "a $run"


def summary(run):
    return json.loads((run / "summary.json").read_text())


def test_a_run_waits_for_a_worker_and_for_another_when_that_dies(english, tmp_path):
    """On a head with no CPUs. It comes first, since two clusters would compete for ports."""
    settings = {"chains": 2, "sweeps": 500, "checkpoint.every_seconds": 0.2}
    run, flags = tmp_path / "run", as_flags(settings)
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
        counting = "count", write_corpus(tmp_path / "corpus"), *command[-2:]
        impatient = cli(*counting, "--set=execution.wait_seconds=1", env=cluster)
        assert_refused(impatient, "No worker started", "execution.wait_seconds")
        assert len(impatient.stderr.splitlines()) == 1  # nothing of Ray's goes on after that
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
        kill_second_node(cluster)
        (tmp_path / "bare").mkdir()
        (tmp_path / "bare/distmorph.py").write_text("raise ModuleNotFoundError('distmorph')")
        join_second_node(cluster | {"PYTHONPATH": str(tmp_path / "bare")})
        assert_refused(cli(*counting, env=cluster, cwd=tmp_path), "distmorph on every node")
    assert json.loads((run / "summary.json").read_text())["status"] == "finished"
    assert outcome(run) == outcome(
        quick_train(english, tmp_path / "here", settings=settings, sweeps=500)
    )


def test_a_job_uses_both_nodes_outlives_an_actor_and_resumes(cluster, job, undisturbed, tmp_path):
    run, options = job[-1], {"cwd": tmp_path, "env": cluster}
    with start_cli(*job, **options) as submitter:
        wait_for(lambda: checkpoints(run) and len(summary(run)["workers"]) == 2)
        workers = summary(run)["workers"]
        assert {worker["node"] for worker in workers} == {"127.0.0.2", "127.0.0.3"}
        os.kill(workers[0]["pid"], signal.SIGKILL)
        assert "already" in cli(*job, "--no-wait", **options).stderr
        output, _ = submitter.communicate(timeout=200)
    assert submitter.returncode == 0
    assert "restart 1 of" in output
    assert "sweep 120/120" in output
    assert outcome(run) == undisturbed

    config = json.loads((tmp_path / "job.yaml").read_text())
    (tmp_path / "job.yaml").write_text(json.dumps(config | {"sweeps": 125}))
    again = cli(*job, **options)
    assert again.returncode == 0
    assert "sweep 120/125" in again.stdout


def test_a_job_that_fails_gives_its_exit_status(cluster, job, tmp_path):
    config = {"data.inputs": "wordfreq:en:50", "data.min_count": 10**12, "tracking.uri": "none"}
    (tmp_path / "job.yaml").write_text(json.dumps(config))
    result = cli(*job, cwd=tmp_path, env=cluster)
    assert result.returncode == 2
    assert "No word reaches" in result.stdout


def job_api(cluster, path, method="GET"):
    token = Path(cluster["RAY_AUTH_TOKEN_PATH"]).read_text()
    url, headers = f"{cluster['CLUSTER_URL']}/api/jobs/{path}", {"Authorization": f"Bearer {token}"}
    return requests.request(method, url, headers=headers, timeout=30).text


@trying(max_examples=1, phases=[Phase.generate])  # each takes a minute
@given(secret=SECRETS.filter(lambda secret: "%" in secret))
def test_a_secret_reaches_the_store_and_no_file_log_or_job_record(
    cluster, finished, tmp_path_factory, secret
):
    here, root = tmp_path_factory.mktemp("here"), f"s3://KEY:{secret}@bucket/private"
    config = {"parameters": {"words": None}, "data.inputs": "${words}", "sweeps": 2, "chains": 1}
    (here / "job.yaml").write_text(json.dumps(config | {"tracking.uri": "none"}))
    as_job = "--address", cluster["CLUSTER_URL"]
    joining = "--ray-address", cluster["CLUSTER_ADDRESS"]
    corpus = write_corpus(here / "corpus")
    for command in (
        ["segment", finished.path, corpus, "--text", "--out", f"{root}/texts", *joining],
        ["count", f"{root}/texts", "--out", f"{root}/counts", *as_job],
        ["submit", "job.yaml", f"--param=words={root}/counts", "--out", f"{root}/run", *as_job],
    ):
        result = cli(*command, cwd=here, env=cluster)
        assert result.returncode == 0, result.stdout + result.stderr
        assert "driver does those" not in result.stdout + result.stderr
        assert MARK not in result.stdout + result.stderr
    records = job_api(cluster, "")
    assert "s3://bucket/private/run" in records
    assert MARK not in records
    assert leaks_in(here, Path(cluster["TMPDIR"]), Path(cluster["CLUSTER_DIR"])) == []


def test_a_job_is_followed_through_a_proxy_that_drops_its_log(cluster, finished, tmp_path):
    """It is a single shipped file, whose result must have its own name."""
    (tmp_path / "my story.txt").write_text(text := "They walked home at night.\n")
    with StreamCutter(("127.0.0.2", 7380)) as proxy:
        command = "segment", finished.path, "my story.txt", "--text", "--out", tmp_path / "out"
        result = cli(*command, "--address", proxy.url, cwd=tmp_path, env=cluster)
    assert proxy.cuts
    assert result.returncode == 0, result.stderr
    (line,) = result.stderr.splitlines()
    assert result.stdout == json.loads(job_api(cluster, line.split()[1] + "/logs"))["logs"]
    assert results_in(tmp_path / "out") == {
        "my story.txt": finished.model.segment_text(text).encode()
    }


def test_files_that_the_job_api_would_refuse_are_not_sent(cluster, job, tmp_path):
    os.truncate(tmp_path / "my words.txt", 101 * 2**20)
    assert_refused(cli(*job, cwd=tmp_path, env=cluster), "takes 100", "s3://")


def test_a_job_that_is_stopped_leaves_no_mlflow_run_running(cluster, job, tmp_path):
    run, uri = job[-1], f"sqlite:///{tmp_path}/mlflow.db"
    config = {"data.inputs": "my words.txt", "chains": 2, "sweeps": ENDLESS, "tracking.uri": uri}
    (tmp_path / "job.yaml").write_text(json.dumps(config))
    name = cli(*job, "--no-wait", cwd=tmp_path, env=cluster).stdout.strip()
    wait_for(
        lambda: (
            (tmp_path / "mlflow.db").exists()
            and (run / "trace.arrow").exists()
            and has_points(run, uri)
        )
    )
    job_api(cluster, f"{name}/stop", "POST")
    wait_for(lambda: json.loads(job_api(cluster, name))["status"] == "STOPPED")
    _, parent, children = mlflow_runs(run, uri)
    assert {tracked.info.status for tracked in (parent, *children)} == {"KILLED"}
    scratch = Path(cluster["TMPDIR"])
    assert [*scratch.glob("*/config.yaml"), *scratch.rglob("arguments.json")] == []


def test_a_corpus_is_counted_and_segmented_as_on_one_machine(cluster, finished, tmp_path):
    corpus, joining = (
        write_corpus(tmp_path / "corpus"),
        ("--ray-address", cluster["CLUSTER_ADDRESS"]),
    )
    here, there = cli("count", corpus), cli("count", corpus, *joining, env=cluster)
    assert (there.stdout, there.stderr) == (here.stdout, here.stderr)

    command = "segment", finished.path, corpus, "--text", "--marker", "|", "--out"
    assert cli(*command, tmp_path / "here").returncode == 0
    result = cli(*command, tmp_path / "there", "--address", cluster["CLUSTER_URL"], env=cluster)
    assert result.returncode == 0, result.stdout
    assert "driver does those" not in result.stdout
    assert results_in(tmp_path / "there") == results_in(tmp_path / "here") != {}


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


def test_a_job_outlives_its_second_node_and_grows_back(cluster, job, english, tmp_path):
    run, config = job[-1], json.loads((tmp_path / "job.yaml").read_text())
    (tmp_path / "job.yaml").write_text(json.dumps(config | FIXED_PACE | {"sweeps": ENDLESS}))

    def nodes():
        return sorted(worker["node"] for worker in summary(run)["workers"])

    name = cli(*job, "--no-wait", cwd=tmp_path, env=cluster).stdout.strip()
    wait_for(lambda: checkpoints(run) and len(nodes()) == 2)
    kill_second_node(cluster)
    wait_for(lambda: nodes() == ["127.0.0.2"])
    join_second_node(cluster)
    wait_for(lambda: nodes() == ["127.0.0.2", "127.0.0.3"])
    grown = summary(run)["sweeps"]
    wait_for(lambda: checkpoints(run)[-1] > grown)
    job_api(cluster, f"{name}/stop", "POST")
    wait_for(lambda: json.loads(job_api(cluster, name))["status"] == "STOPPED")

    sweeps, settings = checkpoints(run)[-1] + 1, SETTINGS | FIXED_PACE
    assert summary(run)["restarts"] == 1
    calm = quick_train(english, tmp_path / "calm", settings=settings, chains=1, sweeps=sweeps)
    assert outcome(distmorph.resume(run, sweeps=sweeps, executor="local")) == outcome(calm)
