"""Choose the executor."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import NamedTuple

import psutil

from distmorph.base import DistmorphError
from distmorph.execution.host import Host
from distmorph.execution.ray_session import ray_session
from distmorph.execution.settings import ExecutionSettings
from distmorph.sampling.pool import Pool

# Opens a pool. Its argument says whether an earlier one was lost.
PoolMaker = Callable[[bool], AbstractContextManager[Pool]]


class Demand(NamedTuple):
    replicas: int
    bytes_a_replica: int
    can_thread: bool


Executor = Callable[[ExecutionSettings, Demand], AbstractContextManager[PoolMaker]]


def require_memory(settings: ExecutionSettings, needed: int) -> None:
    """For a run on this machine. A cluster is checked when its actors are asked for."""
    present = psutil.virtual_memory().total
    if needed > present and not settings.ray_address:
        raise DistmorphError(
            f"This run would need about {needed / 1e9:.1f} GB, and the machine has "
            f"{present / 1e9:.1f}. Use fewer chains, or raise data.min_count."
        )


@contextmanager
def executor(settings: ExecutionSettings, demand: Demand) -> Iterator[PoolMaker]:
    replicas, bytes_a_replica, can_thread = demand
    if not settings.uses_ray(replicas, can_thread):
        yield lambda _: closing(Host(settings.threads(replicas, can_thread)))
        return
    workers = settings.workers and min(settings.workers, replicas)
    with ray_session(settings.ray_address, workers):
        from distmorph.execution.ray_pool import free_cpus, new_pool

        def open_pool(after_loss: bool) -> AbstractContextManager[Pool]:
            # After a loss the cluster may be smaller, so the run takes what is free.
            count = workers if workers and not after_loss else min(workers or replicas, free_cpus())
            return closing(new_pool(count, replicas, bytes_a_replica))

        yield open_pool


@contextmanager
def shared_executor(
    settings: ExecutionSettings, replicas: int, can_thread: bool
) -> Iterator[tuple[Executor, int]]:
    """For many runs with so many replicas in all. Also gives how many to drive at once."""
    if not settings.uses_ray(replicas, can_thread):
        yield executor, settings.threads(replicas, can_thread)
        return
    with ray_session(settings.ray_address, settings.workers):
        from distmorph.execution.shared_actors import SharedActors

        with closing(SharedActors(settings.workers, replicas)) as actors:

            def borrowing(
                _: ExecutionSettings, demand: Demand
            ) -> AbstractContextManager[PoolMaker]:
                return nullcontext(lambda _: actors.lend(demand.replicas))

            # One more than the actors, so that they need not wait while a run reads or writes.
            yield borrowing, actors.size + 1
