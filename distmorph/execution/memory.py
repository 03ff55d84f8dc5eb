"""Refuse a run that cannot fit, before any work."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from distmorph.base import DistmorphError
from distmorph.execution.settings import ExecutionSettings

CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Resources(NamedTuple):
    """What one run needs. Sizes are estimates, in bytes."""

    replicas: int
    bytes_a_replica: int
    can_thread: bool
    bytes_to_pool: int = 0  # on one worker, once the replicas are gone
    bytes_of_driver: int = 0
    is_sharded: bool = False  # then much data goes from replica to replica


def usable_memory() -> int:
    """The bytes that we may use: in a container or a Slurm job, fewer than the machine has."""
    limits = [psutil.virtual_memory().total]
    for file in CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    megabytes = int(os.environ.get("SLURM_MEM_PER_NODE", 0)) or (
        int(os.environ.get("SLURM_MEM_PER_CPU", 0)) * int(os.environ.get("SLURM_CPUS_ON_NODE", 0))
    )
    return min([*limits, megabytes * 2**20] if megabytes else limits)


def require_memory(settings: ExecutionSettings, resources: Resources) -> None:
    """Raise if this machine has too little. A cluster's workers are checked when requested."""
    needed, available = resources.bytes_of_driver, usable_memory()
    if not settings.is_on_cluster:
        needed += max(resources.replicas * resources.bytes_a_replica, resources.bytes_to_pool)
    if needed > available:
        subject = "This run's driver" if settings.is_on_cluster else "This run"
        advice = "Raise" if settings.is_on_cluster else "Use fewer chains, or raise"
        raise DistmorphError(
            f"{subject} would need about {needed / 1e9:.1f} GB, and the machine has "
            f"{available / 1e9:.1f}. {advice} data.min_count."
        )
