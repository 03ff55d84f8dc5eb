"""Replicas on Ray actors, several to an actor."""

from typing import Any

import ray

from distmorph.base import Arrays, DistmorphError
from distmorph.execution.host import Host
from distmorph.sampling.replica import ReplicaPlan


class RayPool:
    def __init__(self, workers: int | None, replicas: int) -> None:
        cpus = int(ray.cluster_resources().get("CPU", 0))
        workers = workers or max(min(cpus, replicas), 1)
        if workers > cpus:
            raise DistmorphError(f"{workers} workers need as many CPUs, and Ray has {cpus}.")
        actor = ray.remote(num_cpus=1)(Host)
        self.actors = [actor.remote() for _ in range(workers)]

    def start(self, replicas: dict[int, tuple[ReplicaPlan, Arrays | None]]) -> None:
        # One actor fills Numba's cache, so that the others need not all compile the same code.
        plan, _ = next(iter(replicas.values()))
        self._get([self.actors[0].warm_up.remote(plan.model)])
        self._get([actor.start.remote(share) for actor, share in self._shares(replicas)])

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        calls = [actor.call.remote(method, share) for actor, share in self._shares(arguments)]
        results = {i: result for share in self._get(calls) for i, result in share.items()}
        return {i: results[i] for i in arguments}

    def close(self) -> None:
        for actor in self.actors:
            ray.kill(actor)

    def _shares(self, by_replica: dict[int, Any]) -> list[tuple[Any, dict[int, Any]]]:
        shares: dict[int, dict[int, Any]] = {}
        for replica, value in by_replica.items():
            shares.setdefault(replica % len(self.actors), {})[replica] = value
        return [(self.actors[index], share) for index, share in shares.items()]

    def _get(self, calls: list[Any]) -> list[Any]:
        try:
            return ray.get(calls)
        except (ray.exceptions.RayActorError, ray.exceptions.ActorUnschedulableError):
            raise DistmorphError("A Ray worker died.") from None
