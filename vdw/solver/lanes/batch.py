"""The search of a piece, a batch of nodes at a time, and the sampling of its size.

Nodes wait as rows on two stacks: `unsettled` ones need more propagation, `ready` ones a decision. Both
kinds of work therefore run on full vectors, although nodes need different numbers of passes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.jit import helper, standalone_kernel
from vdw.jit.vector import Vector, aligned_vectors, any_bit, splat
from vdw.solver.lanes.branching import Choice, choose, decide
from vdw.solver.lanes.layout import GROUPS
from vdw.solver.lanes.numbers import SCORE_BITS
from vdw.solver.lanes.operations import RATING
from vdw.solver.lanes.piece import Piece
from vdw.solver.lanes.planes import (
    LANES,
    TILE,
    Words,
    copy_planes,
    lane_count,
    load_rows,
    push_rows,
    transpose,
)
from vdw.solver.lanes.propagation import complete_lanes, sweep
from vdw.solver.tuning import MAX_SLACK, THOROUGH_PERIOD

UNSETTLED, READY, SOLVED = range(3)
DECISIONS, SOLUTIONS, VISITED, PASSES, WEIGHT = range(5)
FINISHED, PAUSED, OVERFLOWED = range(3)

# The odd size keeps the words of a row out of one cache set.
STACK_ROWS = 48 * LANES + 8
# One step pushes at most two batches, and loads read one batch past the top.
_FULL = STACK_ROWS - 3 * LANES
_RANDOM_FACTOR, _RANDOM_STEP = 6364136223846793005, 1442695040888963407


class Workspace(NamedTuple):
    """All the state of a search, which can therefore pause and go on."""

    stacks: Words  # [UNSETTLED | READY | SOLVED, word, row]
    tops: Words
    # A sampled node stands for WEIGHT nodes in DECISIONS and SOLUTIONS, but for one in VISITED.
    tallies: NDArray[np.float64]
    random: Words
    planes: Words
    parents: Words
    choice: Choice
    scratch: Words


def new_workspace(piece: Piece, random_seed: int) -> Workspace:
    """A search that stands at the root of the piece."""
    variables = int(piece.cell_starts[-1])
    # One more variable, whose even atom is false, pads the lists of other atoms.
    last_tile, place = divmod(2 * variables, TILE)
    stacks = np.empty((3, last_tile + 1, STACK_ROWS), np.int64)
    stacks[UNSETTLED, :, 0] = 0
    stacks[UNSETTLED, last_tile, 0] = np.int64(2) << np.int64(place)
    return Workspace(
        stacks,
        tops=np.array([1, 0, 0], np.int64),
        tallies=np.array([0.0, 0.0, 0.0, 0.0, 1.0]),
        random=np.array([random_seed], np.int64),
        planes=aligned_vectors(TILE * (last_tile + 1)),
        parents=aligned_vectors(TILE * (last_tile + 1)),
        choice=Choice(aligned_vectors(variables), aligned_vectors(RATING * piece.scored.ratings)),
        scratch=aligned_vectors(max(variables, SCORE_BITS + MAX_SLACK, TILE)),
    )


@standalone_kernel
def advance(piece: Piece, work: Workspace, steps: int, by_sum: bool, sampling: bool) -> int:
    """Go on for some steps, or until solutions fill their stack: the caller empties that.

    Sampling goes level by level, and keeps one vector's worth of each.
    """
    tops, planes = work.tops, work.planes
    atoms = 2 * piece.cell_starts[-1] + 2
    for _ in range(steps):
        if tops[UNSETTLED] + tops[READY] == 0:
            return FINISHED
        if max(tops[UNSETTLED], tops[READY]) > _FULL:
            return OVERFLOWED
        if tops[SOLVED] > _FULL:
            return PAUSED
        branch = tops[UNSETTLED] == 0 or (not sampling and tops[UNSETTLED] < LANES <= tops[READY])
        if branch and sampling:
            _thin(work)
        source = READY if branch else UNSETTLED
        count = min(tops[source], LANES)
        tops[source] -= count
        lanes = load_rows(work.stacks[source], tops[source], count, planes, work.scratch)
        if branch:
            work.tallies[DECISIONS] += count * work.tallies[WEIGHT]
            work.tallies[VISITED] += count
            choose(piece, planes, work.choice, by_sum, work.scratch)
            copy_planes(planes, work.parents, atoms)
        for side in range(2 if branch else 1):
            if side:
                copy_planes(work.parents, planes, atoms)
            if branch:
                decide(piece, planes, work.choice.chosen, side)
            _settle(piece, work, lanes, side)
    return PAUSED


class _Batch(NamedTuple):
    """How far the propagation of some lanes has come."""

    alive: Vector  # the lanes without a conflict
    changed: Vector  # by the last pass
    complete: Vector  # the lanes that had no open variable when propagation came to rest
    checks: int  # the thorough passes since then
    color: int  # whose turn it is


@helper
def _settle(piece: Piece, work: Workspace, lanes: Vector, color: int) -> None:
    """Propagate from the given color on while that pays, check the complete lanes, and push the rows."""
    half = lane_count(lanes) // 2
    batch = _Batch(alive=lanes, changed=lanes, complete=splat(0), checks=0, color=color)
    # One loop serves propagating and checking, since each call of a pass would inline all its unrolled code.
    while _is_busy(piece, batch, half) or _has_unchecked_lanes(batch):
        batch = _after_pass(piece, work, batch)
        if not _is_busy(piece, batch, half) and not _is_checking(batch):
            batch = _with_complete_lanes(piece, work, batch)
    _push(piece, work, batch)


@helper
def _is_checking(batch: _Batch) -> bool:
    return any_bit(batch.complete)


@helper
def _has_unchecked_lanes(batch: _Batch) -> bool:
    """A complete lane is a solution only after every clause has seen its last atom."""
    return _is_checking(batch) and batch.checks < GROUPS


@helper
def _is_busy(piece: Piece, batch: _Batch, half: int) -> bool:
    """Whether propagation goes on. Unsettled rows resume with color 0, so none may be left before color 1."""
    may_leave = half if batch.color == 0 or piece.one_hot else 0
    return not _is_checking(batch) and lane_count(batch.alive & batch.changed) > may_leave


@helper
def _after_pass(piece: Piece, work: Workspace, batch: _Batch) -> _Batch:
    work.tallies[PASSES] += 1
    is_check = _is_checking(batch)
    thorough = is_check or int(work.tallies[PASSES]) % THOROUGH_PERIOD == 0
    conflict, changed = sweep(piece, work.planes, batch.color, thorough, work.scratch)
    return _Batch(batch.alive & ~conflict, changed, batch.complete, batch.checks + is_check, batch.color ^ 1)


@helper
def _with_complete_lanes(piece: Piece, work: Workspace, batch: _Batch) -> _Batch:
    complete = batch.alive & complete_lanes(piece, work.planes)
    return _Batch(batch.alive, batch.changed, complete, batch.checks, batch.color)


@helper
def _push(piece: Piece, work: Workspace, batch: _Batch) -> None:
    """Each lane that is alive goes onto exactly one stack."""
    planes, tops = work.planes, work.tops
    solved = batch.alive & batch.complete
    # A lane that the checks have completed still needs its own.
    completed = complete_lanes(piece, planes) if _is_checking(batch) else splat(0)
    unsettled = batch.alive & ~solved & (batch.changed | completed)
    ready = batch.alive & ~solved & ~unsettled
    transpose(planes, work.stacks.shape[1])
    work.tallies[SOLUTIONS] += lane_count(solved) * work.tallies[WEIGHT]
    for stack, lanes in enumerate((unsettled, ready, solved)):
        tops[stack] = push_rows(planes, lanes, work.stacks[stack], tops[stack], work.scratch)


@helper
def _thin(work: Workspace) -> None:
    """Keep a uniform sample of the ready nodes, which then stands for them all."""
    ready, count = work.stacks[READY], work.tops[READY]
    work.tallies[WEIGHT] *= max(count / LANES, 1.0)
    while count > LANES:
        work.random[0] = work.random[0] * _RANDOM_FACTOR + _RANDOM_STEP
        victim = ((work.random[0] >> 32) & 0xFFFFFFFF) * count >> 32
        count -= 1
        for tile in range(len(ready)):
            ready[tile, victim] = ready[tile, count]
    work.tops[READY] = count
