"""Request actors from Ray, and take them as they come.

A request that cannot be met stays pending. So a job queues on a busy cluster, and an autoscaler
sees what it wants.
"""

import logging
import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import pyarrow as pa
import ray

from distmorph.allocator import release_freed_memory
from distmorph.base import DistmorphError, log
from distmorph.execution.host import Host
from distmorph.formats.files.corpus import Abandoned
from distmorph.messages import AT_ONCE, Message, recording

BYTES_PER_ACTOR = 250 * 10**6  # Python, Numba and the compiled code
MAX_EXTRA_REQUESTS = 32  # requests for CPUs that the cluster does not have yet
SECONDS_FOR_THE_REST = 5  # once the first has started
SECONDS_BEFORE_NOTICE = 10
NO_DISTMORPH = "A worker cannot start. Is this version of distmorph on every node?"


class Kept(NamedTuple):
    """A handle to a value that each actor fetches only once."""

    reference: ray.ObjectRef


class Actor:
    """A `Host` in a Ray actor. It replaces the handles among its arguments by their values."""

    def __init__(self) -> None:
        log.setLevel(logging.INFO)  # the driver decides what is shown
        self.host, self.kept = Host(), dict[ray.ObjectRef, Any]()

    def place(self) -> dict[str, Any]:
        return {"node": ray.util.get_node_ip_address(), "pid": os.getpid()}

    def on_host(self, method: str, *arguments: Any) -> Any:
        return getattr(self.host, method)(*arguments)

    def clear(self) -> None:
        self.host.drop_replicas()
        self.kept = {}

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        return self.host.call(method, {i: self._fetch(args) for i, args in arguments.items()})

    def call_one(self, method: str, replica: int, arguments: tuple) -> Any:
        return self.call(method, {replica: arguments})[replica]

    def apply(self, function: Callable[..., Any], arguments: tuple) -> tuple[Any, list[Message]]:
        release_freed_memory()
        pa.default_memory_pool().release_unused()
        with recording() as messages:
            return function(*self._fetch(arguments)), messages

    def _fetch(self, argument: Any) -> Any:
        if isinstance(argument, Kept):
            if argument.reference not in self.kept:
                self.kept[argument.reference] = ray.get(argument.reference)
            return self.kept[argument.reference]
        if type(argument) in (list, tuple):
            return type(argument)(map(self._fetch, argument))
        return ray.get(argument) if isinstance(argument, ray.ObjectRef) else argument


class Worker(NamedTuple):
    actor: Any
    place: dict[str, Any]


class WaitLimit(NamedTuple):
    seconds: float  # to wait for the first worker
    is_stopped: Callable[[], bool]


class Waiting:
    """One wait for a worker, of which the user is told once."""

    def __init__(self, wait_limit: WaitLimit) -> None:
        self.wait_limit, self.began, self.has_logged = wait_limit, time.monotonic(), False

    def check(self) -> None:
        """Raise if the run was stopped or the time is up."""
        waited = time.monotonic() - self.began
        if self.wait_limit.is_stopped():
            raise KeyboardInterrupt
        if waited > self.wait_limit.seconds:
            raise Abandoned(
                f"No worker started in {waited:.0f} s: {_describe_cluster()}. "
                "To wait longer, raise execution.wait_seconds."
            )
        if waited > SECONDS_BEFORE_NOTICE and not self.has_logged:
            self.has_logged = True
            message = "Waiting up to %.0f s for a worker: %s."
            log.info(message, self.wait_limit.seconds, _describe_cluster(), extra=AT_ONCE)


class ActorRequests:
    """The actors that were requested from Ray and have not been taken yet."""

    def __init__(
        self, count: int, memory: int, wait_limit: WaitLimit, on_few_nodes: bool = False
    ) -> None:
        strategy = "DEFAULT" if on_few_nodes else "SPREAD"
        self.factory = ray.remote(num_cpus=1, memory=memory, scheduling_strategy=strategy)(Actor)
        self.pending: dict[ray.ObjectRef, Any] = {}
        self.wait_limit = wait_limit
        self.add(count)

    def add(self, count: int) -> None:
        for actor in [self.factory.remote() for _ in range(count)]:
            self.pending[actor.place.remote()] = actor

    def arrivals(self, seconds: float = 0) -> list[Worker]:
        """The workers that started since the last call. One that died at once is replaced."""
        if not self.pending:
            return []
        workers = []
        ready, _ = ray.wait(list(self.pending), num_returns=len(self.pending), timeout=seconds)
        for reference in ready:
            actor = self.pending.pop(reference)
            try:
                workers.append(Worker(actor, ray.get(reference)))
            except ray.exceptions.RayError as error:
                setup_failed = isinstance(error, ray.exceptions.RuntimeEnvSetupError)
                if setup_failed or "ModuleNotFound" in str(error):
                    reason = str(error).strip().splitlines()[-1]
                    raise DistmorphError(f"{NO_DISTMORPH} {reason}") from None
                ray.kill(actor)
                self.add(1)
        return workers

    def first_arrivals(self) -> list[Worker]:
        """Wait for one worker, and then a little for the others that the cluster has room for."""
        waiting = Waiting(self.wait_limit)
        while not (workers := self.arrivals(0.25)):
            waiting.check()
        deadline = time.monotonic() + SECONDS_FOR_THE_REST
        while self.pending and len(workers) < cluster_cpus() and time.monotonic() < deadline:
            workers += self.arrivals(0.25)
        return workers

    def close(self, workers: list[Worker]) -> None:
        for actor in [*self.pending.values(), *(worker.actor for worker in workers)]:
            ray.kill(actor)


def cluster_cpus() -> int:
    return sum(int(node.get("CPU", 0)) for node in node_resources())


def node_resources() -> list[dict[str, float]]:
    return [node["Resources"] for node in ray.nodes() if node["Alive"]]


def _describe_cluster() -> str:
    free = ray.available_resources().get("CPU", 0)
    return f"the cluster has {cluster_cpus()} CPUs, of which {free:.0f} are free"
