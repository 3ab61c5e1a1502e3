"""Sets as bits, 64 to a word, and the vector comparison that turns a row of distances into one."""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from kernels.jit import inlined, signed, view
from kernels.model import Ints

Bits: TypeAlias = NDArray[np.int64]
Indices: TypeAlias = NDArray[np.uint32]
"""Unsigned, so that numba does not check each use for a negative index."""


@inlined
def word_count(size: int) -> int:
    return (size + 63) >> 6


@intrinsic
def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


def _comparison(width: int) -> Any:
    """An intrinsic with a bit for each of `width` entries from `start`. No plain loop compiles to this."""
    vector = ir.VectorType(ir.IntType(32), width)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def lanes(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                address = builder.gep(context.make_array(kind)(context, builder, value).data, arguments[2:])
                return builder.load(builder.bitcast(address, vector.as_pointer()), align=4)
            single = builder.insert_element(vector(None), value, ir.IntType(32)(0))
            return builder.shuffle_vector(single, single, vector(None))

        flags = builder.icmp_signed("<=", *map(lanes, signature.args[:2], arguments[:2]))
        return builder.zext(builder.bitcast(flags, ir.IntType(width)), ir.IntType(64))

    def compare(typing_context: Any, row: Any, limit: Any, start: Any) -> Any:
        limit = limit if isinstance(limit, types.Array) else types.int32
        return types.int64(row, limit, types.int64), generate

    return intrinsic(compare)


_compare_one, _compare_word = _comparison(1), _comparison(64)


@inlined
def at_most(row: Ints, limit: Ints | int, word: int) -> int:
    """One word of the set of indices where `row` is at most `limit`, a number or an array like `row`."""
    start, last = 64 * word, len(row) - 64
    if start <= last:
        return _compare_word(row, limit, start)
    if last >= 0:
        return signed(np.uint64(_compare_word(row, limit, last)) >> np.uint64(start - last))
    bits = 0
    for index in range(len(row)):
        bits |= _compare_one(row, limit, index) << index
    return bits


@inlined
def unpack(bits: int, word: int, found: Indices, count: int) -> int:
    """Append the members of one word of a set to the first `count` of `found`. Returns the new count."""
    while bits:
        found[np.uint64(count)] = 64 * word + _lowest_bit(bits)
        bits &= bits - 1
        count += 1
    return count


@inlined
def collect(row: Ints, limit: Ints | int, found: Indices) -> int:
    """Write the indices where `row` is at most `limit` to `found`. Returns how many they are."""
    count = 0
    for word in range(word_count(len(row))):
        count = unpack(at_most(row, limit, word), word, found, count)
    return count


@view
def select(row: Ints, limit: Ints | int, found: Indices) -> Indices:
    """The indices where `row` is at most `limit`, as the front of `found`."""
    return found[: collect(row, limit, found)]


@inlined
def drain(bits: Bits, found: Indices) -> int:
    """Empty a set into `found`. Returns how many members it had."""
    count = 0
    for word in range(len(bits)):
        count, bits[word] = unpack(bits[word], word, found, count), 0
    return count


@inlined
def put(bits: Bits, index: int, member: bool) -> None:
    word, place = np.uint64(index >> 6), index & 63
    bits[word] = bits[word] & ~(1 << place) | signed(member) << place
