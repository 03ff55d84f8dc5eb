"""What sampling needs from the place where its replicas live."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeVar

from distmorph.base import Arrays, DistmorphError
from distmorph.sampling.replica import ReplicaPlan

Value = TypeVar("Value")
# Stands for a value that stays with the workers. In the arguments of a call, alone or in lists, it
# becomes that value. On one machine it is the value itself.
Handle = Any


class WorkerLost(DistmorphError):
    """Some replicas are gone. A new pool can go on from the last checkpoint."""


Starts = Mapping[int, tuple[ReplicaPlan, Arrays | None]]


class Pool(Protocol):
    """Workers that hold replicas, known by their numbers, and run calls on them."""

    def start(self, replicas: Starts) -> None:
        """Build each replica from its plan and, if it has one, its saved state."""

    def call(self, method: str, arguments: dict[int, tuple]) -> dict[int, Any]:
        """Call a method of these replicas, each with its own arguments, side by side."""

    def hold(self, method: str, arguments: dict[int, tuple]) -> dict[int, Handle]:
        """As `call`, but the results do not come to the driver."""

    def drop_replicas(self) -> None:
        """Free the replicas' memory. Values behind handles stay."""

    def keep(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        """Call a function on a worker. A worker that later uses its result keeps a copy."""

    def map(self, function: Callable[..., Value], calls: Iterable[tuple]) -> Iterator[Value]:
        """Spread the calls over the workers. The results come in order."""

    def can_grow(self) -> bool:
        """Whether workers have come since `start`, which another `start` would put to use."""

    def workers(self) -> list[dict[str, Any]]:
        """The `node` and `pid` of each process that hosts replicas."""
