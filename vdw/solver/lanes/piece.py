"""A piece is a subtree small enough to finish in one go, with the nogoods at its root made ready for lanes.

Nogoods that the root has satisfied are gone, and the others have lost their true atoms. Variables are
renumbered, those of one cell together, the cells most worth branching on first.
"""

from typing import NamedTuple

import numpy as np

from vdw.solver.lanes.layout import RARE, SCORED, SWEPT, lay_out
from vdw.solver.lanes.operations import Offsets
from vdw.solver.node import Node
from vdw.solver.nogoods import TRUE, UNSET, Ints

CANDIDATE_CELLS = 80
# An atom's gain in the lanes starts at up to this much, for the long nogoods that they do not weigh.
ROOT_GAIN = 30
# The heaviest nogoods of each color, as shares: those that steer the branching, and those of each pass.
SCORED_SHARE = 0.35
SWEPT_SHARE = 0.6


class Piece(NamedTuple):
    strips: Offsets
    runs: Ints  # [group * shapes + shape] -> where those strips begin
    others: Offsets  # for each candidate atom, the other atoms of each of its nogoods
    other_starts: Ints  # [atom * MAX_SCORED + size] -> where the lists of that size begin
    cell_starts: Ints  # the first variable of each cell
    candidates: int  # how many cells are scored at each decision
    base_gains: Ints
    one_hot: bool
    is_wild: Ints  # for each variable
    capacity: int  # how many more cells may be wild


def build_piece(node: Node) -> tuple[Piece, Ints]:
    """The piece below a node, and the original name of each of its atoms."""
    nogoods, values = node.encoding.nogoods, node.values
    per_cell = nogoods.variables_per_cell
    grid = node.ranked_cells[:, None] * per_cell + np.arange(per_cell)
    unset = values[2 * grid] == UNSET
    variables = grid[unset]
    cell_starts = np.concatenate([[0], np.cumsum(unset.sum(axis=1))]).astype(np.int32)
    pairs = 2 * variables[:, None] + np.arange(2)
    original = pairs.ravel().astype(np.int32)
    renamed = np.full(len(values), -1, np.int32)
    renamed[original] = np.arange(len(original))
    candidates = min(CANDIDATE_CELLS, len(grid))
    gains = node.gains[pairs] / node.gains[pairs].max(axis=0, initial=np.finfo(float).tiny)
    wild_atoms = node.encoding.has_color[:, node.encoding.wild_colors[:1]]
    piece = Piece(
        *lay_out(nogoods, node.live, _tiers(node), renamed, 2 * int(cell_starts[candidates]), len(original)),
        cell_starts=cell_starts,
        candidates=candidates,
        base_gains=(1 + ROOT_GAIN * gains.ravel()).astype(np.int32),
        one_hot=per_cell > 1,
        is_wild=(variables % per_cell == nogoods.wild).astype(np.int32),
        capacity=len(node.encoding.wild_colors) - int(np.count_nonzero(values[wild_atoms] == TRUE)),
    )
    return piece, original


def _tiers(node: Node) -> Ints:
    nogoods = node.encoding.nogoods
    last_atoms = nogoods.atoms[nogoods.starts[node.live + 1] - 1]
    per_cell = nogoods.variables_per_cell
    colors = last_atoms % 2 if per_cell == 1 else last_atoms // 2 % per_cell
    tiers = np.full(len(node.live), SWEPT, np.int32)
    for color in range(max(per_cell, 2)):
        own = np.flatnonzero((colors == color) & (node.live < nogoods.scored))
        if len(own):
            weights = node.weights[own]
            ranks = [int(len(own) * (1 - share)) for share in (SCORED_SHARE, SWEPT_SHARE)]
            scored, swept = np.sort(weights)[ranks]
            tiers[own[weights >= scored]] = SCORED
            tiers[own[weights < swept]] = RARE
    return tiers
