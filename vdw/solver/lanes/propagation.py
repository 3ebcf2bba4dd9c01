"""Unit propagation in all lanes at once. A conflict shows as a variable with both of its atoms true."""

from vdw.jit import helper
from vdw.solver.lanes.operations import MAX_UNROLLED, Atoms, Words, infer
from vdw.solver.lanes.piece import GROUPS, SIZE, START, STOP, Piece
from vdw.solver.lanes.planes import add_lanes, open_lanes, plane, set_plane
from vdw.solver.vector import Vector, splat


@helper
def sweep(piece: Piece, planes: Words, color: int, scratch: Words) -> tuple[Vector, Vector]:
    """One pass over the nogoods of a color, or over all of them if the variables are one-hot.

    Returns the lanes in conflict, and those that gained an atom which the next pass reads.
    """
    variables = piece.cell_starts[-1]
    watched = 1 if piece.one_hot else 1 - color
    for variable in range(variables):
        set_plane(scratch, variable, plane(planes, 2 * variable + watched))
    _enforce_capacity(piece, planes, scratch[variables * 8 :])
    atoms, runs = piece.atoms, piece.runs
    for group in range(GROUPS):
        if piece.one_hot or group == color:
            for run in range(2, runs.shape[1]):
                start, stop, size = runs[group, run, START], runs[group, run, STOP], runs[group, run, SIZE]
                if size <= MAX_UNROLLED:
                    infer(planes, atoms, start, stop, size)
                else:
                    _infer_long(planes, atoms, start, stop, size)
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
def _infer_long(planes: Words, atoms: Atoms, start: int, stop: int, size: int) -> None:
    for first in range(start, stop, size):
        one_missing = two_missing = splat(0)
        for at in range(first, first + size):
            two_missing |= one_missing & ~plane(planes, atoms[at])
            one_missing |= ~plane(planes, atoms[at])
        for at in range(first, first + size):
            add_lanes(planes, atoms[at] ^ 1, ~two_missing & ~(one_missing & plane(planes, atoms[at])))


@helper
def _enforce_capacity(piece: Piece, planes: Words, at_least: Words) -> None:
    """Where the wild color is used up, deny it to all other cells; where it is overused, to every cell."""
    capacity = piece.capacity
    for count in range(capacity + 2):
        set_plane(at_least, count, splat(-1 if count == 0 else 0))
    for variable in piece.wild_variables:
        for count in range(capacity + 1, 0, -1):
            add_lanes(at_least, count, plane(at_least, count - 1) & plane(planes, 2 * variable + 1))
    full, overused = plane(at_least, capacity), plane(at_least, capacity + 1)
    for variable in piece.wild_variables:
        add_lanes(planes, 2 * variable, full & ~plane(planes, 2 * variable + 1) | overused)
