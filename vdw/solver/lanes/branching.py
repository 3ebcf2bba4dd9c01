"""Each lane's own choice of a variable: the one whose two atoms shorten the most nogoods."""

from vdw.jit import helper
from vdw.solver.lanes.numbers import (
    MAX_GAIN,
    SCORE_BITS,
    Number,
    add_gains,
    constant_gain,
    halve_in,
    improve,
    load_gain,
    only_in,
    product_score,
    store_gain,
    sum_score,
)
from vdw.solver.lanes.operations import MAX_SCORED, weigh
from vdw.solver.lanes.piece import Piece
from vdw.solver.lanes.planes import Words, add_lanes, open_lanes, plane, set_plane
from vdw.solver.vector import WORDS, splat

# Denying a color to a cell that keeps two more forces nothing, so the gain of that is halved this often.
WIDE_DOMAIN_HALVINGS = 5


@helper
def choose(piece: Piece, planes: Words, chosen: Words, by_sum: bool, scratch: Words) -> None:
    """Set `chosen[v]` to the lanes that branch on variable v: one open variable for each lane."""
    best, gains = scratch, scratch[SCORE_BITS * WORDS :]
    for place in range(SCORE_BITS):
        set_plane(best, place, splat(0))
    for variable in range(piece.cell_starts[-1]):
        set_plane(chosen, variable, splat(0))
    for cell in range(piece.candidates):
        _weigh_cell(piece, planes, cell, gains)
        for variable in range(piece.cell_starts[cell], piece.cell_starts[cell + 1]):
            if piece.is_wild[variable]:
                continue
            if piece.one_hot:
                has = load_gain(gains, variable - piece.cell_starts[cell])
                lacks = _gain_of_denial(piece, planes, cell, variable, gains)
            else:
                has, lacks = load_gain(gains, 1), load_gain(gains, 0)
            score = sum_score(has, lacks) if by_sum else product_score(has, lacks)
            set_plane(chosen, variable, improve(best, score, open_lanes(planes, variable)))
    _keep_one_choice(planes, chosen, piece.cell_starts[-1])


@helper
def _keep_one_choice(planes: Words, chosen: Words, variables: int) -> None:
    """A lane keeps the variable that improved its score last, or without one takes its first open one."""
    taken = splat(0)
    for variable in range(variables - 1, -1, -1):
        set_plane(chosen, variable, plane(chosen, variable) & ~taken)
        taken |= plane(chosen, variable)
    for variable in range(variables):
        add_lanes(chosen, variable, open_lanes(planes, variable) & ~taken)
        taken |= plane(chosen, variable)


@helper
def _weigh_cell(piece: Piece, planes: Words, cell: int, gains: Words) -> None:
    """Store the gain of each color of the cell."""
    first, last, starts = piece.cell_starts[cell], piece.cell_starts[cell + 1], piece.other_starts
    atoms = range(2 * first + 1, 2 * last, 2) if piece.one_hot else range(2 * first, 2 * last, 1)
    for color, atom in enumerate(atoms):
        gain = constant_gain(piece.base_gains[atom])
        for size in range(1, MAX_SCORED):
            start, stop = starts[atom * MAX_SCORED + size], starts[atom * MAX_SCORED + size + 1]
            if start < stop:
                gain = weigh(gain, planes, piece.others, start, stop, size)
        store_gain(gains, color, gain)


@helper
def _gain_of_denial(piece: Piece, planes: Words, cell: int, variable: int, gains: Words) -> Number:
    """What denying a color to a cell gains: the gains of the colors left, or most if that makes it wild."""
    first = piece.cell_starts[cell]
    rest = constant_gain(0)
    one_left = two_left = splat(0)
    for other in range(first, piece.cell_starts[cell + 1]):
        if other != variable and not piece.is_wild[other]:
            lanes = open_lanes(planes, other)
            rest = add_gains(rest, only_in(load_gain(gains, other - first), lanes))
            two_left |= one_left & lanes
            one_left |= lanes
    for _ in range(WIDE_DOMAIN_HALVINGS):
        rest = halve_in(rest, two_left)
    return add_gains(rest, only_in(constant_gain(MAX_GAIN), ~one_left))


@helper
def decide(piece: Piece, planes: Words, chosen: Words, side: int) -> None:
    """In each lane, make atom `side` of its chosen variable true. A cell given a color loses its others."""
    cell_starts = piece.cell_starts
    for cell in range(len(cell_starts) - 1):
        for variable in range(cell_starts[cell], cell_starts[cell + 1]):
            for sibling in range(cell_starts[cell], cell_starts[cell + 1]):
                if sibling == variable:
                    add_lanes(planes, 2 * variable + side, plane(chosen, variable))
                elif side == 1:
                    add_lanes(planes, 2 * sibling, plane(chosen, variable))
