"""The cluster of `infra/local-cluster`."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support import wait_for

SCRIPT = Path(__file__).parents[2] / "infra/local-cluster"
# By default Ray takes half a minute to give a node up.
QUICK_TO_NOTICE = {"RAY_health_check_period_ms": "1000", "RAY_health_check_failure_threshold": "4"}


@contextmanager
def local_cluster(folder, port, *arguments, **variables):
    """Gives the environment in which to reach it."""
    environment = os.environ | QUICK_TO_NOTICE | {"RAY_worker_niceness": "0"} | variables
    environment |= {
        "CLUSTER_DIR": str(folder),
        "CLUSTER_PORT": str(port),
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
    }
    environment.pop("RAY_AUTH_TOKEN", None)
    try:
        exports = subprocess.check_output([SCRIPT, "start", *arguments], env=environment, text=True)
        yield environment | dict(item.split("=") for item in exports.split()[1:])
    finally:
        subprocess.run([SCRIPT, "stop"], env=environment, check=True)


def join_second_node(cluster):
    subprocess.run([SCRIPT, "join"], env=cluster, check=True)


def kill_second_node(cluster):
    pid = int(Path(cluster["CLUSTER_DIR"], "second.pid").read_text().split()[0])
    with suppress(ProcessLookupError):
        os.killpg(pid, signal.SIGKILL)
    wait_for(lambda: not Path(f"/proc/{pid}").exists())
