"""Unit propagation in all lanes at once. A conflict shows as a variable with both of its atoms true."""

from vdw.jit import helper
from vdw.jit.vector import BYTES, Vector, load, splat
from vdw.solver.clauses import Ints
from vdw.solver.lanes.layout import GROUPS
from vdw.solver.lanes.numbers import Number, add_gains, constant_gain, exceeds, only_in
from vdw.solver.lanes.operations import Offsets, infer
from vdw.solver.lanes.piece import Piece
from vdw.solver.lanes.planes import Words, add_lanes, open_lanes, plane, set_plane
from vdw.solver.tuning import MAX_STRIP, MAX_UNROLLED


@helper
def sweep(piece: Piece, planes: Words, color: int, thorough: bool, scratch: Words) -> tuple[Vector, Vector]:
    """One pass over the clauses of a color, or over all of them if the variables are one-hot.

    Only a thorough pass takes in the rare clauses.
    Returns the lanes in conflict, and those that gained an atom which the next pass reads.
    """
    variables = piece.cell_starts[-1]
    watched = 1 if piece.one_hot else 1 - color
    for variable in range(variables):
        set_plane(scratch, variable, plane(planes, 2 * variable + watched))
    for limit in piece.limits:
        _enforce_capacity(planes, piece.wild[: limit[0]], limit[1])
    for group in range(2 * GROUPS if thorough else GROUPS):
        if piece.one_hot or group % GROUPS == color:
            _infer_group(piece, planes, group)
    conflict = changed = splat(0)
    for variable in range(variables):
        conflict |= plane(planes, 2 * variable) & plane(planes, 2 * variable + 1)
        changed |= plane(planes, 2 * variable + watched) ^ plane(scratch, variable)
    return conflict, changed


@helper
def complete_lanes(piece: Piece, planes: Words) -> Vector:
    any_open = splat(0)
    for variable in range(piece.cell_starts[-1]):
        any_open |= open_lanes(planes, variable)
    return ~any_open


@helper
def _infer_group(piece: Piece, planes: Words, group: int) -> None:
    shapes = len(piece.runs) // (2 * GROUPS)
    for shape in range(2 * MAX_STRIP, shapes):
        start, stop = piece.runs[group * shapes + shape], piece.runs[group * shapes + shape + 1]
        if shape // MAX_STRIP > MAX_UNROLLED:
            _infer_long(planes, piece.strips[start:stop], shape // MAX_STRIP)
        elif start < stop:
            infer(planes, piece.strips, start, stop, shape)


@helper
def _infer_long(planes: Words, atoms: Offsets, size: int) -> None:
    for first in range(0, len(atoms), size):
        one_missing = two_missing = splat(0)
        for atom in atoms[first : first + size]:
            two_missing |= one_missing & ~load(planes, atom)
            one_missing |= ~load(planes, atom)
        for atom in atoms[first : first + size]:
            add_lanes(planes, atom // BYTES ^ 1, ~two_missing & ~(one_missing & load(planes, atom)))


@helper
def wild_count(planes: Words, variables: Ints) -> Number:
    count = constant_gain(0)
    for variable in variables:
        count = add_gains(count, only_in(constant_gain(1), plane(planes, 2 * variable + 1)))
    return count


@helper
def _enforce_capacity(planes: Words, variables: Ints, capacity: int) -> None:
    """Where the wild color is used up, deny it to all other cells; where it is overused, to every cell."""
    count = wild_count(planes, variables)
    full, overused = ~exceeds(constant_gain(capacity), count), exceeds(count, constant_gain(capacity))
    for variable in variables:
        add_lanes(planes, 2 * variable, full & ~plane(planes, 2 * variable + 1) | overused)
