"""A monotonic clock that kernels can read in some tens of nanoseconds."""

import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload


def now() -> float:
    """Seconds on the clock of `time.monotonic`, from Python or from a kernel."""
    return time.clock_gettime(time.CLOCK_MONOTONIC)


@intrinsic
def _clock_gettime(typing_context: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, int32 = ir.IntType(64), ir.IntType(32)
        timespec = cgutils.alloca_once(builder, ir.ArrayType(word, 2))
        prototype = ir.FunctionType(int32, [int32, timespec.type])
        function = cgutils.get_or_insert_function(builder.module, prototype, "clock_gettime")
        builder.call(function, [int32(time.CLOCK_MONOTONIC), timespec])
        return builder.load(timespec)

    return types.UniTuple(types.int64, 2)(), generate


@overload(now, jit_options={"_nrt": False}, strict=False)
def _jitted_now() -> Any:
    def read() -> float:
        seconds, nanoseconds = _clock_gettime()
        return seconds + 1e-9 * nanoseconds

    return read
