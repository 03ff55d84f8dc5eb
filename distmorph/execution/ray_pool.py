"""Replicas on Ray actors, several to an actor."""

import math
import time
from typing import Any

import ray

from distmorph.base import Arrays, DistmorphError
from distmorph.execution.host import Host
from distmorph.sampling.pool import WorkerLost
from distmorph.sampling.replica import ReplicaPlan

BYTES_AN_ACTOR = 250 * 10**6  # Python, Numba and the compiled code
SECONDS_TO_START = 40
SECONDS_FOR_A_CPU = 10


def new_actors(count: int, memory: int, check: bool = True) -> list[Any]:
    if check:
        _require_room(count, memory)
    actor = ray.remote(num_cpus=1, memory=memory, scheduling_strategy="SPREAD")(Host)
    return [actor.remote() for _ in range(count)]


def new_pool(workers: int, replicas: int, bytes_a_replica: int) -> "RayPool":
    memory = BYTES_AN_ACTOR + math.ceil(replicas / workers) * bytes_a_replica
    return RayPool(new_actors(workers, memory))


class RayPool:
    def __init__(self, actors: list[Any]) -> None:
        self.actors = actors

    def start(self, replicas: dict[int, tuple[ReplicaPlan, Arrays | None]]) -> None:
        try:
            self.places = self._get([a.place.remote() for a in self.actors], SECONDS_TO_START)
        except ray.exceptions.GetTimeoutError:
            raise WorkerLost(f"Ray did not start the workers in {SECONDS_TO_START} s.") from None
        # One actor a node fills Numba's cache, so that the others need not compile the same code.
        plan, _ = next(iter(replicas.values()))
        one_a_node = {place["node"]: a for place, a in zip(self.places, self.actors, strict=True)}
        self._get([actor.warm_up.remote(plan.model) for actor in one_a_node.values()])
        self._get([actor.start.remote(share) for actor, share in self._shares(replicas)])

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        calls = [actor.call.remote(method, share) for actor, share in self._shares(arguments)]
        results = {i: result for share in self._get(calls) for i, result in share.items()}
        return {i: results[i] for i in arguments}

    def workers(self) -> list[dict[str, Any]]:
        return self.places

    def close(self) -> None:
        for actor in self.actors:
            ray.kill(actor)

    def _shares(self, by_replica: dict[int, Any]) -> list[tuple[Any, dict[int, Any]]]:
        shares: dict[int, dict[int, Any]] = {}
        for replica, value in by_replica.items():
            shares.setdefault(replica % len(self.actors), {})[replica] = value
        return [(self.actors[index], share) for index, share in shares.items()]

    def _get(self, calls: list[Any], timeout: float | None = None) -> list[Any]:
        errors = ray.exceptions
        try:
            return ray.get(calls, timeout=timeout)
        except errors.OutOfMemoryError:
            raise WorkerLost("A Ray worker ran out of memory.") from None
        except (errors.RayActorError, errors.ActorUnschedulableError, errors.ObjectLostError):
            raise WorkerLost("A Ray worker died.") from None


def free_cpus() -> int:
    """Waits until the figure settles: the CPUs of ended actors come free with a delay."""
    total, deadline = ray.cluster_resources().get("CPU", 0), time.monotonic() + SECONDS_FOR_A_CPU
    free = ray.available_resources().get("CPU", 0)
    while free < total and time.monotonic() < deadline:
        time.sleep(1)
        before, free = free, ray.available_resources().get("CPU", 0)
        if free == before >= 1:
            break
    if free < 1:
        raise DistmorphError(f"None of the cluster's {total:.0f} CPUs is free.")
    return int(free)


def _require_room(workers: int, memory: int) -> None:
    nodes = [node["Resources"] for node in ray.nodes() if node["Alive"]]
    cpus = sum(int(node.get("CPU", 0)) for node in nodes)
    if workers > cpus:
        raise DistmorphError(f"{workers} workers need as many CPUs, and the cluster has {cpus}.")
    if workers > 1 and workers > (free := free_cpus()):
        raise DistmorphError(f"{workers} workers need as many CPUs, and {free} are free.")
    room = sum(min(int(node.get("CPU", 0)), int(node.get("memory", 0) // memory)) for node in nodes)
    if workers > room:
        raise DistmorphError(
            f"Each worker needs about {memory / 1e9:.1f} GB, and the cluster has memory for "
            f"{room} of the {workers}. Use fewer chains or rungs, or raise data.min_count."
        )
