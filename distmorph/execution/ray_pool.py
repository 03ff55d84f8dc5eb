"""Replicas on Ray actors, several to an actor."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import ray
from ray import exceptions

from distmorph.base import DistmorphError
from distmorph.execution.actors import Kept, Requests, Worker
from distmorph.messages import replay
from distmorph.sampling.pool import Handle, Starts, Value, WorkerLost

LOSSES = (
    exceptions.RayActorError,
    exceptions.ActorUnschedulableError,
    exceptions.ObjectLostError,
    exceptions.NodeDiedError,
)


class RayPool:
    def __init__(self, workers: list[Worker], requests: Requests | None = None) -> None:
        """With `requests`, the pool takes in the workers that come later."""
        self.present, self.requests = workers, requests
        self.newcomers: list[Worker] = []
        self.replicas = 0

    def start(self, replicas: Starts) -> None:
        self.present, self.newcomers = self.present + self.newcomers, []
        self.replicas = len(replicas)
        self.drop_replicas()
        # One at a time, so that the driver holds one. An actor builds it while the next is sent.
        calls: list[ray.ObjectRef] = []
        for replica in replicas:
            given = replicas[replica]
            if not calls:
                # One actor a node fills Numba's cache, so that the others need not compile too.
                one_a_node = {own.place["node"]: own.actor for own in self.present}
                _get([x.on_host.remote("warm_up", given[0].model) for x in one_a_node.values()])
            calls.append(self._home(replica).on_host.remote("add", {replica: given}))
            _get(calls[: -len(self.present)])
        _get(calls)

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        shares: dict[Any, dict[int, tuple]] = {}
        for replica, own in arguments.items():
            shares.setdefault(self._home(replica), {})[replica] = own
        calls = [actor.call.remote(method, share) for actor, share in shares.items()]
        results = {i: result for share in _get(calls) for i, result in share.items()}
        return {i: results[i] for i in arguments}

    def hold(self, method: str, arguments: dict[int, tuple]) -> dict[int, Handle]:
        """Does not wait. A failure shows in the call that uses the handle."""
        return {i: self._home(i).call_one.remote(method, i, own) for i, own in arguments.items()}

    def drop_replicas(self) -> None:
        _get([worker.actor.clear.remote() for worker in self.present])

    def keep(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        result, messages = self._home(0).apply.options(num_returns=2).remote(function, arguments)
        replay(*_get([messages]))
        return Kept(result)

    def map(self, function: Callable[..., Value], calls: Iterable[tuple]) -> Iterator[Value]:
        running = deque[ray.ObjectRef]()
        for number, arguments in enumerate(calls):
            running.append(self._home(number).apply.remote(function, arguments))
            if len(running) > len(self.present):
                yield _result(running.popleft())
        yield from map(_result, running)

    def can_grow(self) -> bool:
        """Only if the busiest worker would then have fewer replicas."""
        if self.requests:
            self.newcomers += self.requests.arrivals()
        now = math.ceil(self.replicas / len(self.present))
        then = math.ceil(self.replicas / (len(self.present) + len(self.newcomers)))
        return then < now

    def workers(self) -> list[dict[str, Any]]:
        return [worker.place for worker in self.present]

    def close(self) -> None:
        if self.requests:
            self.requests.close(self.present + self.newcomers)

    def _home(self, replica: int) -> Any:
        return self.present[replica % len(self.present)].actor


def _result(call: ray.ObjectRef) -> Any:
    ((result, messages),) = _get([call])
    replay(messages)
    return result


def _get(calls: list[Any]) -> list[Any]:
    try:
        return ray.get(calls)
    except exceptions.RayError as error:
        cause: BaseException = error
        while isinstance(cause, exceptions.RayTaskError):  # one actor failed to fetch another's
            cause = cause.cause
        if isinstance(cause, exceptions.OutOfMemoryError):
            raise WorkerLost("A Ray worker ran out of memory.") from None
        if isinstance(cause, LOSSES):
            raise WorkerLost("A Ray worker died.") from None
        if isinstance(cause, DistmorphError):
            raise DistmorphError(str(cause)) from None
        raise
