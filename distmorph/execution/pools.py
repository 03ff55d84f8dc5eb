"""Choose the executor."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext

from distmorph.execution.host import Host
from distmorph.execution.ray_session import ray_session
from distmorph.execution.settings import ExecutionSettings
from distmorph.sampling.pool import Pool

# Opens a pool. Its argument says whether an earlier one was lost.
PoolMaker = Callable[[bool], AbstractContextManager[Pool]]


@contextmanager
def executor(
    settings: ExecutionSettings, replicas: int, bytes_a_replica: int
) -> Iterator[PoolMaker]:
    if not settings.uses_ray(replicas):
        yield lambda _: nullcontext(Host())
        return
    workers = settings.workers and min(settings.workers, replicas)
    with ray_session(settings.ray_address, workers):
        from distmorph.execution.ray_pool import RayPool

        # After a loss the cluster may be smaller, so the run takes what is free.
        yield lambda after_loss: closing(
            RayPool(None if after_loss else workers, workers or replicas, replicas, bytes_a_replica)
        )
