"""Start a command in half the time."""

import atexit
import gc
import os
from importlib import import_module

from distmorph.imports import ONE_THREAD, import_arrow, importing_without

# Arrow imports these if it can, for features that we do not use. It asks once.
UNUSED = ("pandas", "cffi")


def start_quickly() -> None:
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    with importing_without(*UNUSED):
        import_module("distmorph.formats.output")
        import_arrow()
    atexit.register(gc.freeze)  # spares a last collection
