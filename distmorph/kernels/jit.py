"""The two ways in which functions are compiled.

Neither may allocate. In return Numba counts no references, which would otherwise cost an atomic
operation for each array of each named tuple that a function is passed.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from numba import njit

from distmorph.kernels.cache import enable_cache

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    dispatcher = njit(nogil=True, error_model="numpy", _nrt=False)(function)
    enable_cache(dispatcher)
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, njit(forceinline=True, error_model="numpy", **options)(function))
