"""Arithmetic on a vector as 64 unsigned bytes, one for each gap, or as 16 integers, one for each cell."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from vdw.jit.vector import BYTES, VECTOR_IR, WORD_IR, Function, Vector, primitive

LANES = BYTES
WIDE_LANES = BYTES // 4

_BYTES = ir.VectorType(ir.IntType(8), LANES)
_WIDE = ir.VectorType(ir.IntType(32), WIDE_LANES)


def _lanewise(lanes: Any, emit: Callable[..., Any]) -> Callable[[Function], Function]:
    def on_lanes(builder: Any, *vectors: Any) -> Any:
        result = emit(builder, *(builder.bitcast(vector, lanes) for vector in vectors))
        return builder.bitcast(result, VECTOR_IR)

    return primitive(Vector, on_lanes)


def _call(builder: Any, name: str, result: Any, *vectors: Any) -> Any:
    lanes = vectors[0].type
    signature = ir.FunctionType(result, [lanes] * len(vectors))
    name = f"llvm.{name}.v{lanes.count}{lanes.element}"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), vectors)


def _intrinsic(lanes: Any, name: str) -> Callable[[Function], Function]:
    return _lanewise(lanes, lambda builder, *vectors: _call(builder, name, lanes, *vectors))


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


def _filling(lanes: Any) -> Callable[[Function], Function]:
    def emit(builder: Any, value: Any) -> Any:
        first = builder.insert_element(lanes(None), builder.trunc(value, lanes.element), WORD_IR(0))
        return builder.bitcast(_shuffled(builder, first, [0] * lanes.count), VECTOR_IR)

    return primitive(Vector, emit)


def _nonzero(builder: Any, vector: Any) -> Any:
    return builder.bitcast(
        builder.icmp_unsigned("!=", builder.bitcast(vector, _BYTES), _BYTES(None)), WORD_IR
    )


def _kept_below(builder: Any, vector: Any, edge: Any, otherwise: Any) -> Any:
    return builder.select(builder.icmp_unsigned("<", vector, edge), vector, otherwise)


def _where(builder: Any, condition: Any, vector: Any, otherwise: Any) -> Any:
    return builder.select(builder.icmp_unsigned("!=", condition, _WIDE(None)), vector, otherwise)


def _smallest(builder: Any, vector: Any) -> Any:
    smallest = _call(builder, "vector.reduce.smin", _WIDE.element, builder.bitcast(vector, _WIDE))
    return builder.sext(smallest, WORD_IR)


@_filling(_BYTES)
def filled(value: int) -> Vector:
    raise NotImplementedError


@primitive(int, _nonzero)
def nonzero(vector: Vector) -> int:
    """One bit for each byte that is not 0."""
    raise NotImplementedError


@_lanewise(_BYTES, ir.IRBuilder.add)
def plus(one: Vector, other: Vector) -> Vector:
    raise NotImplementedError


@_intrinsic(_BYTES, "usub.sat")
def minus(one: Vector, other: Vector) -> Vector:
    """The difference, or 0 where that is negative."""
    raise NotImplementedError


@_intrinsic(_BYTES, "umin")
def least(one: Vector, other: Vector) -> Vector:
    raise NotImplementedError


@_lanewise(_BYTES, lambda builder, vector: builder.lshr(vector, _BYTES([1] * LANES)))
def halved(vector: Vector) -> Vector:
    raise NotImplementedError


@_lanewise(_BYTES, lambda builder, vector: _shuffled(builder, vector, list(range(LANES))[::-1]))
def reversed_lanes(vector: Vector) -> Vector:
    raise NotImplementedError


@_lanewise(_BYTES, _kept_below)
def kept_below(vector: Vector, edge: Vector, otherwise: Vector) -> Vector:
    """The vector where it is below the edge."""
    raise NotImplementedError


@_filling(_WIDE)
def wide_filled(value: int) -> Vector:
    raise NotImplementedError


@_lanewise(_WIDE, ir.IRBuilder.add)
def wide_plus(one: Vector, other: Vector) -> Vector:
    raise NotImplementedError


@_lanewise(_WIDE, ir.IRBuilder.sub)
def wide_minus(one: Vector, other: Vector) -> Vector:
    raise NotImplementedError


@_lanewise(_WIDE, ir.IRBuilder.shl)
def wide_shifted(vector: Vector, bits: Vector) -> Vector:
    raise NotImplementedError


@_intrinsic(_WIDE, "smin")
def wide_least(one: Vector, other: Vector) -> Vector:
    raise NotImplementedError


@_lanewise(_WIDE, _where)
def wide_where(condition: Vector, vector: Vector, otherwise: Vector) -> Vector:
    """The vector where the condition is not 0."""
    raise NotImplementedError


@primitive(int, _smallest)
def wide_smallest(vector: Vector) -> int:
    raise NotImplementedError
