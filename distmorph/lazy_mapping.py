"""A mapping whose values are too large to hold all at once."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

Value = TypeVar("Value")


class LazyMapping(Mapping[int, Value]):
    """A value for each replica, made when it is asked for, so that one is held at a time."""

    def __init__(self, replicas: Iterable[int], make: Callable[[int], Value]) -> None:
        self.replicas, self.make = dict.fromkeys(replicas), make

    def __getitem__(self, replica: int) -> Value:
        if replica not in self.replicas:
            raise KeyError(replica)
        return self.make(replica)

    def __iter__(self) -> Iterator[int]:
        return iter(self.replicas)

    def __len__(self) -> int:
        return len(self.replicas)
