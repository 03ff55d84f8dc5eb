"""The ways in which functions are compiled.

None may allocate. In return Numba counts no references, which would otherwise cost an atomic
operation for each array of each named tuple that a function is passed.

This relies on Numba's internals, so its version is pinned. An option that it lacks is left out.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit, types
from numba.core import cpu

from distmorph.kernels.cache import enable_cache
from distmorph.kernels.linking import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., object])


def _supported(**options: bool) -> dict[str, bool]:
    """Leave out the options that this Numba lacks. They only save time."""
    known = getattr(cpu, "CPUTargetOptions", None)  # has an attribute for each option
    return {name: value for name, value in options.items() if hasattr(known, name)}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    dispatcher = njit(nogil=True, error_model="numpy", **_supported(_nrt=False))(function)
    enable_cache(dispatcher)
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    no_wrappers = _supported(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    options = _supported(forceinline=True, _nrt=False) | no_wrappers
    dispatcher = njit(error_model="numpy", pipeline_class=LinkOnlyCompiler, **options)(function)
    if template := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda args, kws: template(tuple(map(_widen, args)), kws)
    return cast(Function, dispatcher)


def _widen(kind: Any) -> Any:
    """Numba would compile a function again for each constant, and each width of integer."""
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


def view(function: Function) -> Function:
    """Inline a function that returns a slice. A real call would need to count references."""
    return cast(Function, njit(inline="always")(function))
