"""Read an array by its address, which lets a kernel take any number of arrays without a copy."""

from typing import Any

from numba import types
from numba.core.cgutils import unpack_tuple
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array


@intrinsic
def _array_at(_: Any, address: Any, shape: Any, dtype: Any) -> Any:
    kind = types.Array(dtype.dtype, len(shape), "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, lengths = context.make_array(kind)(context, builder), arguments[1]
        item_size = context.get_constant(types.intp, kind.dtype.bitwidth // 8)
        strides = [item_size]
        for length in reversed(unpack_tuple(builder, lengths)[1:]):
            strides.insert(0, builder.mul(strides[0], length))
        data = builder.inttoptr(arguments[0], array.data.type)
        populate_array(array, data, lengths, strides, item_size, meminfo=None)
        return array._getvalue()  # noqa: SLF001

    return kind(address, shape, dtype), generate


# array_at(address, shape, dtype), as `numba.carray`, which needs the counting of references.
# Python must keep the array alive meanwhile.
array_at: Any = _array_at
