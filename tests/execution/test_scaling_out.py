"""Tempered and sharded runs, on a private Ray, with workers and drivers that die."""

import json
import os
import signal

import pytest

import distmorph
from distmorph.execution.ray_session import ray_session
from tests.support import (
    ENDLESS,
    FIXED_PACE,
    QUICK_FLAGS,
    as_flags,
    checkpoints,
    cli,
    outcome,
    quick_train,
    start_cli,
    wait_for,
)


@pytest.fixture(scope="module")
def private_ray():
    """One for all tests, since it takes long to start. Runs use the Ray that they find."""
    with ray_session(None, cpus=2):
        yield


def kill_a_worker(run, times):
    """A progress listener."""
    killed = set()

    def listen(progress):
        if progress.log_joint is not None and len(killed) < times:
            pid = json.loads((run / "summary.json").read_text())["workers"][-1]["pid"]
            if pid not in killed:
                killed.add(pid)
                os.kill(pid, signal.SIGKILL)

    return listen


@pytest.mark.parametrize("setting", ["tempering.rungs", "shards"])
def test_neither_the_executor_nor_a_kill_changes_the_bytes(private_ray, english, tmp_path, setting):
    run, settings = tmp_path / "run", FIXED_PACE | {setting: 3, "checkpoint.every_seconds": 0}
    flags = [*QUICK_FLAGS, "--sweeps", ENDLESS, *as_flags(settings)]
    with start_cli("train", english, "--out", run, *flags) as driver:
        try:
            wait_for(lambda: checkpoints(run)[-1:] >= [4])
        finally:
            driver.kill()
    sweeps, progress = checkpoints(run)[-1] + 25, kill_a_worker(run, 2)
    resumed = distmorph.resume(run, sweeps=sweeps, executor="ray", workers=2, progress=progress)
    assert resumed.summary["restarts"] >= 1
    calm = quick_train(english, tmp_path / "calm", settings=settings, sweeps=sweeps)
    assert outcome(resumed) == outcome(calm)


def test_a_run_gives_up_after_its_restarts_and_can_be_resumed(
    private_ray, finished, english, tmp_path
):
    settings = {"execution.max_restarts": 1, "checkpoint.every_seconds": 0}
    with pytest.raises(distmorph.DistmorphError, match="All 1 restarts"):
        quick_train(
            english,
            tmp_path,
            settings=settings,
            executor="ray",
            workers=1,
            progress=kill_a_worker(tmp_path, 9),
        )
    assert outcome(distmorph.resume(tmp_path, executor="local")) == outcome(finished)


def test_one_shard_is_an_unsharded_run(finished, english, tmp_path):
    assert outcome(quick_train(english, tmp_path, shards=1)) == outcome(finished)


def test_running_a_config_again_resumes_it_unless_it_changed(english, tmp_path):
    def run(**changes):
        config = {"data.inputs": str(english), "chains": 1, "tracking.uri": "none"} | changes
        (tmp_path / "mine.yaml").write_text(json.dumps(config))
        return cli("run", "mine.yaml", cwd=tmp_path)

    assert run(sweeps=5).returncode == run(sweeps=8).returncode == 0
    assert checkpoints(tmp_path / "runs/mine") == [5, 8]
    assert "differs in seed" in run(seed=1).stderr
    assert "differs in its words" in run(sweeps=8, **{"data.inputs": "wordfreq:en:50"}).stderr
