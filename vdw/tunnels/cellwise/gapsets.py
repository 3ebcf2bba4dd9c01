"""Sets of gaps, one bit each: 64 in a machine word, or 512 in a vector.

A sweep is written once, with these operations, and compiled for both. `like` is any set of the wanted type.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba.extending import overload
from numpy.typing import NDArray

from vdw.jit.vector import (
    BYTES,
    VECTOR_IR,
    WORD_IR,
    WORDS,
    Vector,
    any_bit,
    bit_count,
    emit_splat,
    load,
    primitive,
    store,
    word_of,
)
from vdw.jit.vector_type import VECTOR

Words = NDArray[np.int64]
Gaps = TypeVar("Gaps", int, Vector)

RAMP = np.array([-1] * WORDS + [0] * (WORDS + 1), np.int64)
"""Read from bit 512 - m on, this is the set of the first m gaps."""


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(builder.module.declare_intrinsic(name, fnty=signature), arguments)


def _address(builder: Any, array: Any, bit: Any, kind: Any = WORD_IR, ahead: int = 0) -> Any:
    """That of the word which holds the bit, or of one `ahead` of it."""
    return array.address(builder.add(builder.lshr(bit, WORD_IR(6)), WORD_IR(ahead)), kind, WORD_IR)


def _emit_word_from(builder: Any, array: Any, bit: Any) -> Any:
    low, high = (builder.load(_address(builder, array, bit, WORD_IR, ahead)) for ahead in (0, 1))
    return _call(builder, "llvm.fshr.i64", WORD_IR, high, low, bit)


def _emit_vector_from(builder: Any, array: Any, bit: Any) -> Any:
    low, high = (builder.load(_address(builder, array, bit, VECTOR_IR, ahead), align=8) for ahead in (0, 1))
    return _call(builder, f"llvm.fshr.v{WORDS}i64", VECTOR_IR, high, low, emit_splat(builder, bit))


def _emit_flip(builder: Any, array: Any, bit: Any) -> None:
    address = _address(builder, array, bit)
    mask = builder.shl(WORD_IR(1), builder.and_(bit, WORD_IR(63)))
    builder.store(builder.xor(builder.load(address), mask), address)


def _emit_vector_count(builder: Any, vector: Any) -> Any:
    counts = _call(builder, f"llvm.ctpop.v{WORDS}i64", VECTOR_IR, vector)
    return _call(builder, f"llvm.vector.reduce.add.v{WORDS}i64", WORD_IR, counts)


@primitive(int, _emit_word_from)
def word_from(bits: Words, first: int) -> int:
    """The 64 bits from bit `first` on. One more word must follow them."""
    raise NotImplementedError


@primitive(Vector, _emit_vector_from)
def _vector_from(bits: Words, first: int) -> Vector:
    raise NotImplementedError


@primitive(None, _emit_flip)
def flip(bits: Words, bit: int) -> None:
    raise NotImplementedError


@primitive(int, _emit_vector_count)
def _vector_count(vector: Vector) -> int:
    raise NotImplementedError


def fetch(like: Gaps, bits: Words, first: int) -> Gaps:
    """The bits from bit `first` on."""
    raise NotImplementedError


def keep(gaps: Gaps, scratch: Words, slot: int) -> None:
    raise NotImplementedError


def recall(like: Gaps, scratch: Words, slot: int) -> Gaps:
    raise NotImplementedError


def occupied(gaps: Gaps) -> bool:
    raise NotImplementedError


def size_of(gaps: Gaps) -> int:
    raise NotImplementedError


def word_count(like: Gaps) -> int:
    raise NotImplementedError


def word_at(gaps: Gaps, index: int) -> int:
    raise NotImplementedError


def _keep_word(gaps: int, scratch: Words, slot: int) -> None:
    scratch[np.uint64(slot)] = gaps


def _define(declared: Callable[..., Any], on_word: Callable[..., Any], on_vector: Callable[..., Any]) -> None:
    def select(*arguments: Any) -> Callable[..., Any]:
        return on_vector if arguments[0] == VECTOR else on_word

    overload(declared, strict=False, jit_options={"forceinline": True, "_nrt": False})(select)


_define(
    fetch, lambda _, bits, first: word_from(bits, first), lambda _, bits, first: _vector_from(bits, first)
)
_define(keep, _keep_word, lambda gaps, scratch, slot: store(scratch, slot * BYTES, gaps))
_define(
    recall,
    lambda _, scratch, slot: scratch[np.uint64(slot)],
    lambda _, scratch, slot: load(scratch, slot * BYTES),
)
_define(occupied, lambda gaps: gaps != 0, lambda gaps: any_bit(gaps))
_define(size_of, lambda gaps: bit_count(gaps), lambda gaps: _vector_count(gaps))
_define(word_count, lambda _: 1, lambda _: WORDS)
_define(word_at, lambda gaps, _: gaps, lambda gaps, index: word_of(gaps, index))
