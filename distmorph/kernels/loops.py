"""Keep LLVM from unrolling or vectorising a loop that runs only a few times.

Either would split it into several loops, and the processor mispredicts the end of each.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


@intrinsic
def _keep_rolled(_: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # Assembly of no instructions, which LLVM takes for a call.
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return types.void(), generate


# keep_rolled(), anywhere in the loop's body
keep_rolled: Any = _keep_rolled
