"""Holds replicas. One host is the whole local executor; on Ray, each actor is a host."""

import os
import socket
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from distmorph.base import Arrays
from distmorph.models.protocol import Model
from distmorph.sampling.replica import Replica, ReplicaPlan, warm_up


class Host:
    def __init__(self, threads: int = 1) -> None:
        """The kernels release Python's lock, so replicas run side by side on threads."""
        self.replicas: dict[int, Replica] = {}
        self.threads = ThreadPoolExecutor(threads) if threads > 1 else None

    def close(self) -> None:
        if self.threads:
            self.threads.shutdown(cancel_futures=True)

    def place(self) -> dict[str, Any]:
        ray = sys.modules.get("ray")
        on_ray = ray is not None and ray.is_initialized()
        node = ray.util.get_node_ip_address() if ray and on_ray else socket.gethostname()
        return {"node": node, "pid": os.getpid()}

    def workers(self) -> list[dict[str, Any]]:
        return [self.place()]

    def warm_up(self, model: Model) -> None:
        warm_up(model)

    def start(self, replicas: dict[int, tuple[ReplicaPlan, Arrays | None]]) -> None:
        self.replicas = {}
        first, _ = next(iter(replicas.values()))
        self.warm_up(first.model)  # a run's replicas all have one model
        self.replicas = self._map(lambda _, given: given[0].kind(*given), replicas)

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        return self._map(lambda i, given: getattr(self.replicas[i], method)(*given), arguments)

    def _map(
        self, function: Callable[[int, Any], Any], by_replica: dict[int, Any]
    ) -> dict[int, Any]:
        each = self.threads.map if self.threads and len(by_replica) > 1 else map
        return dict(zip(by_replica, each(function, by_replica, by_replica.values()), strict=True))
