"""All progressions through one cell, listed or not, for 64 gaps at a time."""

from typing import NamedTuple

import numpy as np

from vdw.jit import helper
from vdw.jit.vector import Vector, bit_count, load, lowest_bit, store
from vdw.local.bytewise import LANES, filled, halved, kept_below, least, minus, nonzero, plus, reversed_lanes
from vdw.local.clauses import add_member, new_clause, violate
from vdw.local.state import COLOR, GAP, HIGH, LENGTH, LOW, START, VIOLATED, WORK, State, u


class Lines(NamedTuple):
    """The lines through a cell with 64 gaps from `gap` on, along which a progression takes `steps` steps."""

    cell: int
    color: int
    gap: int
    steps: int


class Run(NamedTuple):
    """For each gap, how many cells in a row on one side have the color; `loose` lets one of them lack it."""

    strict: Vector
    loose: Vector


@helper
def mark(state: State, cell: int, color: int, role: int) -> None:
    places, steps = state.places[u(color)], state.traits[u(color), LENGTH] - 1
    for stride in range(steps):
        state.planes[places[u(cell), u(stride)]] = role
    for stride in range(steps if state.mirror else 0):
        state.planes[places[u(state.mirror - cell), u(stride)]] = role


@helper
def completions(state: State, cell: int, color: int) -> int:
    """How many progressions lack only this cell."""
    steps, total = state.traits[u(color), LENGTH] - 1, 0
    for gap in range(1, _widest_gap(state, steps) + 1, LANES):
        left, right = _runs(state, Lines(cell, color, gap, steps))
        store(state.scratch, 0, _filled_windows(left, right, steps))
        for lane in range(LANES):
            total += state.scratch[lane]
    return total


@helper
def update_lines(state: State, cell: int, color: int, sign: int) -> bool:
    """The cell takes the color if `sign` is 1, or gives it up. False if a violated clause found no room."""
    steps, fits = state.traits[u(color), LENGTH] - 1, True
    for gap in range(1, _widest_gap(state, steps) + 1, LANES):
        lines = Lines(cell, color, gap, steps)
        left, right = _runs(state, lines)
        _charge_side(state, lines, -1, left, right, sign)
        _charge_side(state, lines, 1, right, left, sign)
        violated = nonzero(_filled_windows(left, right, steps)) if sign > 0 else 0
        store(state.scratch, 0, left.strict)
        store(state.scratch, LANES, right.strict)
        while violated:
            lane = lowest_bit(violated)
            violated &= violated - 1
            for before in range(steps - state.scratch[u(LANES + lane)], state.scratch[u(lane)] + 1):
                fits &= _list_violated(state, lines, cell - before * (gap + lane), gap + lane)
    return fits


@helper
def _widest_gap(state: State, steps: int) -> int:
    low = state.mirror + 1 - state.counters[HIGH] if state.mirror else state.counters[LOW]
    return int(np.uint32(state.counters[HIGH] - low - 1) // np.uint32(steps))


@helper
def _runs(state: State, lines: Lines) -> tuple[Run, Run]:
    """To the left, and to the right."""
    places, one = state.places[u(lines.color), u(lines.cell)], filled(1)
    # Each lane has two lives. The sum of its lives is the strict run plus the loose one.
    left_lives = right_lives = filled(2)
    left_sum = left_loose = right_sum = right_loose = filled(0)
    for stride in range(lines.steps):
        place = int(places[u(stride)])
        left_lives = minus(left_lives, load(state.planes, place - lines.gap - LANES + 1))
        right_lives = minus(right_lives, load(state.planes, place + lines.gap))
        left_sum, left_loose = plus(left_sum, left_lives), plus(left_loose, least(left_lives, one))
        right_sum, right_loose = plus(right_sum, right_lives), plus(right_loose, least(right_lives, one))
    state.counters[WORK] += 3 * lines.steps + 20
    left = Run(reversed_lanes(minus(left_sum, left_loose)), reversed_lanes(left_loose))
    return _folded(state, lines, left), Run(minus(right_sum, right_loose), right_loose)


@helper
def _folded(state: State, lines: Lines, left: Run) -> Run:
    """On a line that is its own reflection, the cells beyond the center only repeat those before it.

    So a run that gets to the center goes on, as far as half of a progression. The rest are mirror images.
    """
    if not state.mirror:
        return left
    axis = load(state.axes, (lines.cell - (state.mirror + 1) // 2) * state.axes.shape[1] + lines.gap - 1)
    center, steps = halved(axis), filled(lines.steps)
    beyond = least(halved(plus(axis, steps)), steps)
    return Run(kept_below(left.strict, center, beyond), kept_below(left.loose, center, beyond))


@helper
def _filled_windows(left: Run, right: Run, steps: int) -> Vector:
    return minus(plus(left.strict, right.strict), filled(steps - 1))


@helper
def _charge_side(state: State, lines: Lines, direction: int, run: Run, opposite: Run, sign: int) -> None:
    """Charge the cell that ends each strict run, once for every progression that lacks it alone."""
    steps, one = filled(lines.steps), filled(1)
    counts = minus(least(plus(opposite.strict, one), minus(steps, run.strict)), minus(steps, run.loose))
    store(state.scratch, 0, counts)
    store(state.scratch, LANES, plus(run.strict, one))
    costs, lanes, weight = state.costs[u(lines.color)], nonzero(counts), sign * state.unlisted
    state.counters[WORK] += bit_count(lanes)
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        other = lines.cell + direction * state.scratch[u(LANES + lane)] * (lines.gap + lane)
        costs[u(other if direction > 0 else max(other, state.mirror - other))] += (
            weight * state.scratch[u(lane)]
        )


@helper
def _list_violated(state: State, lines: Lines, start: int, gap: int) -> bool:
    start = max(start, state.mirror - start - lines.steps * gap)
    for index in range(state.counters[VIOLATED]):
        row = state.clauses[state.violated[u(index)]]
        if (row[START] == start) & (row[GAP] == gap) & (row[COLOR] == lines.color):
            return True
    state.counters[WORK] += state.counters[VIOLATED] + 3 * lines.steps + 20
    clause = new_clause(state, lines.color)
    if clause < 0:
        return False
    state.clauses[u(clause), START], state.clauses[u(clause), GAP] = start, gap
    for term in range(lines.steps + 1):
        add_member(state, clause, max(start + term * gap, state.mirror - start - term * gap))
    violate(state, clause, lines.cell)
    return True
