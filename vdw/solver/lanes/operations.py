"""The circuits, unrolled for each size of nogood, as operations that kernels can call."""

from typing import Any, TypeAlias

import numpy as np
from numba import types
from numpy.typing import NDArray

from vdw.solver.lanes import circuits
from vdw.solver.lanes.wires import Planes, Wire, cases, loop, negated, pack, read_atoms, unpack
from vdw.solver.vector import VECTOR, VECTOR_IR, WORD_IR, Vector, primitive

Words: TypeAlias = NDArray[np.int64]
Atoms: TypeAlias = NDArray[np.uint16]
Number: TypeAlias = tuple[Vector, ...]

MAX_UNROLLED = 12
# What an atom gains from a live nogood that it would leave with 1, 2, ... atoms missing.
WEIGHTS = (16, 4, 1)
GAIN_BITS = 9
# Weights are added this many at a time, so that few carries run the whole width of the sum.
BLOCK = 4

_GAIN = types.UniTuple(VECTOR, GAIN_BITS)
_SCORE = types.UniTuple(VECTOR, 2 * GAIN_BITS)


def _emit_infer(builder: Any, data: Any, atoms: Any, start: Any, stop: Any, size: Any) -> None:
    planes = Planes(builder, data)
    for constant in cases(builder, size, range(2, MAX_UNROLLED + 1)):
        with loop(builder, start, stop, constant) as at:
            members = read_atoms(builder, atoms, at, constant)
            refuted = circuits.all_others([planes[atom] for atom in members])
            for atom, lanes in zip(members, refuted, strict=True):
                planes[negated(builder, atom)] |= lanes


@primitive(types.void, _emit_infer)
def infer(planes: Words, atoms: Atoms, start: int, stop: int, size: int) -> None:
    """For each nogood of `size` in atoms[start:stop], negate an atom where all the others are true."""
    raise NotImplementedError


def _emit_weigh(builder: Any, gain: Any, data: Any, others: Any, start: Any, stop: Any, size: Any) -> Any:
    planes = Planes(builder, data)
    with builder.goto_entry_block():
        total = builder.alloca(gain.type)
    builder.store(gain, total)
    for constant in cases(builder, size, range(1, MAX_UNROLLED)):
        with loop(builder, start, stop, BLOCK * constant) as at:
            columns = [[bit] for bit in unpack(builder, builder.load(total))]
            for entry in range(BLOCK):
                members = read_atoms(builder, others, builder.add(at, WORD_IR(entry * constant)), constant)
                true = [planes[atom] for atom in members]
                false = [planes[negated(builder, atom)] for atom in members]
                for column, bit in circuits.weight_bits(true, false, WEIGHTS):
                    columns[column].append(bit)
            builder.store(pack(circuits.add_columns(columns, GAIN_BITS)), total)
    return builder.load(total)


@primitive(_GAIN, _emit_weigh)
def weigh(gain: Number, planes: Words, others: Atoms, start: int, stop: int, size: int) -> Number:
    """`gain` plus the weights of the nogoods whose `size` other atoms are listed in others[start:stop]."""
    raise NotImplementedError


def _emit_constant(builder: Any, value: Any) -> Any:
    zero = Wire(builder, VECTOR_IR(None))
    bits = [builder.trunc(builder.lshr(value, WORD_IR(i)), types_bit) for i in range(GAIN_BITS)]
    return pack([Wire(builder, builder.select(bit, (~zero).value, zero.value)) for bit in bits])


from llvmlite import ir

types_bit = ir.IntType(1)


@primitive(_GAIN, _emit_constant)
def constant_gain(value: int) -> Number:
    raise NotImplementedError


@primitive(_GAIN, lambda b, first, second: pack(circuits.add(unpack(b, first), unpack(b, second), GAIN_BITS)))
def add_gains(first: Number, second: Number) -> Number:
    raise NotImplementedError


@primitive(_GAIN, lambda b, gain, lanes: pack([bit & Wire(b, lanes) for bit in unpack(b, gain)]))
def only_in(gain: Number, lanes: Vector) -> Number:
    """The gain in the given lanes, and 0 in the others."""
    raise NotImplementedError


def _emit_halve(builder: Any, gain: Any, lanes: Any) -> Any:
    bits = unpack(builder, gain)
    shifted = [*bits[1:], bits[0] ^ bits[0]]
    return pack([circuits.select(Wire(builder, lanes), *pair) for pair in zip(shifted, bits, strict=True)])


@primitive(_GAIN, _emit_halve)
def halve_in(gain: Number, lanes: Vector) -> Number:
    raise NotImplementedError


@primitive(_SCORE, lambda b, first, second: pack(circuits.multiply(unpack(b, first), unpack(b, second))))
def product_score(first: Number, second: Number) -> Number:
    raise NotImplementedError


@primitive(
    _SCORE, lambda b, first, second: pack(circuits.add(unpack(b, first), unpack(b, second), 2 * GAIN_BITS))
)
def sum_score(first: Number, second: Number) -> Number:
    raise NotImplementedError


def _emit_improve(builder: Any, data: Any, score: Any, lanes: Any) -> Any:
    best, bits = Planes(builder, data), unpack(builder, score)
    old = [best[WORD_IR(place)] for place in range(len(bits))]
    better = circuits.exceeds(bits, old) & Wire(builder, lanes)
    for place, pair in enumerate(zip(bits, old, strict=True)):
        best[WORD_IR(place)] = circuits.select(better, *pair)
    return better.value


@primitive(VECTOR, _emit_improve)
def improve(best: Words, score: Number, lanes: Vector) -> Vector:
    """Raise the number stored in `best` to `score` in those of the lanes where that is higher; return them."""
    raise NotImplementedError


def _gain_places(builder: Any, index: Any) -> list[Any]:
    first = builder.mul(index, WORD_IR(GAIN_BITS))
    return [builder.add(first, WORD_IR(place)) for place in range(GAIN_BITS)]


def _emit_store_gain(builder: Any, data: Any, index: Any, gain: Any) -> None:
    for place, bit in zip(_gain_places(builder, index), unpack(builder, gain), strict=True):
        Planes(builder, data)[place] = bit


@primitive(types.void, _emit_store_gain)
def store_gain(gains: Words, index: int, gain: Number) -> None:
    raise NotImplementedError


@primitive(_GAIN, lambda b, data, index: pack([Planes(b, data)[place] for place in _gain_places(b, index)]))
def load_gain(gains: Words, index: int) -> Number:
    raise NotImplementedError
