"""The longest good coloring that contains one of many windows. Exact: nothing is cut off or sampled.

To beat the best so far, a window must gain `need` cells, split somehow between its two sides. All splits with
`left` to `left + step - 1` cells on the left share a core, and a core that cannot be colored dismisses them
together. The step doubles after such a failure and halves otherwise; a single split that can be colored is a
new best. A dismissed split stays dismissed when the best grows, since it then only asks for more.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import Cells, to_cells
from vdw.core.constraints import Constraints, Word
from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.jit import bare_kernel, helper
from vdw.tunnels.cellwise.expansion import copy_node, descend
from vdw.tunnels.cellwise.gapsets import Words, flip
from vdw.tunnels.cellwise.grid import DECISIONS, WORK, Grid, cell_limit, new_grid, usable_colors
from vdw.tunnels.cellwise.merging import merged_windows
from vdw.tunnels.cellwise.nodes import (
    CELL,
    CENTER,
    COMPLETE,
    FRESH,
    HEADER,
    LEFT,
    RIGHT,
    SIZE,
    fresh_nodes,
    settled_coloring,
)
from vdw.tunnels.tuning import EXTENSION_BATCH_CELLS, WORK_PER_CALL

_FLOOR, _ROW, _LEFT, _STEP, _HEIGHT, _USABLE, _FIELDS = range(7)
"""The place where `_extend` is. A step of 0 means that the row has not begun."""


def longest_extension(
    problem: Problem, windows: Cells, stop: Stop, floor: int = 0, avoid: Iterable[str] = ()
) -> str | None:
    """A longest good coloring that holds a row of `windows` as consecutive cells, if longer than `floor`.

    No word of `avoid` occurs in its consecutive cells. If `stop` came, it is only the longest found so far.
    """
    words = tuple(Word(tuple(to_cells(word).tolist()), max_gap=1) for word in avoid)
    extender = Extender(problem, floor, words)
    for nodes in _batches(problem, windows, stop):
        for _ in extender.extend(nodes):
            if stop:
                return extender.best
    return extender.best


def _batches(problem: Problem, windows: NDArray[Any], stop: Stop) -> Iterator[Words]:
    if windows.size and windows.max() >= problem.colors:
        raise InputError(f"a window holds a color that {problem} does not have")
    rows = max(1, EXTENSION_BATCH_CELLS // max(1, windows.shape[1]))
    for start in range(0, len(windows), rows):
        yield fresh_nodes(merged_windows(windows[start : start + rows], problem.colors, stop), problem.colors)


class Extender:
    """Extends windows for one thread, and keeps the longest coloring that beats its floor."""

    def __init__(self, problem: Problem, floor: int = 0, words: tuple[Word, ...] = ()) -> None:
        self.best: str | None = None
        self.floor = floor
        self.decisions = 0
        self._problem, self._constraints = problem, Constraints(words=words)
        self._make_room(0)

    def extend(self, windows: Words) -> Iterator[int]:
        """Extend nodes in any way that their open cells allow. Yields the work done, every 20 ms or so.

        `floor` may be raised in between.
        """
        place = np.zeros(_FIELDS, np.int64)
        place[_USABLE] = usable_colors(self._problem, self._constraints)
        widest = int(windows[:, SIZE].max(initial=0))
        while place[_ROW] < len(windows):
            if self.floor > place[_FLOOR]:
                place[_FLOOR], place[_HEIGHT] = self.floor, 0
            if (cells := max(widest, int(place[_FLOOR]) + 1)) > len(self._grid.domains):
                self._make_room(cells)
            counters = self._grid.counters
            counters[WORK] = counters[DECISIONS] = self._record[SIZE] = 0
            _extend(self._grid, windows, self._stack, place, self._record)
            self.decisions += int(counters[DECISIONS])
            if self._record[SIZE]:
                self.best = settled_coloring(self._record, self._problem.colors)
                self.floor = len(self.best)
            yield int(counters[WORK])

    def _make_room(self, cells: int) -> None:
        cells = max(cells, min(cells * 3 // 2, cell_limit(self._problem)))
        self._grid = new_grid(self._problem, cells, self._constraints)
        self._record = np.zeros_like(self._grid.node)
        self._stack = np.empty((cells + 3, len(self._record)), np.int64)


@bare_kernel
def _extend(grid: Grid, windows: Words, stack: Words, place: Words, record: Words) -> None:
    """Go on from `place` until the rows, the budget or the cells of the grid run out."""
    while place[_ROW] < len(windows) and grid.counters[WORK] < WORK_PER_CALL:
        window = windows[place[_ROW]]
        need = max(0, place[_FLOOR] + 1 - window[SIZE])
        if window[SIZE] + need > len(grid.domains):
            return
        if place[_LEFT] > need:
            place[_ROW] += 1
            place[_LEFT] = place[_STEP] = 0
            continue
        if place[_HEIGHT] == 0:
            place[_STEP] = min(place[_STEP] or need // 2 + 1, need + 1 - place[_LEFT])
            right = need + 1 - place[_LEFT] - place[_STEP]
            _pad(grid, window, (place[_LEFT], right), place[_USABLE], stack[0])
            place[_HEIGHT] = 1
        place[_HEIGHT] = descend(grid, stack, place[_HEIGHT], WORK_PER_CALL)
        if place[_HEIGHT] == 0:
            place[_LEFT] += place[_STEP]
            place[_STEP] *= 2
        elif stack[place[_HEIGHT] - 1, CELL] == COMPLETE:
            if place[_STEP] == 1:
                copy_node(stack[place[_HEIGHT] - 1], record)
                place[_FLOOR] = record[SIZE]
            place[_STEP], place[_HEIGHT] = max(1, place[_STEP] // 2), 0


@helper
def _pad(grid: Grid, window: Words, margins: tuple[int, int], usable: int, node: Words) -> None:
    """Make the node a window with open cells added on its left and right."""
    colors = len(grid.traits)
    window_words, node_words = (len(window) - HEADER) // colors, (len(node) - HEADER) // colors
    left, right = margins
    for index in range(len(node)):
        node[index] = 0
    node[SIZE], node[CELL] = left + window[SIZE] + right, FRESH
    node[CENTER] = node[LEFT] = node[RIGHT] = left + window[SIZE] // 2
    for color in range(colors):
        for cell in range(-left, window[SIZE] + right):
            possible = usable >> color
            if 0 <= cell < window[SIZE]:
                possible &= window[HEADER + color * window_words + (cell >> 6)] >> (cell & 63)
            if possible & 1:
                flip(node, 64 * (HEADER + color * node_words) + left + cell)
    grid.counters[WORK] += node[SIZE] * colors
