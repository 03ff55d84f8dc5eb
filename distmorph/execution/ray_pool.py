"""Replicas on Ray actors, several to an actor."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import ray
from ray import exceptions

from distmorph.base import DistmorphError
from distmorph.execution.actors import ActorRequests, Kept, Worker
from distmorph.messages import replay
from distmorph.sampling.pool import Handle, Starts, Value, WorkerLost

WORKER_LOST_ERRORS = (
    exceptions.RayActorError,
    exceptions.ActorUnschedulableError,
    exceptions.ObjectLostError,
    exceptions.NodeDiedError,
)


class RayPool:
    """A `Pool` on Ray actors."""

    def __init__(self, workers: list[Worker], requests: ActorRequests | None = None) -> None:
        """With `requests`, the pool takes in the workers that come later."""
        self.active, self.requests = workers, requests
        self.newcomers: list[Worker] = []
        self.homes: list[Worker] = []  # of each replica

    def start(self, replicas: Starts) -> None:
        self.active, self.newcomers = self.active + self.newcomers, []
        self.homes = place_replicas(len(replicas), self.active)
        self.drop_replicas()
        # One at a time, so that the driver holds one. An actor builds it while the next is sent.
        calls: list[ray.ObjectRef] = []
        for replica in sorted(replicas, key=lambda replica: replica % self._load()):
            plan, saved = replicas[replica]
            if not calls:
                # One actor a node fills Numba's cache, so that the others need not compile too.
                by_node = {worker.place["node"]: worker.actor for worker in self.active}
                _get([actor.on_host.remote("warm_up", plan.model) for actor in by_node.values()])
            calls.append(self._actor(replica).on_host.remote("add", {replica: (plan, saved)}))
            _get(calls[: -len(self.active)])
        _get(calls)

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        by_actor: dict[Any, dict[int, tuple]] = {}
        for replica, args in arguments.items():
            by_actor.setdefault(self._actor(replica), {})[replica] = args
        calls = [actor.call.remote(method, batch) for actor, batch in by_actor.items()]
        results = {i: result for batch in _get(calls) for i, result in batch.items()}
        return {i: results[i] for i in arguments}

    def hold(self, method: str, arguments: dict[int, tuple]) -> dict[int, Handle]:
        """Does not wait. A failure shows in the call that uses the handle."""
        return {i: self._actor(i).call_one.remote(method, i, arguments[i]) for i in arguments}

    def drop_replicas(self) -> None:
        _get([worker.actor.clear.remote() for worker in self.active])

    def keep(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        result, messages = (
            self.active[0].actor.apply.options(num_returns=2).remote(function, arguments)
        )
        replay(*_get([messages]))
        return Kept(result)

    def map(self, function: Callable[..., Value], calls: Iterable[tuple]) -> Iterator[Value]:
        running = deque[ray.ObjectRef]()
        for number, arguments in enumerate(calls):
            worker = self.active[number % len(self.active)]
            running.append(worker.actor.apply.remote(function, arguments))
            if len(running) > len(self.active):
                yield _result(running.popleft())
        yield from map(_result, running)

    def can_grow(self) -> bool:
        """Whether the workers that came since `start` would lighten the busiest one's load."""
        if self.requests:
            self.newcomers += self.requests.arrivals()
        new_load = math.ceil(len(self.homes) / (len(self.active) + len(self.newcomers)))
        return new_load < self._load()

    def workers(self) -> list[dict[str, Any]]:
        return [worker.place for worker in self.active]

    def close(self) -> None:
        if self.requests:
            self.requests.close(self.active + self.newcomers)

    def _actor(self, replica: int) -> Any:
        return self.homes[replica].actor

    def _load(self) -> int:
        """The replicas of the busiest actor."""
        return math.ceil(len(self.homes) / len(self.active))


def place_replicas(replicas: int, workers: list[Worker]) -> list[Worker]:
    """The worker of each. Neighbours, such as a chain's shards, share a node where they can."""
    by_node = sorted(workers, key=lambda worker: worker.place["node"])
    load = math.ceil(replicas / len(workers))
    return [by_node[replica // load] for replica in range(replicas)]


def _result(call: ray.ObjectRef) -> Any:
    ((result, messages),) = _get([call])
    replay(messages)
    return result


def _get(calls: list[Any]) -> list[Any]:
    """`ray.get`, with Ray's errors turned into ours."""
    try:
        return ray.get(calls)
    except exceptions.RayError as error:
        cause: BaseException = error
        while isinstance(cause, exceptions.RayTaskError):  # one actor failed to fetch another's
            cause = cause.cause
        if isinstance(cause, exceptions.OutOfMemoryError):
            raise WorkerLost("A Ray worker ran out of memory.") from None
        if isinstance(cause, WORKER_LOST_ERRORS):
            raise WorkerLost("A Ray worker died.") from None
        if isinstance(cause, DistmorphError):
            raise DistmorphError(str(cause)) from None
        raise
