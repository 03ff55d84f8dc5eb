"""What sampling needs from the place where its replicas live."""

from typing import Any, Protocol

from distmorph.base import Arrays, DistmorphError
from distmorph.sampling.replica import ReplicaPlan


class WorkerLost(DistmorphError):
    """Some replicas are gone. A new pool can go on from the last checkpoint."""


class Pool(Protocol):
    def start(self, replicas: dict[int, tuple[ReplicaPlan, Arrays | None]]) -> None:
        """Build each replica from its plan and, if it has one, its saved state."""

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        """Call a method of these replicas, each with its own arguments, side by side."""

    def workers(self) -> list[dict[str, Any]]:
        """The `node` and `pid` of each process that hosts replicas."""
