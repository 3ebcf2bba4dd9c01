"""A piece is a subtree small enough to finish in one go, with the clauses at its root made ready for lanes.

Clauses that the root has satisfied are gone, and the others have lost their true atoms. Variables are
renumbered, those of one cell together, the cells most worth branching on first.
"""

from typing import NamedTuple

import numpy as np

from vdw.solver.clauses import UNSET, Encoding, Ints
from vdw.solver.gains import NO_COLOR, heaviest
from vdw.solver.lanes.layout import Flags, Scored, lay_out_scored, lay_out_strips, shorten
from vdw.solver.lanes.operations import Offsets
from vdw.solver.node import Node, spare_capacities
from vdw.solver.tuning import MORE_COLORS, TWO_COLORS, TWO_COLORS_WITH_3, WILD_COLORS, LaneTuning

NOT_WILD = -1


class Piece(NamedTuple):
    strips: Offsets
    runs: Ints  # [group * shapes + shape] -> where those strips begin
    scored: Scored
    base_gains: Ints
    cell_starts: Ints  # the first variable of each cell
    candidates: int  # how many cells are scored at each decision
    one_hot: bool
    wild: Ints  # the variables that make a cell wild, from left to right
    limits: Ints  # rows (m, capacity): at most so many of the first m of those may be true
    limit_of: Ints  # for each variable, the first row that counts it, or NOT_WILD


def build_piece(node: Node) -> tuple[Piece, Ints]:
    """The piece below a node, and the original name of each of its atoms."""
    clauses, values, tuning = node.encoding.clauses, node.values, _tuning(node.encoding)
    per_cell = clauses.variables_per_cell
    grid = node.ranked_cells[:, None] * per_cell + np.arange(per_cell)
    unset = values[2 * grid] == UNSET
    variables = grid[unset]
    cell_starts = np.concatenate([[0], np.cumsum(unset.sum(axis=1))]).astype(np.int32)
    pairs = 2 * variables[:, None] + np.arange(2)
    original = pairs.ravel().astype(np.int32)
    renamed = np.full(len(values), -1, np.int32)
    renamed[original] = np.arange(len(original))
    candidates = min(tuning.candidates, len(grid))
    gains = node.gains[pairs] / node.gains[pairs].max(axis=0, initial=np.finfo(float).tiny)
    short, (scored, swept) = shorten(clauses, node.live, renamed), _scored_and_swept(node, tuning)
    piece = Piece(
        *lay_out_strips(short, swept),
        lay_out_scored(short, scored, 2 * int(cell_starts[candidates]), len(original)),
        (1 + tuning.root_gain * gains.ravel()).astype(np.int32),
        cell_starts,
        candidates,
        per_cell > 1,
        *_limits(node, renamed, len(variables)),
    )
    return piece, original


def _tuning(encoding: Encoding) -> LaneTuning:
    if encoding.clauses.variables_per_cell > 1:
        return WILD_COLORS if encoding.wild_colors else MORE_COLORS
    return TWO_COLORS_WITH_3 if 3 in encoding.problem.lengths else TWO_COLORS


def _scored_and_swept(node: Node, tuning: LaneTuning) -> tuple[Flags, Flags]:
    """Which of the live clauses are scored, and which are swept in each pass."""
    clauses = node.encoding.clauses
    last_atoms = clauses.atoms[clauses.starts[node.live + 1] - 1]
    per_cell = clauses.variables_per_cell
    colors = last_atoms % 2 if per_cell == 1 else last_atoms // 2 % per_cell
    colors[node.live >= clauses.scored] = NO_COLOR
    scored, swept = heaviest(node.weights, colors, tuning.scored, tuning.swept)
    return scored, swept | (colors == NO_COLOR)


def _limits(node: Node, renamed: Ints, variables: int) -> tuple[Ints, Ints, Ints]:
    clauses = node.encoding.clauses
    cells = np.flatnonzero(renamed[clauses.wild] >= 0)
    wild = renamed[clauses.wild[cells]] // 2
    limits = np.transpose(
        [np.searchsorted(cells, clauses.limits[:, 0]), spare_capacities(clauses, node.values)]
    )
    limit_of = np.full(variables, NOT_WILD, np.int32)
    limit_of[wild] = np.searchsorted(clauses.limits[:, 0], cells, side="right")
    return wild, np.ascontiguousarray(limits, np.int32), limit_of
