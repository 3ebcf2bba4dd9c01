"""Each lane's own choice of a variable: the one whose two atoms shorten the most nogoods."""

import numpy as np

from vdw.jit import helper
from vdw.solver.lanes.operations import (
    GAIN_BITS,
    MAX_UNROLLED,
    Number,
    Words,
    add_gains,
    constant_gain,
    halve_in,
    improve,
    load_gain,
    only_in,
    product_score,
    store_gain,
    sum_score,
    weigh,
)
from vdw.solver.lanes.piece import Piece
from vdw.solver.lanes.planes import add_lanes, open_lanes, plane, set_plane
from vdw.solver.vector import WORDS, Vector, splat

BASE_GAIN = 1
# Denying a color to a cell that keeps two more forces nothing, so its gain is halved this often.
WIDE_DOMAIN_HALVINGS = 3


@helper
def choose(piece: Piece, planes: Words, chosen: Words, by_sum: bool, scratch: Words) -> None:
    """Set `chosen[v]` to the lanes that branch on variable v: one open variable for each lane."""
    variables, cell_starts = piece.cell_starts[-1], piece.cell_starts
    best, gains = scratch, scratch[2 * GAIN_BITS * WORDS :]
    for place in range(2 * GAIN_BITS):
        set_plane(best, place, splat(0))
    for cell in range(piece.candidates):
        first, last = cell_starts[cell], cell_starts[cell + 1]
        _weigh_cell(piece, planes, first, last, gains)
        for variable in range(first, last):
            if piece.one_hot:
                has, lacks = _one_hot_gains(planes, first, last, variable, gains)
            else:
                has, lacks = load_gain(gains, 1), load_gain(gains, 0)
            score = sum_score(has, lacks) if by_sum else product_score(has, lacks)
            set_plane(chosen, variable, improve(best, score, open_lanes(planes, variable)))
    taken = splat(0)
    for variable in range(cell_starts[piece.candidates] - 1, -1, -1):
        set_plane(chosen, variable, plane(chosen, variable) & ~taken)
        taken |= plane(chosen, variable)
    for variable in range(variables):
        spare = open_lanes(planes, variable) & ~taken
        scored = variable < cell_starts[piece.candidates]
        set_plane(chosen, variable, spare | plane(chosen, variable) if scored else spare)
        taken |= spare


@helper
def _weigh_cell(piece: Piece, planes: Words, first: int, last: int, gains: Words) -> None:
    """Store the gain of each color of the cell whose variables are first to last - 1."""
    others, starts = piece.others, piece.other_starts
    atoms = range(2 * first + 1, 2 * last, 2) if piece.one_hot else range(2 * first, 2 * last, 1)
    for color, atom in enumerate(atoms):
        gain = constant_gain(BASE_GAIN)
        for slot in range(atom * MAX_UNROLLED + 1, (atom + 1) * MAX_UNROLLED):
            if starts[slot] < starts[slot + 1]:
                gain = weigh(gain, planes, others, starts[slot], starts[slot + 1], slot - atom * MAX_UNROLLED)
        store_gain(gains, color, gain)


@helper
def _one_hot_gains(
    planes: Words, first: int, last: int, variable: int, gains: Words
) -> tuple[Number, Number]:
    """The gains of giving a color to a cell, and of denying it: that is what its other colors gain."""
    rest = constant_gain(0)
    one_left = two_left = splat(0)
    for other in range(first, last):
        if other != variable:
            lanes = open_lanes(planes, other)
            rest = add_gains(rest, only_in(load_gain(gains, other - first), lanes))
            two_left |= one_left & lanes
            one_left |= lanes
    for _ in range(WIDE_DOMAIN_HALVINGS):
        rest = halve_in(rest, two_left)
    return load_gain(gains, variable - first), rest


@helper
def decide(piece: Piece, planes: Words, chosen: Words, side: int) -> None:
    """In each lane, make atom `side` of its chosen variable true."""
    cell_starts = piece.cell_starts
    for cell in range(len(cell_starts) - 1):
        for variable in range(cell_starts[cell], cell_starts[cell + 1]):
            for sibling in range(cell_starts[cell], cell_starts[cell + 1]):
                if sibling == variable:
                    add_lanes(planes, 2 * variable + side, plane(chosen, variable))
                elif side == 1:
                    add_lanes(planes, 2 * sibling, plane(chosen, variable))
