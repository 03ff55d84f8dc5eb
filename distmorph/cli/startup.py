"""Start a command in half the time."""

import atexit
import gc
import os
from importlib import import_module

from distmorph.imports import importing_without

# Arrow and Numba import these if they can, for features that we do not use. Each asks once.
UNUSED = ("pandas", "cffi", "scipy.linalg")
IMPORTERS = ("distmorph.formats.output", "numba.np.arraymath", "numba.core.typing.cffi_utils")


def start_quickly() -> None:
    # Our matrices are small, and its idle threads would spin beside the chains.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with importing_without(*UNUSED):
        for name in IMPORTERS:
            import_module(name)
        import_module("pyarrow").array([0]).to_numpy()  # this asks for pandas too
    atexit.register(gc.freeze)  # spares a last collection
