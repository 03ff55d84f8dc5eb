"""Runs on S3, against moto's server."""

import gzip
import subprocess
import sys
import urllib.request

import pytest

import distmorph
from distmorph.storage.folder import Folder
from distmorph.storage.lease import LEASE
from distmorph.storage.lock import hold_lock
from tests.support import (
    QUICK_FLAGS,
    answers,
    assert_refused,
    cli,
    free_port,
    outcome,
    quick_train,
    stop_after,
    wait_for,
)
from tests.tracking.store import mlflow_runs

SECRET = "very%2Fsecret"


@pytest.fixture(scope="module", autouse=True)
def store():
    port = free_port()
    url, quiet = (
        f"http://127.0.0.1:{port}",
        {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL},
    )
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    with subprocess.Popen(command, **quiet) as server, pytest.MonkeyPatch.context() as patch:
        try:
            patch.setenv("AWS_ENDPOINT_URL", url)
            patch.setenv("AWS_ACCESS_KEY_ID", "id")
            patch.setenv("AWS_SECRET_ACCESS_KEY", "very/secret")
            patch.setenv("AWS_REGION", "us-east-1")
            wait_for(lambda: answers(url))
            urllib.request.urlopen(urllib.request.Request(f"{url}/bucket", method="PUT"))
            yield
        finally:
            server.kill()


def downloaded(uri, place):
    from pyarrow import fs

    folder = Folder(uri)
    place.mkdir()
    fs.copy_files(folder.root, str(place), source_filesystem=folder.files, use_threads=False)
    return place


def test_a_run_lives_on_s3_and_keeps_no_credentials(finished, english, tmp_path):
    Folder("s3://bucket").write("words.gz", gzip.compress(english.read_bytes()))
    source, out = (f"s3://id:{SECRET}@bucket/{name}" for name in ("words.gz", "runs/a"))
    result = cli(
        "train",
        source,
        "--out",
        out,
        "--executor",
        "local",
        "--chains",
        2,
        "--sweeps",
        20,
        cwd=tmp_path,
    )
    assert result.returncode == 0, result.stderr
    copy = downloaded(out, tmp_path / "copy")
    assert outcome(copy) == outcome(finished)
    assert distmorph.load("s3://bucket/runs/a/model.arrow").segment(
        "days"
    ) == finished.model.segment("days")
    assert "finished" in cli("status", "s3://bucket/runs/a").stdout
    assert_refused(cli("train", source, "--out", out), "already holds a run")

    parent = mlflow_runs(copy, f"sqlite:///{tmp_path}/runs/mlflow.db")[1]
    assert parent.data.params["data.inputs"] == "['s3://bucket/words.gz']"
    assert "very" not in result.stderr
    assert "secret" not in result.stdout.partition("Status")[2]
    for file in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        assert SECRET.encode() not in file.read_bytes()
        assert b"very/secret" not in file.read_bytes()


def test_a_checkpoint_without_its_manifest_and_a_dead_lease_are_passed_over(
    finished, english, tmp_path
):
    out = "s3://bucket/runs/b"
    with pytest.raises(KeyboardInterrupt):
        quick_train(english, out, settings={"checkpoint.every_seconds": 0}, progress=stop_after(3))
    folder = Folder(out)
    assert folder.names("checkpoints") == ["000002", "000003"]
    folder.remove_file("checkpoints/000003/manifest.json")
    folder.write("checkpoints/000003/replica-0.arrow", b"half")
    folder.write(LEASE, b"of a process that was killed")
    distmorph.resume(out)
    assert outcome(downloaded(out, tmp_path / "copy")) == outcome(finished)


def test_two_processes_cannot_drive_one_run(english):
    with hold_lock(Folder("s3://bucket/runs/c")):
        result = cli("train", english, "--out", "s3://bucket/runs/c", *QUICK_FLAGS)
    assert_refused(result, "Another process")


def test_a_driver_that_lost_its_lease_stops_writing():
    folder = Folder("s3://bucket/runs/d")
    with hold_lock(folder), pytest.raises(distmorph.DistmorphError, match="taken over"):
        Folder("s3://bucket/runs/d").write(LEASE, b"another")
        wait_for(lambda: folder.write("file", b""), seconds=30)


def test_a_missing_bucket_file_or_server_is_named(english, monkeypatch, tmp_path):
    with pytest.raises(
        distmorph.DistmorphError, match=r"^Cannot open s3://absent/run: there is no bucket"
    ):
        quick_train(english, f"s3://id:{SECRET}@absent/run")
    with pytest.raises(distmorph.DistmorphError, match="Cannot read s3://bucket/absent"):
        quick_train("s3://bucket/absent", tmp_path)
    monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{free_port()}")
    with pytest.raises(distmorph.DistmorphError, match="Cannot open s3://bucket/run"):
        quick_train(english, "s3://bucket/run")
