"""The ways in which functions are compiled.

None may allocate. In return Numba counts no references, which would otherwise cost an atomic
operation for each array of each named tuple that a function is passed.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit, types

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
    dispatcher = njit(forceinline=True, error_model="numpy", **options)(function)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template_for(
        tuple(map(_widen, kinds)), named
    )
    return cast(Function, dispatcher)


def _widen(kind: Any) -> Any:
    """Numba would compile a function again for each constant, and each width of integer."""
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


def view(function: Function) -> Function:
    """As `inline`, for a function that returns part of an array, which a called one may not."""
    return cast(Function, njit(inline="always")(function))
