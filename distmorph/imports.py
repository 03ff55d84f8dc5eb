"""Spare the time that libraries spend on importing what they could use, and we do not."""

import gc
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from importlib.abc import MetaPathFinder


class _Hider(MetaPathFinder):
    def __init__(self, modules: Collection[str]) -> None:
        self.modules = modules

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name in self.modules:
            raise ModuleNotFoundError(name, name=name)


@contextmanager
def importing_without(*modules: str) -> Iterator[None]:
    """Meanwhile these optional modules seem not to be installed. For a process of our own."""
    gc.set_threshold(1_000_000)  # importing makes many objects, and no garbage
    sys.meta_path.insert(0, hider := _Hider(modules))
    try:
        yield
    finally:
        sys.meta_path.remove(hider)
