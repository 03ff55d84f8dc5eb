"""Start a command in half the time."""

import atexit
import gc
from importlib import import_module

from distmorph.imports import importing_without

# Arrow and Numba import these if they can, for features that we do not use. Each asks once.
UNUSED = ("pandas", "cffi", "scipy.linalg")
IMPORTERS = ("distmorph.formats.output", "numba.np.arraymath", "numba.core.typing.cffi_utils")


def start_quickly() -> None:
    with importing_without(*UNUSED):
        for name in IMPORTERS:
            import_module(name)
        import_module("pyarrow").array([0]).to_numpy()  # this asks for pandas too
    atexit.register(gc.freeze)  # spares a last collection
