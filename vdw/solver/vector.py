"""A numba value of 512 bits with the operators &, |, ^ and ~.

Its data model is LLVM's <8 x i64>, which becomes one AVX-512 register, two of AVX2, or four of SSE or NEON.
Loads and stores are never bounds-checked: callers size their arrays.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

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


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Vector")


VECTOR = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR_IR)


def primitive(result: Any, emit: Callable[..., Any]) -> Callable[[Function], Function]:
    """Make the decorated signature a kernel operation whose code is `emit(builder, *arguments)`.

    Integers reach `emit` as 64-bit values and arrays as byte pointers to their data.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = []
        for kind, value in zip(signature.args, values, strict=True):
            if isinstance(kind, types.Array):
                data = context.make_array(kind)(context, builder, value).data
                value = builder.bitcast(data, ir.IntType(8).as_pointer())
            elif isinstance(kind, types.Integer):
                value = context.cast(builder, value, kind, types.int64)
            arguments.append(value)
        emitted = emit(builder, *arguments)
        return context.get_dummy_value() if result is types.void else emitted

    def register(declared: Function) -> Function:
        type_callable(declared)(lambda context: _typer(declared, result))
        lower_builtin(declared, types.VarArg(types.Any))(generate)
        return declared

    return register


def _typer(declared: Callable[..., Any], result: Any) -> Callable[..., Any]:
    def typer(*arguments: Any) -> Any:
        return result

    typer.__wrapped__ = declared  # type: ignore[attr-defined]
    return typer


def _address(builder: Any, data: Any, offset: Any) -> Any:
    return builder.bitcast(builder.gep(data, [offset]), VECTOR_IR.as_pointer())


def _splat(builder: Any, word: Any) -> Any:
    first = builder.insert_element(VECTOR_IR(ir.Undefined), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WORDS)(None))


def _any_bit(builder: Any, vector: Any) -> Any:
    words = builder.bitcast(builder.icmp_unsigned("!=", vector, VECTOR_IR(None)), ir.IntType(WORDS))
    return builder.icmp_unsigned("!=", words, words.type(0))


def _bit_count(builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


@primitive(VECTOR, lambda builder, data, offset: builder.load(_address(builder, data, offset), align=1))
def load(array: NDArray[Any], offset: int) -> Vector:
    """The 64 bytes that start `offset` bytes into a contiguous array."""
    raise NotImplementedError


@primitive(
    types.void, lambda builder, data, offset, value: builder.store(value, _address(builder, data, offset), 1)
)
def store(array: NDArray[Any], offset: int, value: Vector) -> None:
    raise NotImplementedError


@primitive(VECTOR, _splat)
def splat(word: int) -> Vector:
    """One 64-bit word in every position: 0 gives no bits, -1 all."""
    raise NotImplementedError


@primitive(types.boolean, _any_bit)
def any_bit(vector: Vector) -> bool:
    raise NotImplementedError


@primitive(types.int64, lambda builder, vector, index: builder.extract_element(vector, index))
def word_of(vector: Vector, index: int) -> int:
    raise NotImplementedError


@primitive(types.int64, lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
def lowest_bit(word: int) -> int:
    """The index of the lowest set bit of a word, 64 if there is none."""
    raise NotImplementedError


@primitive(types.int64, _bit_count)
def bit_count(word: int) -> int:
    raise NotImplementedError


def define_operator(symbol: Any, operands: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    """Give a Python operator a meaning on kernel values."""

    def typer(left: Any, right: Any = None) -> Any:
        given = tuple(types.unliteral(kind) for kind in (left, right) if kind is not None)
        return result if given == operands else None

    type_callable(symbol)(lambda context: typer)
    lower_builtin(symbol, *operands)(lambda context, builder, signature, values: emit(builder, *values))


for _symbols, _emit in (
    ((operator.and_, operator.iand), ir.IRBuilder.and_),
    ((operator.or_, operator.ior), ir.IRBuilder.or_),
    ((operator.xor, operator.ixor), ir.IRBuilder.xor),
):
    for _symbol in _symbols:
        define_operator(_symbol, (VECTOR, VECTOR), VECTOR, _emit)
define_operator(operator.invert, (VECTOR,), VECTOR, lambda b, vector: b.xor(vector, _splat(b, WORD_IR(-1))))
# Shifts act on each word alone, by 0 to 63 bits, and shift zeros in.
define_operator(operator.lshift, (VECTOR, types.int64), VECTOR, lambda b, v, bits: b.shl(v, _splat(b, bits)))
define_operator(operator.rshift, (VECTOR, types.int64), VECTOR, lambda b, v, bits: b.lshr(v, _splat(b, bits)))


def aligned_vectors(count: int) -> NDArray[np.int64]:
    """Zeroed room for `count` vectors, each on its own cache line."""
    raw = np.zeros((count + 1) * WORDS, np.int64)
    start = -raw.ctypes.data % BYTES // 8
    return raw[start : start + count * WORDS]
