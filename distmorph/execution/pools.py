"""Choose the executor."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import TYPE_CHECKING

from distmorph.base import DistmorphError
from distmorph.execution.host import Host
from distmorph.execution.memory import Resources
from distmorph.execution.ray_session import ray_session
from distmorph.execution.settings import ExecutionSettings
from distmorph.sampling.pool import Pool

if TYPE_CHECKING:
    from distmorph.execution.ray_pool import RayPool

PoolMaker = Callable[[], AbstractContextManager[Pool]]
IsStopped = Callable[[], bool]
Executor = Callable[[ExecutionSettings, Resources, IsStopped], AbstractContextManager[PoolMaker]]


@contextmanager
def executor(
    settings: ExecutionSettings, resources: Resources, is_stopped: IsStopped
) -> Iterator[PoolMaker]:
    """Yield a function that opens a pool for one run, in this process or on Ray."""
    if not settings.uses_ray(resources.replicas, resources.can_thread):
        yield lambda: closing(Host(settings.threads(resources.replicas, resources.can_thread)))
        return
    cpus = min(settings.workers, resources.replicas) if settings.workers else None
    with ray_session(settings.ray_address, cpus):
        yield lambda: closing(_new_ray_pool(settings, resources, is_stopped))


@contextmanager
def shared_executor(
    settings: ExecutionSettings, replicas: int, can_thread: bool, is_stopped: IsStopped
) -> Iterator[tuple[Executor, int]]:
    """Yield an executor for runs with `replicas` replicas in all, and how many to run at once."""
    if not settings.uses_ray(replicas, can_thread):
        yield executor, settings.threads(replicas, can_thread)
        return
    with ray_session(settings.ray_address, settings.workers):
        from distmorph.execution.actors import WaitLimit
        from distmorph.execution.shared_actors import SharedActors

        wait_limit = WaitLimit(settings.wait_seconds, is_stopped)
        with closing(SharedActors(_actors_wanted(settings, replicas), wait_limit)) as actors:

            def borrowing_executor(
                _: ExecutionSettings, resources: Resources, __: IsStopped
            ) -> AbstractContextManager[PoolMaker]:
                return nullcontext(lambda: actors.lend(resources.replicas))

            # One more than the actors, so that they need not wait while a run reads or writes.
            yield borrowing_executor, len(actors.idle) + 1


def _actors_wanted(settings: ExecutionSettings, replicas: int) -> int:
    """How many actors to request. Only a cluster can grow beyond the CPUs that it has now."""
    from distmorph.execution.actors import MAX_EXTRA_REQUESTS, cluster_cpus

    cpus = cluster_cpus()
    if settings.is_on_cluster or cpus == 0:
        cpus += MAX_EXTRA_REQUESTS
    return min(settings.workers or cpus, replicas)


def _new_ray_pool(
    settings: ExecutionSettings, resources: Resources, is_stopped: IsStopped
) -> "RayPool":
    from distmorph.execution import actors
    from distmorph.execution.ray_pool import RayPool

    wanted = _actors_wanted(settings, resources.replicas)
    expected = min(wanted, actors.cluster_cpus()) or wanted
    replicas_per_actor = math.ceil(resources.replicas / expected)
    memory = actors.BYTES_PER_ACTOR + replicas_per_actor * resources.bytes_a_replica
    nodes = [node for node in actors.node_resources() if node.get("CPU")]
    _require_cluster_memory(nodes, expected, memory, resources)
    wait_limit = actors.WaitLimit(settings.wait_seconds, is_stopped)
    requests = actors.ActorRequests(wanted, memory, wait_limit, resources.is_sharded)
    try:
        return RayPool(requests.first_arrivals(), requests)
    except BaseException:
        requests.close([])
        raise


def _require_cluster_memory(
    nodes: list[dict[str, float]], workers: int, memory: int, resources: Resources
) -> None:
    """Raise if the present nodes have too little memory. With no nodes yet, nothing is known."""
    room = sum(min(int(node["CPU"]), int(node.get("memory", 0) // memory)) for node in nodes)
    if nodes and workers > room:
        raise DistmorphError(
            f"Each worker needs about {memory / 1e9:.1f} GB, and the cluster has memory for "
            f"{room} of the {workers}. Use fewer chains or rungs, or raise data.min_count."
        )
    if nodes and resources.bytes_to_pool > (most := max(node.get("memory", 0) for node in nodes)):
        raise DistmorphError(
            f"Pooling the chains needs about {resources.bytes_to_pool / 1e9:.1f} GB on one worker, "
            f"and the largest has {most / 1e9:.1f}. Lower data.most_words, or raise data.min_count."
        )
