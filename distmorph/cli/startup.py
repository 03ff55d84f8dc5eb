"""Start a command in half the time."""

import atexit
import gc
import os
from importlib import import_module

from distmorph.imports import ONE_THREAD, import_arrow, importing_without

# Arrow and Numba import these if they can, for features that we do not use. Each asks once.
UNUSED = ("pandas", "cffi", "scipy.linalg")
IMPORTERS = ("distmorph.formats.output", "numba.np.arraymath", "numba.core.typing.cffi_utils")


def start_quickly() -> None:
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    with importing_without(*UNUSED):
        for name in IMPORTERS:
            import_module(name)
        import_arrow()
    atexit.register(gc.freeze)  # spares a last collection
