"""A number for each lane, held as a tuple of vectors: one for each binary digit, the lowest first."""

from typing import Any, TypeAlias

from numba import types

from vdw.solver.lanes import circuits
from vdw.solver.lanes.planes import Words
from vdw.solver.lanes.wires import Planes, Wire, broadcast_bit, pack, unpack
from vdw.solver.vector import BYTES, VECTOR, WORD_IR, Vector, primitive

Number: TypeAlias = tuple[Vector, ...]

GAIN_BITS = 10
SCORE_BITS = 2 * GAIN_BITS
# Sums of gains stop here.
MAX_GAIN = 2**GAIN_BITS - 1

GAIN = types.UniTuple(VECTOR, GAIN_BITS)
_SCORE = types.UniTuple(VECTOR, SCORE_BITS)


@primitive(GAIN, lambda b, value: pack([broadcast_bit(b, value, place) for place in range(GAIN_BITS)]))
def constant_gain(value: int) -> Number:
    raise NotImplementedError


@primitive(GAIN, lambda b, one, other: pack(circuits.add(unpack(b, one), unpack(b, other), GAIN_BITS)))
def add_gains(one: Number, other: Number) -> Number:
    raise NotImplementedError


@primitive(GAIN, lambda b, gain, lanes: pack([bit & Wire(b, lanes) for bit in unpack(b, gain)]))
def only_in(gain: Number, lanes: Vector) -> Number:
    """The gain in the given lanes, and 0 in the others."""
    raise NotImplementedError


def _emit_halve(builder: Any, gain: Any, lanes: Any) -> Any:
    bits = unpack(builder, gain)
    shifted = [*bits[1:], bits[0] ^ bits[0]]
    return pack([circuits.select(Wire(builder, lanes), *pair) for pair in zip(shifted, bits, strict=True)])


@primitive(GAIN, _emit_halve)
def halve_in(gain: Number, lanes: Vector) -> Number:
    raise NotImplementedError


@primitive(_SCORE, lambda b, one, other: pack(circuits.multiply(unpack(b, one), unpack(b, other))))
def product_score(one: Number, other: Number) -> Number:
    raise NotImplementedError


@primitive(_SCORE, lambda b, one, other: pack(circuits.add(unpack(b, one), unpack(b, other), SCORE_BITS)))
def sum_score(one: Number, other: Number) -> Number:
    raise NotImplementedError


def _emit_improve(builder: Any, data: Any, score: Any, lanes: Any) -> Any:
    best, bits = Planes(builder, data), unpack(builder, score)
    places = [WORD_IR(place * BYTES) for place in range(SCORE_BITS)]
    old = [best[place] for place in places]
    better = circuits.exceeds(bits, old) & Wire(builder, lanes)
    for place, *pair in zip(places, bits, old, strict=True):
        best[place] = circuits.select(better, *pair)
    return better.value


@primitive(VECTOR, _emit_improve)
def improve(best: Words, score: Number, lanes: Vector) -> Vector:
    """Raise the score stored in `best` in those of the lanes where this one is higher, and return them."""
    raise NotImplementedError


def _gain_places(builder: Any, index: Any) -> list[Any]:
    first = builder.mul(index, WORD_IR(GAIN_BITS * BYTES))
    return [builder.add(first, WORD_IR(place * BYTES)) for place in range(GAIN_BITS)]


def _emit_store_gain(builder: Any, data: Any, index: Any, gain: Any) -> None:
    for place, bit in zip(_gain_places(builder, index), unpack(builder, gain), strict=True):
        Planes(builder, data)[place] = bit


@primitive(types.void, _emit_store_gain)
def store_gain(gains: Words, index: int, gain: Number) -> None:
    raise NotImplementedError


@primitive(GAIN, lambda b, data, index: pack([Planes(b, data)[place] for place in _gain_places(b, index)]))
def load_gain(gains: Words, index: int) -> Number:
    raise NotImplementedError
