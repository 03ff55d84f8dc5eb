"""A real MLflow server that goes away."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

from distmorph.runs.journal import SECONDS_BETWEEN_REPORTS
from distmorph.tracking.mirror import NO_CALLS_HOME
from tests.support import answers, free_port, quick_train, wait_for
from tests.tracking.store import assert_mirrored, mlflow_runs


class Server:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "mlflow", "server", "--workers", "1", "--port", str(self.port)],
            cwd=self.folder,
            env=os.environ | NO_CALLS_HOME | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        wait_for(lambda: answers(f"{self.url}/health"))

    def stop(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


def has_points(run, url):
    try:
        return "log_joint" in mlflow_runs(run, url)[2][-1].data.metrics
    except (AttributeError, ValueError, IndexError):  # the mirror has not made the runs yet
        return False


def test_each_step_is_there_once_after_the_server_was_down(english, tmp_path, caplog):
    server, run, done = Server(tmp_path), tmp_path / "run", []

    def disturb(progress):
        if progress.sweep == 2:
            time.sleep(SECONDS_BETWEEN_REPORTS)  # so that the next sweep writes the trace
        if progress.sweep == 5:
            wait_for(lambda: has_points(run, server.url))
            server.stop()
        if progress.sweep == 15:
            server.start()
            done.append(True)

    server.start()
    try:
        uri = server.url.replace("//", "//me:hunter2@")
        settings = {"checkpoint.every_seconds": 0}
        quick_train(english, run, settings=settings, tracking_uri=uri, progress=disturb)
        assert done
        assert "MLflow is behind" not in caplog.text
        assert_mirrored(run, server.url)
        assert mlflow_runs(run, server.url)[1].data.params["tracking.uri"] == server.url
        assert "hunter2" not in Path(run, "config.yaml").read_text()
    finally:
        server.stop()


def test_a_server_that_hangs_does_not_hold_up_the_run(english, tmp_path, caplog, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        uri = f"http://127.0.0.1:{silent.getsockname()[1]}"
        assert quick_train(english, tmp_path, tracking_uri=uri).summary["status"] == "finished"
    assert "MLflow is behind" in caplog.text
