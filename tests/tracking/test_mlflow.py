import socket
from pathlib import Path

import pytest

import distmorph
from tests.support import answers, assert_refused, cli, quick_train, start_cli, wait_for
from tests.tracking.store import assert_mirrored, mlflow_runs


@pytest.fixture(scope="module")
def tracked(english, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tracked")
    (folder / "gold").write_text("working\twork ing\n")
    run = quick_train(english, folder / "run", tracking_uri=None, gold=folder / "gold")
    return run, f"sqlite:///{folder}/mlflow.db"


def test_a_run_is_mirrored_and_resume_continues_the_same_runs(tracked):
    run, uri = tracked
    assert_mirrored(run, uri)
    first = mlflow_runs(run, uri)[1].info.run_id
    run = distmorph.resume(run, sweeps=30)
    assert_mirrored(run, uri, ("log_joint", "temperature", "lexicon_size", "f1"))
    client, parent, _ = mlflow_runs(run, uri)
    assert parent.info.run_id == first
    assert parent.data.params["data.weighting"] == "types"
    assert parent.data.metrics["f1"] == run.summary["scores"]["f1"]
    assert parent.data.metrics["ess"] == run.summary["diagnostics"]["ess"]
    copy = Path(client.download_artifacts(first, "segmentations.tsv"))
    assert copy.read_bytes() == Path(run, "segmentations.tsv").read_bytes()
    assert parent.info.artifact_uri.startswith(Path(run).parent.as_uri())


def test_a_broken_store_only_warns_and_resume_catches_up(english, tmp_path, caplog, monkeypatch):
    database = tmp_path / "elsewhere.db"
    database.write_text("not a database" * 100)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{database}")
    run = quick_train(english, tmp_path / "run", tracking_uri=None)
    assert run.summary["status"] == "finished"
    assert "MLflow is behind" in caplog.text
    database.unlink()
    distmorph.resume(run)
    assert_mirrored(run, f"sqlite:///{database}")


def test_the_dashboard_serves_the_runs_on_loopback_only(tracked):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(cli("ui", tracked[0].path, "--port", port), "--port")
    path = f"{port}/api/2.0/mlflow/experiments/get-by-name?experiment_name=distmorph"
    with start_cli("ui", tracked[0].path, "--port", port) as server:
        try:
            assert f"{port}/#/metric?runs=" in server.stdout.readline()
            wait_for(lambda: b"mlflow-artifacts" in answers(f"http://127.0.0.1:{path}"))
            with pytest.raises(OSError):
                socket.create_connection(("127.0.0.2", port), timeout=2)
        finally:
            server.terminate()
        assert len(server.stderr.read().splitlines()) == 1
    wait_for(lambda: not answers(f"http://127.0.0.1:{path}"))
