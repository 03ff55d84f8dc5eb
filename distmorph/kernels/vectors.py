"""A vector of eight floats, which the processor adds or multiplies in one step.

It is a value inside kernels, with `+`, `*` and indexing. LLVM's own vectoriser does not find these
steps, since any two arrays might overlap. Each lane is rounded as a float would be, so results do
not depend on the processor.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from distmorph.kernels.jit import inline

LANES = 8
BYTES = 8 * LANES
LLVM_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
INT32 = ir.IntType(32)

Vector = Any  # in the annotations of kernels


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector")


VECTOR = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, LLVM_VECTOR)


def new_rows(count: int) -> np.ndarray:
    """Zeros, as (count, LANES). Each row is one line of the processor's cache."""
    memory = np.zeros((count + 1) * LANES)
    first = -memory.ctypes.data % BYTES // memory.itemsize
    return memory[first : first + count * LANES].reshape(count, LANES)


def _is_row(kind: Any) -> bool:
    return kind == types.float64[::1]


def _address_of(context: Any, builder: Any, kind: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, row).data
    return builder.bitcast(data, LLVM_VECTOR.as_pointer())


@intrinsic
def _load(_: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address_of(context, builder, row, arguments[0]), align=8)

    return (VECTOR(row), generate) if _is_row(row) else None


@intrinsic
def _store(_: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[1], _address_of(context, builder, row, arguments[0]), align=8)
        return context.get_dummy_value()

    return (types.void(row, VECTOR), generate) if _is_row(row) else None


@intrinsic
def _vector_of(_: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = LLVM_VECTOR([0.0] * LANES)
        for lane in range(len(values)):
            value = builder.extract_value(arguments[0], lane)
            vector = builder.insert_element(vector, value, INT32(lane))
        return vector

    fits = len(values) <= LANES and all(kind == types.float64 for kind in values)
    return (VECTOR(values), generate) if fits else None


@intrinsic
def _add_lanes(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (sums,) = arguments
        for away in (4, 2, 1):
            lanes = ir.VectorType(INT32, LANES)([lane ^ away for lane in range(LANES)])
            sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, lanes))
        return builder.extract_element(sums, INT32(0))

    return types.float64(VECTOR), generate


def _define(python_operator: Any, right: Any, result: Any, instruction: str) -> None:
    """Make `vector OPERATOR right` one instruction of LLVM."""

    @type_callable(python_operator)
    def type_of_result(_: Any) -> Any:
        def check(first: Any, second: Any) -> Any:
            return result if first == VECTOR and isinstance(second, right) else None

        return check

    @lower_builtin(python_operator, _VectorType, right)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


_define(operator.add, _VectorType, VECTOR, "fadd")
_define(operator.mul, _VectorType, VECTOR, "fmul")
_define(operator.getitem, types.Integer, types.float64, "extract_element")

add_lanes: Any = _add_lanes  # add_lanes(vector), in pairs
load: Any = _load  # load(row), where the row has LANES floats
store: Any = _store  # store(row, vector)
vector_of: Any = _vector_of  # vector_of((first, second, ...)); any further lanes are 0


@inline
def repeated(value: float) -> Vector:
    return vector_of((value, value, value, value, value, value, value, value))
