"""Actors that the runs of an experiment borrow in turn, which saves starting new ones for each."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import ray

from distmorph.execution.ray_pool import BYTES_AN_ACTOR, RayPool, free_cpus, new_actors
from distmorph.sampling.pool import WorkerLost


class SharedActors:
    def __init__(self, workers: int | None, most: int) -> None:
        self.size = workers or min(most, free_cpus())
        self.idle = new_actors(self.size, BYTES_AN_ACTOR)
        self.changed = threading.Condition()

    @contextmanager
    def lend(self, replicas: int) -> Iterator[RayPool]:
        with self.changed:
            self.changed.wait_for(lambda: self.idle or not self.size)
            if not self.idle:
                raise WorkerLost("The cluster has no worker left.")
            # No more actors than shorten the slowest one's share.
            count = math.ceil(replicas / math.ceil(replicas / len(self.idle)))
            actors, self.idle = self.idle[:count], self.idle[count:]
        try:
            yield RayPool(actors)
        except WorkerLost:
            actors = self._replace_actors(actors)
            raise
        finally:
            with self.changed:
                self.idle += actors
                self.changed.notify_all()

    def close(self) -> None:
        RayPool(self.idle).close()

    def _replace_actors(self, actors: list) -> list:
        """With fewer, if the cluster has shrunk."""
        RayPool(actors).close()
        with self.changed:
            lost = max(0, self.size - int(ray.cluster_resources().get("CPU", 0)))
            kept = max(0, len(actors) - lost)
            self.size -= len(actors) - kept
        return new_actors(kept, BYTES_AN_ACTOR, check=False)
