"""Runs on S3, against moto's server."""

import gzip

import pytest

import distmorph
from distmorph.storage import lease
from distmorph.storage.folder import Folder
from distmorph.storage.lease import LEASE
from distmorph.storage.lock import hold_lock
from tests.storage.servers import DENIED, HANG_UP, SLOW_DOWN, downloaded
from tests.support import (
    QUICK_FLAGS,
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
pytestmark = pytest.mark.usefixtures("server")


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
    copy = downloaded("s3://bucket/runs/a", tmp_path / "copy")
    assert outcome(copy) == outcome(finished)
    assert distmorph.load("s3://bucket/runs/a/model.arrow").segment(
        "days"
    ) == finished.model.segment("days")
    assert "finished" in cli("status", "s3://bucket/runs/a").stdout
    assert_refused(cli("train", source, "--out", out), "already holds a run")

    parent = mlflow_runs(copy, f"sqlite:///{tmp_path}/runs/mlflow.db")[1]
    assert parent.data.params["data.inputs"] == "['s3://bucket/words.gz']"
    assert "very" not in result.stderr
    assert "very" not in result.stdout.partition("Status")[2]
    for file in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        assert SECRET.encode() not in file.read_bytes()
        assert b"very/secret" not in file.read_bytes()


def test_a_checkpoint_without_its_manifest_and_a_dead_lease_are_passed_over(
    finished, english, tmp_path, monkeypatch
):
    out = "s3://bucket/runs/b"
    with pytest.raises(KeyboardInterrupt):
        quick_train(english, out, settings={"checkpoint.every_seconds": 0}, progress=stop_after(3))
    folder = Folder(out)
    assert folder.names("checkpoints") == ["000002", "000003"]
    folder.remove_file("checkpoints/000003/manifest.json")
    folder.write("checkpoints/000003/replica-0.arrow", b"half")
    folder.write(LEASE, b"of a process that was killed")
    monkeypatch.setattr(lease, "STALE", 3.0)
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


@pytest.mark.parametrize("fault", [SLOW_DOWN, HANG_UP], ids=["busy", "silent"])
def test_a_run_outlasts_eight_seconds_without_its_store(
    proxy, fault, finished, english, tmp_path, caplog
):
    def disturb(progress):
        if progress.sweep == 5:
            proxy.fail_for(8, fault)

    out = f"s3://bucket/runs/{tmp_path.name}"
    quick_train(english, out, settings={"checkpoint.every_seconds": 0}, progress=disturb)
    assert "Trying again" in caplog.text
    assert outcome(downloaded(out, tmp_path / "copy")) == outcome(finished)


def test_a_write_that_waited_does_not_land_after_another_driver_took_over(proxy, monkeypatch):
    monkeypatch.setattr(lease, "STALE", 1.0)
    monkeypatch.setattr(lease, "RENEWAL", 60.0)  # so that only the write can notice
    folder = Folder("s3://bucket/runs/e")
    with hold_lock(folder):
        Folder(folder.location).write(LEASE, b"another")
        proxy.fail_for(2, SLOW_DOWN)
        with pytest.raises(distmorph.DistmorphError, match="taken over"):
            folder.write("late", b"")
    assert not folder.exists("late")


def test_credentials_for_one_prefix_are_enough_and_a_refusal_is_not_waited_out(proxy, english):
    proxy.fault = lambda _, path: None if "mine" in path else DENIED
    assert quick_train(english, "s3://bucket/mine/run", sweeps=2).summary["status"] == "finished"
    with pytest.raises(distmorph.DistmorphError, match="ACCESS_DENIED"):
        quick_train(english, "s3://bucket/yours/run")


def test_a_prefix_is_a_corpus_to_count_and_to_segment(finished):
    corpus = Folder("s3://bucket/corpus")
    corpus.write("a b.txt", b"The days were walking by, and the nights were not.\n")
    corpus.write("more/b.jsonl.gz", gzip.compress(b'{"text": "Days and days went by here."}\n'))
    corpus.write("README.md", b"Unwanted words.\n")
    counts = cli("count", corpus.location).stdout
    assert "2\tdays\n" in counts
    assert "Unwanted" not in counts
    result = cli("segment", finished.path, corpus.location, "--text", "--out", "s3://bucket/cut")
    assert result.returncode == 0, result.stderr
    marked = Folder("s3://bucket/cut").read("a b.txt").decode()
    assert marked == finished.model.segment_text(corpus.read("a b.txt").decode())
    assert Folder("s3://bucket/cut").exists("more/b.jsonl")
