"""Lays out the live nogoods of a node in the order in which the inner loops read them."""

from typing import NamedTuple

import numpy as np

from vdw.jit import helper, kernel
from vdw.solver.lanes.operations import BLOCK, MAX_SCORED, MAX_STRIP, MAX_UNROLLED, Offsets
from vdw.solver.nogoods import Ints, Nogoods
from vdw.solver.vector import BYTES

# Nogoods are swept in two groups: those of color 0 and of color 1, or with one-hot variables the
# progressions and then the nogoods that give each cell a color. Each group has a rare part as well.
GROUPS = 2
# The tier of a nogood: swept in each pass and weighed for branching, only swept, or swept rarely.
SCORED, SWEPT, RARE = range(3)
_SUBSUMED = -1


class _Shortened(NamedTuple):
    """Nogood i is atoms[starts[i]:starts[i + 1]], and groups[i] is its group or _SUBSUMED."""

    starts: Ints
    atoms: Ints
    groups: Ints
    tiers: Ints


@kernel
def lay_out(
    nogoods: Nogoods, live: Ints, tiers: Ints, renamed: Ints, candidate_atoms: int, padding: int
) -> tuple[Offsets, Ints, Offsets, Ints]:
    """The first four fields of a Piece. `renamed` maps unset atoms to their new names, and others to -1.

    `padding` is the atom after the last, which is false in every lane.
    """
    starts, atoms, groups = _shorten(nogoods, live, renamed, padding)
    short = _Shortened(starts, atoms, groups, tiers)
    strips, runs = _sort_into_runs(short)
    others, other_starts = _list_others(short, candidate_atoms, padding)
    return strips, runs, others, other_starts


@helper
def _shorten(nogoods: Nogoods, live: Ints, renamed: Ints, padding: int) -> tuple[Ints, Ints, Ints]:
    """The live nogoods without their true atoms."""
    old_starts, old_atoms = nogoods.starts, nogoods.atoms
    starts = np.zeros(len(live) + 1, np.int32)
    atoms = np.empty(len(old_atoms) + 1, np.int32)
    groups = np.empty(len(live), np.int32)
    last_seen_in = np.full(padding, -2, np.int32)
    end = 0
    for index, nogood in enumerate(live):
        for at in range(old_starts[nogood], old_starts[nogood + 1]):
            atoms[end] = renamed[old_atoms[at]]
            end += atoms[end] >= 0
        starts[index + 1] = end
        groups[index] = nogood >= nogoods.scored if nogoods.variables_per_cell > 1 else atoms[end - 1] & 1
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
def _strip_lengths(short: _Shortened) -> Ints:
    """For each nogood that begins a strip, how many nogoods the strip holds; 0 for the others."""
    starts, atoms, groups, tiers = short
    lengths = np.zeros(len(groups), np.int32)
    first = 0
    for index, group in enumerate(groups):
        if group == _SUBSUMED:
            continue
        size = starts[index + 1] - starts[index]
        follows = 0 < lengths[first] < MAX_STRIP and first + lengths[first] == index
        follows &= (tiers[first] == RARE) == (tiers[index] == RARE)
        follows &= groups[first] == group and starts[first + 1] - starts[first] == size <= MAX_UNROLLED
        for at in range(starts[index], starts[index + 1] - 1):
            follows = follows and atoms[at] == atoms[at - size + 1]
        if not follows:
            first = index
        lengths[first] += 1
    return lengths


@helper
def _sort_into_runs(short: _Shortened) -> tuple[Offsets, Ints]:
    """The strips by group and shape, and where each run of one group and shape begins."""
    starts, atoms, groups, tiers = short
    lengths = _strip_lengths(short)
    run_of = np.empty(len(groups), np.int32)
    shapes = MAX_STRIP
    for index in range(len(groups)):
        shapes = max(shapes, (starts[index + 1] - starts[index] + 1) * MAX_STRIP)
    ends = np.zeros(2 * GROUPS * shapes + 1, np.int32)
    for index, length in enumerate(lengths):
        size = starts[index + 1] - starts[index]
        group = groups[index] + GROUPS * (tiers[index] == RARE)
        run_of[index] = group * shapes + size * MAX_STRIP + length - 1
        if length:
            ends[run_of[index]] += size + length - 1
    runs = _sizes_to_starts(ends)
    strips = np.empty(runs[-1], np.uint32)
    for index, length in enumerate(lengths):
        size = starts[index + 1] - starts[index]
        run = run_of[index]
        for offset in range(size + length - 1 if length else 0):
            # Each later nogood of the strip adds its last atom.
            later = max(offset - size + 1, 0)
            strips[ends[run]] = BYTES * atoms[starts[index + later] + offset - later]
            ends[run] += 1
    return strips, runs


@helper
def _list_others(short: _Shortened, candidate_atoms: int, padding: int) -> tuple[Offsets, Ints]:
    """For each candidate atom and size, the rest of its nogoods, padded to a multiple of BLOCK."""
    starts, atoms, groups, tiers = short
    ends = np.zeros(candidate_atoms * MAX_SCORED + 1, np.int32)
    for index in range(len(groups)):
        size = starts[index + 1] - starts[index] - 1
        for at in range(starts[index], starts[index + 1]):
            if _is_weighed(groups[index], tiers[index], size) and atoms[at] < candidate_atoms:
                ends[atoms[at] * MAX_SCORED + size] += 1
    for slot in range(len(ends)):
        ends[slot] = (ends[slot] + BLOCK - 1) // BLOCK * BLOCK * (slot % MAX_SCORED)
    other_starts = _sizes_to_starts(ends)
    others = np.full(other_starts[-1], BYTES * padding, np.uint32)
    for index in range(len(groups)):
        size = starts[index + 1] - starts[index] - 1
        for at in range(starts[index], starts[index + 1]):
            if _is_weighed(groups[index], tiers[index], size) and atoms[at] < candidate_atoms:
                slot = atoms[at] * MAX_SCORED + size
                for offset in range(size):
                    other = starts[index] + offset
                    others[ends[slot] + offset] = BYTES * atoms[other + (other >= at)]
                ends[slot] += size
    return others, other_starts


@helper
def _is_weighed(group: int, tier: int, others: int) -> bool:
    return group != _SUBSUMED and tier == SCORED and others < MAX_SCORED


@helper
def _sizes_to_starts(sizes: Ints) -> Ints:
    """Replace each size by the sum of those before it, and return a copy."""
    total = 0
    for index in range(len(sizes)):
        sizes[index], total = total, total + sizes[index]
    return sizes.copy()
