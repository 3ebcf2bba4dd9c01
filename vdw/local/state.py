"""The state of one local search: a coloring that may hold progressions, and what each move would cost.

A clause is a progression that one color must not fill. Most are never stored: they have the base weight, and
`lines.py` counts them in vectors. Only the violated and the heavier ones are listed, by `clauses.py`.
A state without lines has just the clauses that its maker lists. A state serves one thread.
"""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import OPEN, Cells
from vdw.jit import helper
from vdw.jit.vector import aligned_vectors
from vdw.local.bytewise import LANES, WIDE_LANES
from vdw.local.tuning import BASE_WEIGHT

Numbers: TypeAlias = NDArray[np.int64]

MAX_LENGTH = 64
"""Three times this fits in a byte."""
CELL_BITS = 14
MAX_CELLS = 2**CELL_BITS - WIDE_LANES

MEMBER, OTHER, OUTSIDE = range(3)
"""What a cell is to a color. A progression that lacks two cells or more costs nothing."""
NO_AXIS = 255

LOW, HIGH, WISHED, GOAL, BEST_LOW, BEST_HIGH, VIOLATED, HEAVY, FLIPS, WORK, GREW_AT, COUNTERS = range(12)
"""The counters. Cells LOW to HIGH - 1 are in play, and those up to WISHED - 1 come in without waiting for
a good coloring. WORK grows with time, but is the same in every run."""
LENGTH, FIRST_CLAUSE, USED, SPARE, TRAITS = range(5)
"""The columns of `traits`. A color has ever used USED rows of `clauses`, and SPARE of them are free again."""
WEIGHT, LACKING, LACKING_XOR, PLACE, COLOR, START, GAP, SIZE, MEMBERS = range(9)
"""The columns of `clauses`. LACKING counts the members of other colors. PLACE is the index in `violated`."""

u = np.uint64
"""Makes an index unsigned, which spares numba's test for a negative one."""


class State(NamedTuple):
    traits: Numbers
    counters: Numbers
    mirror: int
    """Cell x is tied to cell mirror - x, and the higher one stands for both. 0 ties nothing."""
    unlisted: int
    """The weight of a progression that is not listed."""
    colors: Cells
    wishes: Cells
    """The color that each cell takes when it comes into play, or OPEN for the cheapest."""
    best: Cells
    costs: NDArray[np.int32]
    """For each color and cell, the weight of the clauses that lack only this cell."""
    gains: NDArray[np.int32]
    """For each cell, the weight and the number of its violated clauses, packed."""
    ramp: NDArray[np.int32]
    planes: NDArray[np.uint8]
    """For each color and stride k, the cells sorted by residue mod k, with OUTSIDE around each residue."""
    places: NDArray[np.uint32]
    """For each color, cell and stride, its byte in `planes`."""
    axes: NDArray[np.uint8]
    """For each cell from the center on, and each gap, the steps to its mirror cell, or NO_AXIS."""
    clauses: NDArray[np.int32]
    through: Numbers
    """For each color and cell, the bit set of its listed clauses."""
    violated: NDArray[np.uint32]
    heavy: NDArray[np.uint32]
    spare: NDArray[np.uint32]
    scratch: NDArray[np.uint8]
    random: NDArray[np.uint64]


def new_state(
    lengths: tuple[int, ...], cells: int, room: int, random_seed: int, *, lines: bool, mirror: int = 0
) -> State:
    """An empty state that can list `room` clauses of each color. Lengths are from 2 to MAX_LENGTH."""
    colors, words = len(lengths), room // 64 + 1
    places, plane_bytes = _layout(lengths, cells if lines else 0)
    traits = np.zeros((colors, TRAITS), np.int64)
    traits[:, LENGTH], traits[:, FIRST_CLAUSE] = lengths, 64 * words * np.arange(colors)
    rows, vectors = 64 * words * colors, cells // WIDE_LANES + 1
    return State(
        traits=traits,
        counters=np.zeros(COUNTERS, np.int64),
        mirror=mirror,
        unlisted=BASE_WEIGHT if lines else 0,
        colors=np.full(cells, OPEN, np.uint8),
        wishes=np.full(cells, OPEN, np.uint8),
        best=np.zeros(cells, np.uint8),
        costs=aligned_vectors(colors * vectors).view(np.int32).reshape(colors, -1),
        gains=aligned_vectors(vectors).view(np.int32),
        ramp=np.arange(WIDE_LANES * vectors, dtype=np.int32),
        planes=np.full(plane_bytes, OUTSIDE, np.uint8),
        places=places,
        axes=_axes(mirror, _most_gaps(mirror, min(lengths))),
        clauses=np.empty((rows, MEMBERS + max(lengths)), np.int32),
        through=np.zeros((colors, cells, words), np.int64),
        violated=np.empty(rows, np.uint32),
        heavy=np.empty(rows + 1, np.uint32),
        spare=np.empty(rows, np.uint32),
        scratch=np.zeros(2 * LANES, np.uint8),
        random=np.array([random_seed], np.uint64),
    )


def _most_gaps(cells: int, length: int) -> int:
    """Rounded up to whole vectors."""
    return cells // (length - 1) // LANES * LANES + LANES


@lru_cache(maxsize=4)
def _layout(lengths: tuple[int, ...], cells: int) -> tuple[NDArray[np.uint32], int]:
    places, end = np.zeros((len(lengths), cells, max(lengths) - 1), np.uint32), 0
    for color, length in enumerate(lengths if cells else ()):
        margin = _most_gaps(cells, length)
        for stride in range(1, length):
            row = margin + cells // stride + 1
            steps, residues = np.divmod(np.arange(cells), stride)
            places[color, :, stride - 1] = end + margin + residues * row + steps
            end += stride * row
        end += margin
    return places, end


@lru_cache(maxsize=4)
def _axes(mirror: int, gaps: int) -> NDArray[np.uint8]:
    axes = np.full((mirror // 2 + 1, gaps), NO_AXIS, np.uint8)
    steps, gap = np.mgrid[: 2 * MAX_LENGTH, 1 : gaps + 1]
    distance = steps * gap
    fits = (distance <= mirror) & (distance % 2 == mirror % 2)
    axes[distance[fits] // 2, gap[fits] - 1] = steps[fits]
    return axes


@helper
def below(random: NDArray[np.uint64], bound: int) -> int:
    """A random number from 0 to `bound` - 1, by Knuth's linear congruence."""
    random[0] = random[0] * u(6364136223846793005) + u(1442695040888963407)
    return int(np.int64(random[0] >> u(33)) * bound >> 31)
