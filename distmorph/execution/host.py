"""Holds replicas. One host is the whole local executor; on Ray, each actor is a host."""

import os
import socket
import sys
from typing import Any

from distmorph.base import Arrays
from distmorph.models.protocol import Model
from distmorph.sampling.replica import Replica, ReplicaPlan, warm_up


class Host:
    def __init__(self) -> None:
        self.replicas: dict[int, Replica] = {}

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
        for replica, (plan, saved) in replicas.items():
            self.replicas[replica] = plan.kind(plan, saved)

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        return {i: getattr(self.replicas[i], method)(*given) for i, given in arguments.items()}
