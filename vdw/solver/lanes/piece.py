"""A piece is a subtree small enough to finish in one go, with the nogoods at its root laid out for the lanes.

Nogoods that the root has satisfied are gone, and the others have lost their true atoms. Variables are
renumbered, those of one cell together, the cells most worth branching on first.
"""

from typing import NamedTuple

import numpy as np

from vdw.jit import helper, kernel
from vdw.solver.lanes.operations import BLOCK, MAX_UNROLLED, Atoms
from vdw.solver.nogoods import UNSET, Ints, Nogoods

START, STOP, SIZE = range(3)
# Nogoods are swept in two groups: those of color 0 and of color 1, or with one-hot variables the
# progressions and then the nogoods that give each cell a color.
GROUPS = 2


class Piece(NamedTuple):
    atoms: Atoms
    runs: Ints  # [group, i] -> (START, STOP, SIZE): nogoods of one size in `atoms`
    others: Atoms  # for each candidate atom, the other atoms of each of its nogoods
    other_starts: Ints  # [atom * MAX_UNROLLED + size] -> where the lists of that size begin in `others`
    cell_starts: Ints  # the first variable of each cell
    candidates: int  # how many cells are scored at each decision
    one_hot: bool
    wild_variables: Ints
    capacity: int


@kernel
def lay_out(
    nogoods: Nogoods, live: Ints, renamed: Ints, candidate_atoms: int, padding: int
) -> tuple[Atoms, Ints, Atoms, Ints]:
    """The first four fields of a Piece. `renamed` maps unset atoms to their new names, and others to -1."""
    starts, atoms, groups = _shorten(nogoods, live, renamed, padding)
    swept, runs = _sort_into_runs(starts, atoms, groups)
    scored = np.searchsorted(live, nogoods.scored)
    others, other_starts = _list_others(starts[: scored + 1], atoms, groups, candidate_atoms, padding)
    return swept, runs, others, other_starts


_SUBSUMED = -1


@helper
def _shorten(nogoods: Nogoods, live: Ints, renamed: Ints, padding: int) -> tuple[Ints, Ints, Ints]:
    """The live nogoods without their true atoms, and the group of each, or _SUBSUMED."""
    starts = np.zeros(len(live) + 1, np.int32)
    atoms = np.empty(len(nogoods.atoms) + 1, np.int32)
    groups = np.empty(len(live), np.int32)
    last_seen_in = np.full(padding, -2, np.int32)
    end = 0
    for index, nogood in enumerate(live):
        for at in range(nogoods.starts[nogood], nogoods.starts[nogood + 1]):
            atoms[end] = renamed[nogoods.atoms[at]]
            end += atoms[end] >= 0
        starts[index + 1] = end
        one_hot = nogoods.variables_per_cell > 1
        groups[index] = nogood >= nogoods.scored if one_hot else atoms[end - 1] & 1
        # A progression often subsumes the next or the previous one along its gap.
        shared = 0
        for at in range(starts[index], end):
            shared += last_seen_in[atoms[at]] == index - 1
            last_seen_in[atoms[at]] = index
        if index > 0 and shared == starts[index] - starts[index - 1]:
            groups[index] = _SUBSUMED
        elif shared == end - starts[index]:
            groups[index - 1] = _SUBSUMED
    return starts, atoms, groups


@helper
def _sort_into_runs(starts: Ints, atoms: Ints, groups: Ints) -> tuple[Atoms, Ints]:
    sizes = 1
    for index in range(len(groups)):
        sizes = max(sizes, starts[index + 1] - starts[index] + 1)
    runs = np.zeros((GROUPS, sizes, 3), np.int32)
    for index, group in enumerate(groups):
        if group != _SUBSUMED:
            size = starts[index + 1] - starts[index]
            runs[group, size, STOP] += size
    end = 0
    for group in range(GROUPS):
        for size in range(sizes):
            length = runs[group, size, STOP]
            runs[group, size, START], runs[group, size, STOP], runs[group, size, SIZE] = end, end, size
            end += length
    swept = np.empty(end, np.uint16)
    for index, group in enumerate(groups):
        if group != _SUBSUMED:
            size = starts[index + 1] - starts[index]
            for offset in range(size):
                swept[runs[group, size, STOP] + offset] = atoms[starts[index] + offset]
            runs[group, size, STOP] += size
    return swept, runs


@helper
def _list_others(
    starts: Ints, atoms: Ints, groups: Ints, candidate_atoms: int, padding: int
) -> tuple[Atoms, Ints]:
    """Each list is filled up to a multiple of BLOCK with the atom `padding`, which is always false."""
    ends = np.zeros(candidate_atoms * MAX_UNROLLED + 1, np.int32)
    for index in range(len(starts) - 1):
        size = starts[index + 1] - starts[index] - 1
        for at in range(starts[index], starts[index + 1]):
            if groups[index] != _SUBSUMED and size < MAX_UNROLLED and atoms[at] < candidate_atoms:
                ends[atoms[at] * MAX_UNROLLED + size] += 1
    total = 0
    for slot in range(len(ends)):
        ends[slot], total = total, total + (ends[slot] + BLOCK - 1) // BLOCK * BLOCK * (slot % MAX_UNROLLED)
    other_starts = ends.copy()
    others = np.full(total, padding, np.uint16)
    for index in range(len(starts) - 1):
        size = starts[index + 1] - starts[index] - 1
        for at in range(starts[index], starts[index + 1]):
            if groups[index] != _SUBSUMED and size < MAX_UNROLLED and atoms[at] < candidate_atoms:
                slot = atoms[at] * MAX_UNROLLED + size
                for offset in range(size):
                    other = starts[index] + offset
                    others[ends[slot] + offset] = atoms[other + (other >= at)]
                ends[slot] += size
    return others, other_starts


def build_piece(
    nogoods: Nogoods, values: Ints, live: Ints, cells: Ints, candidates: int, capacity: int
) -> tuple[Piece, Ints]:
    """The piece whose open cells are `cells`, best first, and the original name of each of its atoms."""
    per_cell = nogoods.variables_per_cell
    grid = cells[:, None] * per_cell + np.arange(per_cell)
    unset = values[2 * grid] == UNSET
    variables = grid[unset]
    cell_starts = np.concatenate([[0], np.cumsum(unset.sum(axis=1))]).astype(np.int32)
    original = (2 * variables[:, None] + np.arange(2)).ravel().astype(np.int32)
    renamed = np.full(len(values), -1, np.int32)
    renamed[original] = np.arange(len(original))
    candidates = min(candidates, len(cells))
    layout = lay_out(nogoods, live, renamed, 2 * int(cell_starts[candidates]), len(original))
    wild_variables = np.flatnonzero(variables % per_cell == nogoods.wild).astype(np.int32)
    return Piece(*layout, cell_starts, candidates, per_cell > 1, wild_variables, capacity), original
