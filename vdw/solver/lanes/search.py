"""The search of a piece, a batch of nodes at a time, and the sampling of its size.

Nodes wait as rows on two stacks: `unsettled` ones need more propagation, `ready` ones a decision. Both
kinds of work therefore run on full vectors, although nodes need different numbers of passes.
"""

from typing import NamedTuple

import numpy as np

from vdw.jit import helper, kernel
from vdw.problem import MAX_COLORS
from vdw.solver.lanes.branching import choose, decide
from vdw.solver.lanes.operations import GAIN_BITS, Words
from vdw.solver.lanes.piece import GROUPS, Piece
from vdw.solver.lanes.planes import LANES, copy_planes, lane_count, load_rows, push_rows, set_plane, transpose
from vdw.solver.lanes.propagation import complete_lanes, sweep
from vdw.solver.vector import Vector, aligned_vectors, any_bit, splat

UNSETTLED, READY, SOLVED = range(3)
DECISIONS, SOLUTIONS, WEIGHT, PASSES, BATCHES = range(5)
FINISHED, PAUSED, OVERFLOWED = range(3)

# The odd size keeps the words of a row out of one cache set.
STACK_ROWS = 48 * LANES + 8
# One step pushes at most two batches, and loads read one batch past the top.
_HEADROOM = 3 * LANES


class Workspace(NamedTuple):
    """All the state of a search, which can therefore pause and go on."""

    stacks: Words  # [UNSETTLED | READY | SOLVED, word, row]
    tops: Words
    tallies: Words  # of float64: DECISIONS, SOLUTIONS, and the WEIGHT that a sampled node stands for
    random: Words
    planes: Words
    parents: Words
    chosen: Words
    scratch: Words


class Mode(NamedTuple):
    by_sum: bool
    sample: int  # the population of each level, or 0 to visit every node
    keep: int


def new_workspace(piece: Piece, seed: int = 0) -> Workspace:
    """A search that stands at the root of the piece."""
    variables = int(piece.cell_starts[-1])
    # One more variable pads the lists of other atoms.
    tiles = (2 * variables + 2 + 63) // 64
    stacks = np.empty((3, tiles, STACK_ROWS), np.int64)
    stacks[UNSETTLED, :, 0] = 0
    stacks[UNSETTLED, 2 * variables // 64, 0] = np.int64(2) << np.int64(2 * variables % 64)
    scratch = aligned_vectors(variables + (MAX_COLORS + 2) * GAIN_BITS)
    planes = aligned_vectors(64 * tiles), aligned_vectors(64 * tiles), aligned_vectors(variables)
    tallies = np.array([0.0, 0.0, 1.0, 0, 0])
    return Workspace(stacks, np.array([1, 0, 0]), tallies, np.array([seed]), *planes, scratch)


@kernel
def advance(piece: Piece, work: Workspace, mode: Mode, steps: int) -> int:
    """Go on for some steps, or until solutions fill their stack: the caller empties that."""
    tops, planes = work.tops, work.planes
    atoms = 2 * piece.cell_starts[-1] + 2
    for _ in range(steps):
        if tops[UNSETTLED] + tops[READY] == 0:
            return FINISHED
        if max(tops[UNSETTLED], tops[READY]) > STACK_ROWS - _HEADROOM:
            return OVERFLOWED
        if tops[SOLVED] > STACK_ROWS - _HEADROOM:
            return PAUSED
        branch = tops[UNSETTLED] == 0 or (not mode.sample and tops[UNSETTLED] < LANES <= tops[READY])
        if branch and mode.sample:
            _thin(work, mode.sample)
        source = READY if branch else UNSETTLED
        count = min(tops[source], LANES)
        tops[source] -= count
        lanes = load_rows(work.stacks[source], tops[source], count, planes, work.scratch)
        if branch:
            work.tallies[DECISIONS] += count * work.tallies[WEIGHT]
            work.tallies[BATCHES] += 1
            choose(piece, planes, work.chosen, mode.by_sum, work.scratch)
            copy_planes(planes, work.parents, atoms)
        for side in range(2 if branch else 1):
            if side:
                copy_planes(work.parents, planes, atoms)
            if branch:
                decide(piece, planes, work.chosen, side)
            _settle(piece, work, lanes, side, mode.keep)
    return PAUSED


@helper
def _settle(piece: Piece, work: Workspace, lanes: Vector, color: int, keep: int) -> None:
    """Propagate, starting with the given color, while enough lanes change; then push each lane's row."""
    planes, tops = work.planes, work.tops
    # With few nodes waiting, nothing could take the place of a lane that is done.
    enough = keep if tops[UNSETTLED] + tops[READY] >= LANES // 2 else 0
    solved = splat(0)
    checks_left = -1
    while True:
        conflict, changed = sweep(piece, planes, color, work.scratch)
        work.tallies[PASSES] += 1
        lanes &= ~conflict
        color ^= 1
        checks_left -= 1
        if checks_left > 0 or (
            checks_left < 0
            and (lane_count(lanes & changed) > enough or (color == 1 and not piece.one_hot and enough > 0))
        ):
            continue
        complete = lanes & complete_lanes(piece, planes)
        if checks_left == 0 or not any_bit(complete):
            break
        # A complete lane is a solution only after every nogood has seen its last atom.
        solved, checks_left = complete, GROUPS
    solved &= lanes
    unsettled = lanes & (changed | complete) & ~solved
    transpose(planes, work.stacks.shape[1])
    work.tallies[SOLUTIONS] += lane_count(solved) * work.tallies[WEIGHT]
    for stack, part in enumerate((unsettled, lanes & ~unsettled & ~solved, solved)):
        tops[stack] = push_rows(planes, part, work.stacks[stack], tops[stack])


@helper
def _thin(work: Workspace, population: int) -> None:
    """Keep a uniform sample of the ready nodes, which then stands for them all."""
    ready, count = work.stacks[READY], work.tops[READY]
    if count > population:
        work.tallies[WEIGHT] *= count / population
    while count > population:
        work.random[0] = work.random[0] * 6364136223846793005 + 1442695040888963407
        victim = ((work.random[0] >> 32) & 0xFFFFFFFF) * count >> 32
        count -= 1
        for tile in range(len(ready)):
            ready[tile, victim] = ready[tile, count]
    work.tops[READY] = count
