"""Spare the time that libraries spend on importing what they could use, and we do not."""

import gc
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Our matrices are small, and OpenBLAS's idle threads would spin beside the chains.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}


class _Hider:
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


def import_arrow() -> None:
    """Arrow asks for pandas at its first conversion, and then never again."""
    import_module("pyarrow").array([0]).to_numpy()


def remember_entry_points() -> None:
    """Each look-up of plugins would read all installed packages. For a process of our own."""
    metadata = import_module("importlib.metadata")
    metadata.entry_points = metadata.entry_points().select  # type: ignore[attr-defined]


class _DeferringLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        def run_and_get(name: str) -> Any:
            del module.__getattr__
            SourceFileLoader.exec_module(self, module)
            return getattr(module, name)

        vars(module)["__getattr__"] = run_and_get


class _Deferrer:
    def __init__(self, packages: Collection[str]) -> None:
        self.packages = packages

    def find_spec(self, name: str, path: Any, *_: object, **__: object) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in self.packages else None
        if spec and spec.origin and type(spec.loader) is SourceFileLoader:
            spec.loader = _DeferringLoader(name, spec.origin)
        return spec


def defer(*packages: str) -> None:
    """Run each one's `__init__` only when a name in it is used. For a process of our own.

    Unlike with `importlib.util.LazyLoader`, importing one of its modules is no such use.
    """
    sys.meta_path.insert(0, _Deferrer(packages))
