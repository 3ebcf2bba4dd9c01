"""The kernel's inner loops, unrolled for each size of clause."""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from vdw.jit.vector import BYTES, VECTOR_IR, WORD_IR, primitive
from vdw.solver.lanes import circuits
from vdw.solver.lanes.numbers import GAIN, GAIN_BITS, Number
from vdw.solver.lanes.planes import Words
from vdw.solver.lanes.wires import Planes, Wire, cases, loop, negated, pack, read_atoms, unpack
from vdw.solver.tuning import BLOCK, MAX_SCORED, MAX_SHORT, MAX_STRIP, MAX_UNROLLED, WEIGHT_COLUMNS

# Atoms as the byte offsets of their planes, which spares the inner loops a shift.
Offsets: TypeAlias = NDArray[np.uint32]

RATING = len(WEIGHT_COLUMNS)  # the planes that say which weight a clause has
RATED = 0  # in place of the number of other atoms, for clauses that have a rating


def _emit_infer(builder: Any, array: Any, atoms: Any, start: Any, stop: Any, shape: Any) -> None:
    planes = Planes(builder, array)
    for constant in cases(builder, shape, range(2 * MAX_STRIP, (MAX_UNROLLED + 1) * MAX_STRIP)):
        size, extra = divmod(constant, MAX_STRIP)
        with loop(builder, start, stop, size + extra) as at:
            members = read_atoms(builder, atoms, at, size + extra)
            refuted = circuits.refuted([planes[atom] for atom in members], size)
            for atom, lanes in zip(members, refuted, strict=True):
                planes[negated(builder, atom)] |= lanes


@primitive(None, _emit_infer)
def infer(planes: Words, atoms: Offsets, start: int, stop: int, shape: int) -> None:
    """For the strips of one shape in atoms[start:stop], negate each atom that a clause rules out.

    A strip of k clauses of s atoms lists s + k - 1 atoms, and its shape is s * MAX_STRIP + k - 1.
    """
    raise NotImplementedError


def _missing(planes: Planes, atoms: list[Any], levels: int) -> list[Wire]:
    false = [planes[negated(planes.builder, atom)] for atom in atoms]
    return circuits.missing([planes[atom] for atom in atoms], false, levels)


def _emit_rate(builder: Any, array: Any, ratings: Any, atoms: Any, start: Any, stop: Any, size: Any) -> None:
    planes, rated = Planes(builder, array), Planes(builder, ratings)
    for constant in cases(builder, size, range(MAX_SHORT + 1, MAX_SCORED + 1)):
        with loop(builder, start, stop, constant + 1) as at:
            rating, *members = read_atoms(builder, atoms, at, constant + 1)
            # The atom that will read the rating is missing too.
            for level, lanes in enumerate(_missing(planes, members, RATING + 1)[1:]):
                rated[builder.add(rating, WORD_IR(level * BYTES))] = lanes


@primitive(None, _emit_rate)
def rate(planes: Words, ratings: Words, atoms: Offsets, start: int, stop: int, size: int) -> None:
    """Rate the clauses of one size in atoms[start:stop]. Each begins with the place of its rating."""
    raise NotImplementedError


def _emit_weigh(builder: Any, gain: Any, array: Any, others: Any, start: Any, stop: Any, size: Any) -> Any:
    planes = Planes(builder, array)
    with builder.goto_entry_block():
        total = builder.alloca(ir.ArrayType(VECTOR_IR, GAIN_BITS + 1))
    bits = unpack(builder, gain)
    builder.store(pack([*bits, bits[0] ^ bits[0]]), total)
    for constant in cases(builder, size, range(MAX_SHORT)):
        step = max(constant, 1)
        with loop(builder, start, stop, BLOCK * step) as at:
            columns = [[bit] for bit in unpack(builder, builder.load(total))]
            members = read_atoms(builder, others, at, BLOCK * step)
            for first in range(0, len(members), step):
                if constant == RATED:
                    levels = [planes[builder.add(members[first], WORD_IR(i * BYTES))] for i in range(RATING)]
                else:
                    levels = _missing(planes, members[first : first + step], RATING)
                for column, bit in zip(WEIGHT_COLUMNS, levels, strict=False):
                    columns[column].append(bit)
            builder.store(pack(circuits.add_columns(columns, GAIN_BITS + 1)), total)
    return pack(circuits.saturated(unpack(builder, builder.load(total))))


@primitive(GAIN, _emit_weigh)
def weigh(gain: Number, planes: Words, others: Offsets, start: int, stop: int, size: int) -> Number:
    """`gain` plus the weights of the clauses whose `size` other atoms are listed in others[start:stop].

    If that is RATED, the planes are the ratings, and the list has their places.
    """
    raise NotImplementedError
