"""Work on several windows at once. The kernels and most of NumPy release Python's lock."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from distmorph.base import usable_cores

Result = TypeVar("Result")

MOST_THREADS = 3  # each takes about 30 bytes for each letter of the list


def map_on_threads(function: Callable[..., Result], *arguments: Iterable) -> list[Result]:
    with ThreadPoolExecutor(min(usable_cores(), MOST_THREADS)) as threads:
        return list(threads.map(function, *arguments))
