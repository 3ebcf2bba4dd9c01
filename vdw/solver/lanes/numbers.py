"""A number for each lane, held as a tuple of vectors: one for each binary digit, the lowest first."""

from typing import Any, TypeAlias

from vdw.jit.vector import BYTES, WORD_IR, Vector, primitive
from vdw.solver.lanes import circuits
from vdw.solver.lanes.planes import Words
from vdw.solver.lanes.wires import Planes, Wire, broadcast_bit, pack, unpack

Number: TypeAlias = tuple[Vector, ...]

GAIN_BITS = 10
# Scores are halved for one reason or another, and should not all come out as 0.
_FRACTION_BITS = 4
SCORE_BITS = 2 * GAIN_BITS + _FRACTION_BITS

GAIN = (Vector,) * GAIN_BITS
_SCORE = (Vector,) * SCORE_BITS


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


def _emit_pick(builder: Any, lanes: Any, then: Any, otherwise: Any) -> Any:
    pairs = zip(unpack(builder, then), unpack(builder, otherwise), strict=True)
    return pack([circuits.select(Wire(builder, lanes), *pair) for pair in pairs])


@primitive(GAIN, _emit_pick)
def pick_gain(lanes: Vector, then: Number, otherwise: Number) -> Number:
    raise NotImplementedError


@primitive(Vector, lambda b, one, other: circuits.exceeds(unpack(b, one), unpack(b, other)).value)
def exceeds(one: Number, other: Number) -> Vector:
    raise NotImplementedError


def _as_score(bits: list[Wire]) -> Any:
    return pack([bits[0] ^ bits[0]] * _FRACTION_BITS + bits)


@primitive(_SCORE, lambda b, one, other: _as_score(circuits.multiply(unpack(b, one), unpack(b, other))))
def product_score(one: Number, other: Number) -> Number:
    raise NotImplementedError


@primitive(
    _SCORE, lambda b, one, other: _as_score(circuits.add(unpack(b, one), unpack(b, other), 2 * GAIN_BITS))
)
def sum_score(one: Number, other: Number) -> Number:
    raise NotImplementedError


def _emit_halved(builder: Any, score: Any) -> Any:
    bits = unpack(builder, score)
    return pack([*bits[1:], bits[0] ^ bits[0]])


@primitive(_SCORE, _emit_halved)
def halved(score: Number) -> Number:
    raise NotImplementedError


@primitive(_SCORE, _emit_pick)
def pick_score(lanes: Vector, then: Number, otherwise: Number) -> Number:
    raise NotImplementedError


def _emit_improve(builder: Any, array: Any, score: Any, lanes: Any) -> Any:
    best, bits = Planes(builder, array), unpack(builder, score)
    places = [WORD_IR(place * BYTES) for place in range(SCORE_BITS)]
    old = [best[place] for place in places]
    better = circuits.exceeds(bits, old) & Wire(builder, lanes)
    for place, *pair in zip(places, bits, old, strict=True):
        best[place] = circuits.select(better, *pair)
    return better.value


@primitive(Vector, _emit_improve)
def improve(best: Words, score: Number, lanes: Vector) -> Vector:
    """Raise the score stored in `best` in those of the lanes where this one is higher, and return them."""
    raise NotImplementedError
