import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core.cpu import CPUTargetOptions

from distmorph.kernels import jit

INTERNAL_OPTIONS = ["_nrt", "no_cpython_wrapper", "no_cfunc_wrapper", "forceinline"]
SEGMENTING = """
import sys, distmorph
print(*distmorph.load(sys.argv[1]).segment("unwalked"), "numba.np.arraymath" in sys.modules)
"""


def compile_functions():
    @jit.inline
    def double(value):
        return 2 * value

    @jit.kernel
    def double_first(values):
        return double(values[0])

    return double, double_first


@pytest.fixture
def no_cache(monkeypatch):
    """Cached code would be loaded without a look at the options."""
    monkeypatch.setattr(jit, "enable_cache", lambda dispatcher: None)


def test_the_installed_numba_needs_no_fallback(no_cache):
    double, double_first = compile_functions()
    assert double_first(np.array([21], np.int32)) == 42
    assert double.targetoptions.keys() >= set(INTERNAL_OPTIONS)
    assert double.signatures == [(numba.int64,)]  # widened


def test_only_the_kernel_gets_machine_code(no_cache):
    double, double_first = compile_functions()
    assert double_first(np.array([21])) == 42
    for function, has_code in (double, False), (double_first, True):
        (compiled,) = function.overloads.values()
        assert (
            bool(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))
            == has_code
        )


@pytest.mark.parametrize("option", INTERNAL_OPTIONS)
def test_an_option_that_numba_lacks_is_left_out(no_cache, monkeypatch, option):
    owner = next(base for base in CPUTargetOptions.__mro__ if option in vars(base))
    monkeypatch.delattr(owner, option)
    double, double_first = compile_functions()
    assert double_first(np.array([21])) == 42
    assert set(INTERNAL_OPTIONS) - double.targetoptions.keys() == {option}


def test_cached_code_is_loaded_without_the_compilers_imports(finished):
    morphs = finished.model.segment("unwalked")  # which fills the cache
    printed = subprocess.check_output([sys.executable, "-c", SEGMENTING, finished.path], text=True)
    assert printed.split() == [*morphs, "False"]


def test_functions_work_without_the_dispatchers_internal_methods(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)  # so `njit` returns the bare function
    double, double_first = compile_functions()
    assert not hasattr(double, "get_call_template")
    assert not hasattr(double_first, "enable_caching")
    assert double_first(np.array([21])) == 42
