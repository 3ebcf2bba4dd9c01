"""Settling cells from the center outward, and choosing the decision where that stops."""

from vdw.jit import helper
from vdw.jit.vector import BITS, lowest_bit, splat
from vdw.tunnels.cellwise.gapsets import Gaps, keep, recall, size_of
from vdw.tunnels.cellwise.grid import (
    DOWN,
    GAPS,
    LENGTH,
    LETTERS,
    TWINS,
    UP,
    WORD_GAP,
    WORD_SIZE,
    WORK,
    Grid,
    first_gaps,
    is_single,
    look,
)
from vdw.tunnels.cellwise.nodes import CELL, CENTER, COLOR, COMPLETE, HEADER, LEFT, RIGHT, SIZE
from vdw.tunnels.tuning import BASE_PRESSURE, DISTANCE_WEIGHT, FORCING_WEIGHT

NONE = -1


@helper
def settle(grid: Grid) -> int:
    """Settle as many cells as possible. Returns an open cell that the next one needs, or NONE at the end."""
    node = grid.node
    while node[RIGHT] - node[LEFT] < node[SIZE]:
        lags = node[CENTER] - node[LEFT] <= node[RIGHT] - node[CENTER]
        leftward = node[RIGHT] == node[SIZE] or (lags and node[LEFT] > 0)
        cell, inward = (node[LEFT] - 1, UP) if leftward else (node[RIGHT], DOWN)
        needed = _needed_by_progression(grid, cell, inward)
        if needed == NONE:
            needed = _needed_by_word(grid, cell, inward)
        if needed != NONE:
            return needed
        node[LEFT] -= leftward
        node[RIGHT] += not leftward
    return NONE


@helper
def _needed_by_progression(grid: Grid, cell: int, inward: int) -> int:
    colors = grid.domains[cell]
    while colors:
        color = lowest_bit(colors)
        colors &= colors - 1
        steps = grid.traits[color, LENGTH] - 1
        widest = (grid.node[RIGHT] - grid.node[LEFT]) // steps
        for gap in range(1, widest + 1, 64):
            possible = first_gaps(0, widest + 1 - gap)
            for k in range(steps):
                possible &= look(0, grid, color, cell, 2 * k + inward, gap)[1]
            grid.counters[WORK] += 1 + steps // 4
            if possible:
                return _first_open(grid, cell, inward, gap + lowest_bit(possible))
    return NONE


@helper
def _needed_by_word(grid: Grid, cell: int, inward: int) -> int:
    words = grid.words
    for word in range(len(words)):
        steps = words[word, WORD_SIZE] - 1
        first, onward = (LETTERS, 1) if inward == UP else (LETTERS + steps, -1)
        if not grid.domains[cell] >> words[word, first] & 1:
            continue
        widest = min(words[word, WORD_GAP], (grid.node[RIGHT] - grid.node[LEFT]) // steps)
        for gap in range(1, widest + 1, 64):
            possible = first_gaps(0, widest + 1 - gap)
            for k in range(steps):
                possible &= look(0, grid, words[word, first + (k + 1) * onward], cell, 2 * k + inward, gap)[1]
            if possible:
                return _first_open(grid, cell, inward, gap + lowest_bit(possible))
    return NONE


@helper
def _first_open(grid: Grid, cell: int, inward: int, gap: int) -> int:
    # Propagation has left two open cells on every progression that can still come about.
    while is_single(grid.domains[cell]):
        cell += gap if inward == UP else -gap
    return cell


@helper
def choose(grid: Grid, needed: int) -> None:
    """Write the next decision into the node: the needed cell, unless one near the center forces more."""
    node = grid.node
    node[CELL] = COMPLETE
    if needed == NONE:
        return
    least, left = 1e30, grid.candidates
    for rank in range(-1, 2 * max(node[CENTER], node[SIZE] - node[CENTER]) + 1):
        cell = needed if rank < 0 else node[CENTER] + (rank >> 1 ^ -(rank & 1))
        if not 0 <= cell < node[SIZE] or is_single(grid.domains[cell]):
            continue
        if rank >= 0 and grid.ties[cell] > cell:
            continue
        cost, color, pressure = _appraise(grid, cell)
        cost *= 1 + DISTANCE_WEIGHT * abs(cell - node[CENTER]) / node[SIZE]
        if cost < least and (rank < 0 or pressure > 0):
            least, node[CELL], node[COLOR] = cost, cell, color
        left -= pressure > 0 or not node[LEFT] <= cell < node[RIGHT]
        if left <= 0:
            return


@helper
def _appraise(grid: Grid, cell: int) -> tuple[float, int, int]:
    """A guess at the cost of trying each color of a cell, the color that forces least, and its pressure."""
    cost, mildest, least = 0.0, 0, 1 << 62
    colors = grid.domains[cell]
    while colors:
        color = lowest_bit(colors)
        colors &= colors - 1
        gaps, pressure = grid.traits[color, GAPS], 0
        if gaps <= 64:
            pressure = _pressure(grid, cell, color, 1, first_gaps(0, gaps))
        else:
            for gap in range(1, gaps + 1, BITS):
                pressure += _pressure(grid, cell, color, gap, first_gaps(splat(0), gaps + 1 - gap))
        grid.counters[WORK] += grid.traits[color, LENGTH] * (1 + gaps // BITS)
        cost += 1 / (BASE_PRESSURE + pressure)
        if pressure < least:
            mildest, least = color, pressure
    return cost, mildest, least


@helper
def _pressure(grid: Grid, cell: int, color: int, first_gap: int, gaps: Gaps) -> int:
    """The weighted number of progressions that would lack one or two cells, if this one took the color."""
    steps, scratch = grid.traits[color, LENGTH] - 1, grid.scratch
    # At which gaps the first k cells on one side may all take the color, and at most 0, 1 or 2 lack it.
    none = one = two = gaps
    for k in range(steps + 1):
        keep(none, scratch, 3 * k)
        keep(one, scratch, 3 * k + 1)
        keep(two, scratch, 3 * k + 2)
        if k < steps:
            has, may = look(gaps, grid, color, cell, 2 * k + DOWN, first_gap)
            none, one, two = none & has, one & has | none & may, two & has | one & may
    none = one = two = gaps
    pressure = 0
    for k in range(steps + 1):
        slot = 3 * (steps - k)
        below_none, below_one = recall(gaps, scratch, slot), recall(gaps, scratch, slot + 1)
        pressure += FORCING_WEIGHT * size_of(none & below_one | one & below_none)
        pressure += size_of(none & recall(gaps, scratch, slot + 2) | one & below_one | two & below_none)
        if k < steps:
            has, may = look(gaps, grid, color, cell, 2 * k + UP, first_gap)
            none, one, two = none & has, one & has | none & may, two & has | one & may
    return pressure


@helper
def twins(grid: Grid, color: int) -> int:
    """The mask of this color and of those that nothing on the grid tells apart from it."""
    node = grid.node
    set_words = (len(node) - HEADER) // len(grid.traits)
    alike = 1 << color
    others = grid.traits[color, TWINS] & ~alike
    while others:
        other = lowest_bit(others)
        others &= others - 1
        differing = 0
        for word in range(set_words):
            differing |= node[HEADER + color * set_words + word] ^ node[HEADER + other * set_words + word]
        alike |= (differing == 0) << other
    return alike
