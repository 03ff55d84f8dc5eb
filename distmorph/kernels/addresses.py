"""Read an array by its address, which lets a kernel take any number of arrays without a copy."""

from typing import Any

from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import get_itemsize, populate_array


@intrinsic
def _array_at(_: Any, address: Any, length: Any, dtype: Any) -> Any:
    kind = types.Array(dtype.dtype, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        item_size = context.get_constant(types.intp, get_itemsize(context, kind))
        data = builder.inttoptr(arguments[0], array.data.type)
        populate_array(array, data, [arguments[1]], [item_size], item_size, meminfo=None)
        return array._getvalue()  # noqa: SLF001

    return kind(address, length, dtype), generate


# array_at(address, length, dtype), as `numba.carray`, which needs the counting of references.
# Python must keep the array alive meanwhile.
array_at: Any = _array_at
