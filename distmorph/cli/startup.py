"""Start a command in half the time."""

import atexit
import ctypes
import gc
import os
import platform
from importlib import import_module

from distmorph.imports import ONE_THREAD, import_arrow, importing_without

# Arrow imports these if it can, for features that we do not use. It asks once.
UNUSED = ("pandas", "cffi")
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h


def start_quickly() -> None:
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    with importing_without(*UNUSED):
        import_module("distmorph.formats.output")
        import_arrow()
    atexit.register(gc.freeze)  # spares a last collection


def reuse_freed_memory() -> None:
    """Let pooling have the pages that the chains' threads have freed. New ones are slow to get."""
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(M_ARENA_MAX, 1)
        libc.mallopt(M_MMAP_THRESHOLD, 2**25)
        libc.mallopt(M_TRIM_THRESHOLD, 2**28)
