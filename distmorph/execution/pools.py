"""Choose the executor."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from distmorph.execution.host import Host
from distmorph.execution.ray_session import ray_session
from distmorph.execution.settings import ExecutionSettings
from distmorph.sampling.pool import Pool


@contextmanager
def open_pool(settings: ExecutionSettings, replicas: int) -> Iterator[Pool]:
    if not settings.uses_ray(replicas):
        yield Host()
        return
    workers = settings.workers and min(settings.workers, replicas)
    with ray_session(settings.ray_address, workers):
        from distmorph.execution.ray_pool import RayPool

        with closing(RayPool(workers, replicas)) as pool:
            yield pool
