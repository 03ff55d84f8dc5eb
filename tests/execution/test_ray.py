import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from distmorph.execution.actors import Worker
from distmorph.execution.ray_pool import place_replicas
from tests.support import COMMAND, outcome, quick_train


def test_ray_gives_the_bytes_of_this_process(english, tmp_path):
    environment = dict(os.environ)
    on_ray = quick_train(english, tmp_path / "ray", chains=3, executor="ray", workers=2)
    assert outcome(on_ray) == outcome(quick_train(english, tmp_path / "here", chains=3))
    assert os.environ.get("HOME") == environment.get("HOME")


@pytest.mark.parametrize("shards", [2, 6])
def test_the_shards_of_a_chain_share_a_node(shards):
    workers = [Worker(number, {"node": node}) for number, node in enumerate("abab")]
    homes = place_replicas(2 * shards, workers)
    assert [worker.place["node"] for worker in homes] == ["a"] * shards + ["b"] * shards
    assert {worker.actor for worker in homes} == {0, 1, 2, 3}


def can_trace_in_a_namespace():
    if not all(map(shutil.which, ("unshare", "ip", "strace"))):
        return False
    return subprocess.run(["unshare", "--net", "true"], check=False).returncode == 0


AFTER_IMPORTING_RAY = (
    "import ray, distmorph; distmorph.train('wordfreq:en:300', 'run', executor='ray')"
)
LOOPBACK = re.compile(r"127\.\d+\.\d+\.\d+|::1|::ffff:127\.\d+\.\d+\.\d+")


@pytest.mark.skipif(not can_trace_in_a_namespace(), reason="needs root, ip and strace")
@pytest.mark.parametrize(
    "command",
    [
        [
            sys._base_executable,  # which finds the packages only in the user's site folder
            *COMMAND[1:],
            "train",
            "wordfreq:en:300",
            "--out",
            "run",
            "--chains",
            "2",
            "--executor",
            "ray",
        ],
        [sys.executable, "-c", AFTER_IMPORTING_RAY],
    ],
    ids=["command", "api"],
)
def test_a_local_run_stays_on_loopback_by_itself(tmp_path, command):
    # MLflow also keeps quiet when it sees CI or pytest, which would hide a missing guard.
    bare = {name: os.environ[name] for name in ("PATH", "NUMBA_CACHE_DIR") if name in os.environ}
    bare["HOME"] = str(tmp_path)
    user_site = Path(sysconfig.get_path("purelib", "posix_user", {"userbase": tmp_path / ".local"}))
    user_site.mkdir(parents=True)
    (user_site / "ours.pth").write_text(
        f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})"
    )
    isolated = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]
    traced = [
        "strace",
        "-f",
        "--seccomp-bpf",
        "-o",
        "calls",
        "-e",
        "connect,bind,sendto,sendmsg,sendmmsg",
    ]
    subprocess.run([*isolated, *traced, *command], cwd=tmp_path, env=bare, check=True, timeout=300)
    calls = (tmp_path / "calls").read_text(errors="replace")
    addresses = set(re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', calls))
    assert addresses
    assert [address for address in addresses if not LOOPBACK.fullmatch(address)] == []
    assert "htons(53)" not in calls  # no name was looked up, even through a local resolver
    assert (tmp_path / "mlflow.db").exists()
