"""A numba value of 512 bits with the operators &, |, ^ and ~.

Its data model is LLVM's <8 x i64>, which becomes one AVX-512 register, two of AVX2, or four of SSE or NEON.
Loads and stores check their bounds only where numba's own indexing does: under NUMBA_BOUNDSCHECK=1.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from vdw.jit.deferred import NEW_PRIMITIVES, Primitive

WORDS = 8
BYTES = 8 * WORDS
BITS = 64 * WORDS

WORD_IR = ir.IntType(64)
VECTOR_IR = ir.VectorType(WORD_IR, WORDS)

Function = TypeVar("Function", bound=Callable[..., Any])


class Vector:
    """The name under which type checkers know the value. It exists only inside kernels."""

    if TYPE_CHECKING:

        def __and__(self, other: "Vector") -> "Vector": ...
        def __or__(self, other: "Vector") -> "Vector": ...
        def __xor__(self, other: "Vector") -> "Vector": ...
        def __invert__(self) -> "Vector": ...
        def __lshift__(self, bits: int) -> "Vector": ...
        def __rshift__(self, bits: int) -> "Vector": ...


def primitive(result: Any, emit: Callable[..., Any]) -> Callable[[Function], Function]:
    """Make the decorated signature a kernel operation whose code is `emit(builder, *arguments)`.

    `result` is Vector, int, bool, None, or a tuple of one of those. Integers reach `emit` as 64-bit values,
    and arrays as a `vector_type.Memory`.
    """

    def register(declared: Function) -> Function:
        NEW_PRIMITIVES.append(Primitive(declared, result, emit))
        return declared

    return register


def emit_splat(builder: Any, word: Any) -> Any:
    first = builder.insert_element(VECTOR_IR(ir.Undefined), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WORDS)(None))


def _any_bit(builder: Any, vector: Any) -> Any:
    words = builder.bitcast(builder.icmp_unsigned("!=", vector, VECTOR_IR(None)), ir.IntType(WORDS))
    return builder.icmp_unsigned("!=", words, words.type(0))


@primitive(Vector, lambda builder, array, offset: builder.load(array.address(offset), align=1))
def load(array: NDArray[Any], offset: int) -> Vector:
    """The 64 bytes that start `offset` bytes into a contiguous array."""
    raise NotImplementedError


@primitive(None, lambda builder, array, offset, value: builder.store(value, array.address(offset), 1))
def store(array: NDArray[Any], offset: int, value: Vector) -> None:
    raise NotImplementedError


@primitive(Vector, emit_splat)
def splat(word: int) -> Vector:
    """One 64-bit word in every position: 0 gives no bits, -1 all."""
    raise NotImplementedError


@primitive(bool, _any_bit)
def any_bit(vector: Vector) -> bool:
    raise NotImplementedError


@primitive(int, lambda builder, vector, index: builder.extract_element(vector, index))
def word_of(vector: Vector, index: int) -> int:
    raise NotImplementedError


@primitive(int, lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
def lowest_bit(word: int) -> int:
    """The index of the lowest set bit of a word, 64 if there is none."""
    raise NotImplementedError


@primitive(int, lambda builder, word: builder.ctpop(word))
def bit_count(word: int) -> int:
    raise NotImplementedError


def aligned_vectors(count: int) -> NDArray[np.int64]:
    """Zeroed room for `count` vectors, each on its own cache line."""
    raw = np.zeros((count + 1) * WORDS, np.int64)
    start = -raw.ctypes.data % BYTES // 8
    return raw[start : start + count * WORDS]
