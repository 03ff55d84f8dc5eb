"""Where the files of a corpus are worked on."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from distmorph.execution.ray_session import ray_session
from distmorph.formats.files.corpus import Spread, one_by_one


@contextmanager
def spreading(ray_address: str | None) -> Iterator[Spread]:
    """On the cluster, if one is named. One machine needs no Ray."""
    if ray_address in (None, "local"):
        yield one_by_one
        return
    with ray_session(ray_address, None):
        yield _on_cluster


def _on_cluster(
    function: Callable[[Any], Any], files: Sequence[Any]
) -> Iterator[Callable[[], Any]]:
    if len(files) < 2:
        return one_by_one(function, files)
    from distmorph.execution.ray_data import spread_files

    return spread_files(function, files)
