"""The working form of a node, in which the cells p + kd of all gaps d are consecutive bits.

Each color has two planes: the cells that have it, and the cells that may take it. A plane holds its set once
for every stride k and direction, sorted by residue mod k, with zeros after each residue. One read then
tells for 64 or 512 gaps at once what lies k steps from a cell. A grid serves one thread.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.core.constraints import Constraints
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.jit import helper
from vdw.jit.vector import BITS, WORDS, aligned_vectors, lowest_bit
from vdw.tunnels.cellwise.gapsets import RAMP, Gaps, Words, fetch, flip
from vdw.tunnels.cellwise.nodes import HEADER, SIZE, fresh_nodes, words_for
from vdw.tunnels.tuning import CANDIDATES, CANDIDATES_WITH_FIXED_CELLS, CANDIDATES_WITH_WORDS

MAX_CELLS = 32_768
MAX_CELL_COLORS = 2**17
MAX_CELL_STRIDES = 2**22

UP, DOWN = 0, 1
QUEUED, WORK, DECISIONS = range(3)
"""The counters. WORK grows roughly with time, but is the same in every run."""
LENGTH, STRIDES, TWINS, PARTNER, GAPS = range(5)
"""The columns of `traits`. TWINS is the mask of interchangeable colors, GAPS the widest gap that fits."""
WORD_SIZE, WORD_GAP, LETTERS = range(3)
"""The columns of `words`."""


class Grid(NamedTuple):
    traits: Words
    words: Words
    ties: Words
    """For each cell, the cell that reflects it, or itself."""
    folded: bool
    """Whether every inference has its reflection, so that half of the sweeps suffice."""
    candidates: int
    """How many open cells are appraised for a decision."""
    places: NDArray[np.uint32]
    """For each cell, its bit in a plane, for strides 1 up, 1 down, 2 up, and so on."""
    plane_bits: int
    planes: Words
    node: Words
    domains: Words
    """For each cell, the mask of its possible colors."""
    narrowed: Words
    """What each domain becomes when the queue gets to it."""
    queue: Words
    counters: Words
    scratch: Words


def cell_limit(problem: Problem) -> int:
    """The most cells that a grid can have."""
    return min(MAX_CELLS, MAX_CELL_COLORS // problem.colors, MAX_CELL_STRIDES // sum(problem.lengths))


def new_grid(problem: Problem, cells: int, constraints: Constraints, *, symmetry: bool = True) -> Grid:
    """With `symmetry`, the search passes over colorings that only rename the colors of another."""
    if cells > cell_limit(problem):
        raise InputError(
            f"the search handles at most {cell_limit(problem):,} cells for {problem}, not {cells:,}"
        )
    constraints.check(problem, cells)
    words = _word_table(constraints, cells)
    traits = _traits(problem, constraints, words.shape[1] - LETTERS, symmetry)
    strides = int(traits[:, STRIDES].max())
    places, plane_bits = _places(cells, strides)
    ties = np.arange(cells, dtype=np.int64)
    for left, right in constraints.reflection.pairs() if constraints.reflection else ():
        ties[left], ties[right] = right, left
    return Grid(
        traits=traits,
        words=words,
        ties=ties,
        folded=_is_folded(problem, cells, constraints),
        candidates=_candidates(constraints),
        places=places,
        plane_bits=plane_bits,
        planes=np.zeros(2 * problem.colors * plane_bits // 64 + words_for(cells) + 2 * WORDS, np.int64),
        node=np.zeros(HEADER + problem.colors * words_for(cells), np.int64),
        domains=np.zeros(cells, np.int64),
        narrowed=np.zeros(cells, np.int64),
        queue=np.zeros(cells * (problem.colors + 1), np.int64),
        counters=aligned_vectors(1),
        scratch=aligned_vectors((3 + problem.colors) * (strides + 1)),
    )


def usable_colors(problem: Problem, constraints: Constraints) -> int:
    """The mask of the colors that a cell may take at all."""
    banned = {word.colors[0] for word in constraints.words if len(word.colors) == 1}
    return sum(
        1 << color for color, length in enumerate(problem.lengths) if length > 1 and color not in banned
    )


def root_node(problem: Problem, cells: int, constraints: Constraints) -> Words:
    """The start of a search, as an array of one node."""
    domains = np.full(cells, usable_colors(problem, constraints), np.int64)
    for cell, color in constraints.fixed:
        domains[cell] &= 1 << color
    return fresh_nodes(domains[None], problem.colors)


def _candidates(constraints: Constraints) -> int:
    if constraints.fixed:
        return CANDIDATES_WITH_FIXED_CELLS
    return CANDIDATES_WITH_WORDS if any(word.max_gap > 1 for word in constraints.words) else CANDIDATES


def _word_table(constraints: Constraints, cells: int) -> Words:
    words = [word for word in constraints.words if 1 < len(word.colors) <= cells]
    table = np.zeros((len(words), LETTERS + max((len(word.colors) for word in words), default=0)), np.int64)
    for row, (colors, max_gap) in zip(table, words, strict=True):
        row[: LETTERS + len(colors)] = len(colors), min(max_gap, (cells - 1) // (len(colors) - 1)), *colors
    return table


def _traits(problem: Problem, constraints: Constraints, longest_word: int, symmetry: bool) -> Words:
    traits = np.zeros((problem.colors, GAPS + 1), np.int64)
    traits[:, LENGTH] = problem.lengths
    traits[:, STRIDES] = np.maximum(problem.lengths, longest_word) - 1
    traits[:, PARTNER] = constraints.reflection.partners if constraints.reflection else range(problem.colors)
    for group in constraints.interchangeable(problem) if symmetry else ():
        traits[group, TWINS] = sum(1 << color for color in group)
    return traits


def _places(cells: int, strides: int) -> tuple[NDArray[np.uint32], int]:
    places = np.zeros((cells, 2 * strides), np.uint32)
    start = 0
    for stride in range(1, strides + 1):
        rank, residue = np.divmod(np.arange(cells), stride)
        run = -(-cells // stride)
        for direction, index in ((UP, rank), (DOWN, run - 1 - rank)):
            places[:, 2 * stride - 2 + direction] = start + 2 * run * residue + index
            start += 2 * run * min(stride, cells)
    return places, 64 * words_for(start)


def _is_folded(problem: Problem, cells: int, constraints: Constraints) -> bool:
    if not constraints.reflection:
        return False
    first, last, partners = constraints.reflection
    words = set(constraints.words)
    return (
        (first, last) == (0, cells - 1)
        and (cells % 2 == 0 or partners == tuple(range(problem.colors)))
        and tuple(problem.lengths[color] for color in partners) == problem.lengths
        and words == {(tuple(partners[color] for color in colors[::-1]), gap) for colors, gap in words}
    )


@helper
def is_single(domain: int) -> bool:
    return (domain != 0) & (domain & (domain - 1) == 0)


@helper
def first_gaps(like: Gaps, count: int) -> Gaps:
    """The set of the first `count` gaps, or of as many as fit."""
    return fetch(like, RAMP, BITS - min(count, BITS))


@helper
def look(like: Gaps, grid: Grid, color: int, cell: int, ray: int, gap: int) -> tuple[Gaps, Gaps]:
    """For the gaps from `gap` on: whether the cell on the ray has the color, and whether it may take it.

    Ray 2 * (k - 1) + UP leads k gaps up from the cell, and likewise DOWN.
    """
    bit = 2 * color * grid.plane_bits + grid.places[np.uint64(cell), np.uint64(ray)] + gap
    return fetch(like, grid.planes, bit), fetch(like, grid.planes, bit + grid.plane_bits)


@helper
def set_domain(grid: Grid, cell: int, domain: int) -> None:
    old = grid.domains[cell]
    grid.domains[cell] = grid.narrowed[cell] = domain
    colors = len(grid.traits)
    set_bits = (len(grid.node) - HEADER) // colors * 64
    changed = old ^ domain
    while changed:
        color = lowest_bit(changed)
        changed &= changed - 1
        flip(grid.node, 64 * HEADER + color * set_bits + cell)
        _flip_cell(grid, 2 * color + 1, cell)
    changed = old * is_single(old) ^ domain * is_single(domain)
    while changed:
        _flip_cell(grid, 2 * lowest_bit(changed), cell)
        changed &= changed - 1


@helper
def _flip_cell(grid: Grid, plane: int, cell: int) -> None:
    start = plane * grid.plane_bits
    for ray in range(2 * grid.traits[plane >> 1, STRIDES]):
        flip(grid.planes, start + grid.places[np.uint64(cell), np.uint64(ray)])


@helper
def load_node(grid: Grid, node: Words) -> None:
    """Put a node on the grid. Only cells that differ cost time, and neighbors in a search differ in few."""
    colors = len(grid.traits)
    set_words = (len(node) - HEADER) // colors
    if grid.node[SIZE] != node[SIZE]:
        for color in range(colors):
            grid.traits[color, GAPS] = (node[SIZE] - 1) // max(1, grid.traits[color, LENGTH] - 1)
    for field in range(HEADER):
        grid.node[field] = node[field]
    for word in range(set_words):
        differing = 0
        for index in range(HEADER + word, len(node), set_words):
            differing |= node[index] ^ grid.node[index]
        while differing:
            bit = lowest_bit(differing)
            differing &= differing - 1
            domain = 0
            for color in range(colors):
                domain |= (node[HEADER + color * set_words + word] >> bit & 1) << color
            set_domain(grid, 64 * word + bit, domain)
