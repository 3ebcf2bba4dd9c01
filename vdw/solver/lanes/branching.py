"""Each lane's own choice of a variable: one of the cell whose colors shorten the most clauses."""

from typing import NamedTuple

from vdw.jit import helper
from vdw.jit.vector import WORDS, Vector, any_bit, splat
from vdw.solver.lanes.numbers import (
    SCORE_BITS,
    Number,
    add_gains,
    constant_gain,
    exceeds,
    halved,
    improve,
    only_in,
    pick_gain,
    pick_score,
    product_score,
    sum_score,
)
from vdw.solver.lanes.operations import RATED, rate, weigh
from vdw.solver.lanes.piece import NOT_WILD, Piece
from vdw.solver.lanes.planes import Words, add_lanes, open_lanes, plane, set_plane
from vdw.solver.lanes.propagation import wild_count
from vdw.solver.tuning import MAX_SCORED, MAX_SHORT, MAX_SLACK, SLACK_HALVINGS, WIDE_HALVINGS, WILD_GAIN


class Choice(NamedTuple):
    chosen: Words  # for each variable, the lanes that branch on it
    ratings: Words  # of the long clauses


@helper
def choose(piece: Piece, planes: Words, choice: Choice, by_sum: bool, scratch: Words) -> None:
    """Choose one open variable for each lane."""
    best, slack = scratch, scratch[SCORE_BITS * WORDS :]
    chosen, scored = choice.chosen, piece.scored
    _find_slack(piece, planes, slack)
    for size in range(MAX_SHORT + 1, MAX_SCORED + 1):
        rate(
            planes, choice.ratings, scored.long, scored.long_starts[size], scored.long_starts[size + 1], size
        )
    for place in range(SCORE_BITS):
        set_plane(best, place, splat(0))
    for variable in range(piece.cell_starts[-1]):
        set_plane(chosen, variable, splat(0))
    for cell in range(piece.candidates):
        first, last = piece.cell_starts[cell], piece.cell_starts[cell + 1]
        one, two, three = _open_variables(piece, planes, cell)
        if not any_bit(one):
            continue
        has, lacks = _weigh_cell(piece, planes, cell, choice)
        if piece.one_hot:
            lacks = pick_gain(two, lacks, constant_gain(WILD_GAIN))
        score = sum_score(has, lacks) if by_sum else product_score(has, lacks)
        if any_bit(three):
            score = _halved_in(score, three, WIDE_HALVINGS)
        for unit in range(MAX_SLACK if piece.limit_of[last - 1] > 0 else 0):
            score = _halved_in(score, plane(slack, unit), SLACK_HALVINGS)
        better = improve(best, score, one)
        for variable in range(first, last):
            set_plane(chosen, variable, plane(chosen, variable) & better)
    _keep_one_choice(planes, chosen, piece.cell_starts[-1])


@helper
def _find_slack(piece: Piece, planes: Words, slack: Words) -> None:
    """Plane k gets the lanes with a slack above k."""
    if len(piece.limits) > 1:
        outside = wild_count(planes, piece.wild[piece.limits[0, 0] :])
        for unit in range(MAX_SLACK):
            spare = max(piece.limits[1, 1] - piece.limits[0, 1] - unit, 0)
            set_plane(slack, unit, exceeds(constant_gain(spare), outside))


@helper
def _open_variables(piece: Piece, planes: Words, cell: int) -> tuple[Vector, Vector, Vector]:
    """The lanes in which the cell has at least one, two and three that are not wild."""
    one = two = three = splat(0)
    for variable in range(piece.cell_starts[cell], piece.cell_starts[cell + 1]):
        if piece.limit_of[variable] == NOT_WILD:
            lanes = open_lanes(planes, variable)
            one, two, three = one | lanes, two | one & lanes, three | two & lanes
    return one, two, three


@helper
def _weigh_cell(piece: Piece, planes: Words, cell: int, choice: Choice) -> tuple[Number, Number]:
    """The gain of one color of the cell, and that of the others. The last variable marked has that color."""
    has = lacks = constant_gain(0)
    first, last = piece.cell_starts[cell], piece.cell_starts[cell + 1]
    for atom in range(2 * first + piece.one_hot, 2 * last, 1 + piece.one_hot):
        if piece.limit_of[atom // 2] != NOT_WILD:
            continue
        gain, lanes = _gain(piece, planes, choice.ratings, atom), open_lanes(planes, atom // 2)
        if piece.one_hot:
            gain = only_in(gain, lanes)
            lanes = exceeds(gain, has)
            has, lacks = pick_gain(lanes, gain, has), add_gains(lacks, pick_gain(lanes, has, gain))
        else:
            has, lacks = gain, has
        set_plane(choice.chosen, atom // 2, lanes)
    return has, lacks


@helper
def _gain(piece: Piece, planes: Words, ratings: Words, atom: int) -> Number:
    gain, starts = constant_gain(piece.base_gains[atom]), piece.scored.other_starts
    for size in range(MAX_SHORT):
        start, stop = starts[atom * MAX_SHORT + size], starts[atom * MAX_SHORT + size + 1]
        if start < stop:
            gain = weigh(gain, ratings if size == RATED else planes, piece.scored.others, start, stop, size)
    return gain


@helper
def _halved_in(score: Number, lanes: Vector, times: int) -> Number:
    lower = score
    for _ in range(times):
        lower = halved(lower)
    return pick_score(lanes, lower, score)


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
