"""Operations on a block of eight 32-bit integers, each as a few vector instructions.

numba makes no vector instructions of a loop this short. LLVM lowers these to whatever the processor has.
A *masked block* is the number 256 * b + m. It stands for the entries 8 * b + i where bit i of m is set.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kernels.model import Ints

LANES = 8

_INT, _LONG = ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_INT, LANES)
_MASKS = ir.ArrayType(_VECTOR, 256)([_VECTOR([-(m >> i & 1) for i in range(LANES)]) for m in range(256)])
"""For each m, all ones in the lanes of its bits. Looking that up is quicker than computing it."""


def aligned_zeros(rows: int, blocks: int) -> Ints:
    """Rows of blocks, of which none spans two cache lines."""
    size = rows * blocks * LANES
    zeros = np.zeros(size + LANES, np.int32)
    return zeros[-zeros.ctypes.data // 4 % LANES :][:size].reshape(rows, -1)


def _address(context: Any, builder: Any, kind: Any, row: Any, block: Any) -> Any:
    first = builder.bitcast(context.make_array(kind)(context, builder, row).data, _VECTOR.as_pointer())
    return builder.gep(first, [builder.zext(builder.lshr(block, _INT(8)), _LONG)])


def _repeated(builder: Any, value: Any) -> Any:
    single = builder.insert_element(_VECTOR(None), value, _INT(0))
    return builder.shuffle_vector(single, single, _VECTOR(None))


@intrinsic
def add_to_block(typing_context: Any, row: Any, block: Any, amount: Any) -> Any:
    """row[i] += amount, for the entries of a masked block."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, row, *arguments[:2])
        mask = builder.zext(builder.and_(arguments[1], _INT(255)), _LONG)
        masks = context.insert_unique_const(builder.module, ".lane_masks", _MASKS)
        added = builder.and_(
            builder.load(builder.gep(masks, [_LONG(0), mask])), _repeated(builder, arguments[2])
        )
        builder.store(builder.add(builder.load(address, align=4), added), address, align=4)

    return types.none(row, types.uint32, types.int32), generate


@intrinsic
def fill_block(typing_context: Any, row: Any, block: Any, value: Any) -> Any:
    """row[i] = value, for all eight entries of a masked block."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(
            _repeated(builder, arguments[2]), _address(context, builder, row, *arguments[:2]), align=4
        )

    return types.none(row, types.uint32, types.int32), generate


@intrinsic
def lower_block(typing_context: Any, row: Any, block: Any, value: Any, other: Any) -> Any:
    """row[i] = min(row[i], value - other[i]), for all eight entries of a masked block."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, row, *arguments[:2])
        subtracted = builder.load(_address(context, builder, other, arguments[3], arguments[1]), align=4)
        old, new = builder.load(address, align=4), builder.sub(_repeated(builder, arguments[2]), subtracted)
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), address, align=4)

    return types.none(row, types.uint32, types.int32, other), generate


@intrinsic
def do_not_unroll(typing_context: Any) -> Any:
    """Keep the enclosing loop as it is written, by an empty piece of assembly.

    A short loop of varying length mispredicts one branch. Unrolled, with a loop for the rest, it has several.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)

    return types.none(), generate
