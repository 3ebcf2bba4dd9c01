"""Lays out the live clauses of a node in the order in which the inner loops read them."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.jit import standalone_kernel
from vdw.jit.vector import BYTES
from vdw.solver.clauses import Clauses, Ints
from vdw.solver.lanes.operations import (
    RATED,
    RATING,
    Offsets,
)
from vdw.solver.tuning import BLOCK, MAX_SCORED, MAX_SHORT, MAX_STRIP, MAX_UNROLLED

Flags: TypeAlias = NDArray[np.bool_]
Places: TypeAlias = NDArray[np.intp]

# Clauses are swept in two groups: those of color 0 and of color 1, or with one-hot variables the
# progressions and then the clauses that give each cell a color. Each group has a rare part as well.
GROUPS = 2
_SUBSUMED = -1


class Shortened(NamedTuple):
    """Clause i is atoms[starts[i]:starts[i + 1]], and groups[i] is its group or _SUBSUMED."""

    starts: Ints
    atoms: Ints
    groups: Ints


class Scored(NamedTuple):
    """The clauses that steer the branching. Rating 0 is empty, and pads the lists."""

    others: Offsets  # for each candidate atom: the other atoms of each short clause, or a long one's rating
    other_starts: Ints  # [atom * MAX_SHORT + number of others, or RATED] -> where that list begins
    long: Offsets  # for each long clause, its rating and its atoms
    long_starts: Ints  # size -> where those begin
    ratings: int


def shorten(clauses: Clauses, live: Ints, renamed: Ints) -> Shortened:
    """The live clauses without their true atoms. `renamed` gives unset atoms new names, and others -1."""
    starts, groups = np.zeros(len(live) + 1, np.int32), np.empty(len(live), np.int32)
    short = Shortened(starts, np.empty(len(clauses.atoms) + 1, np.int32), groups)
    _shorten(clauses, live, renamed, short, np.full(len(renamed), -2, np.int32))
    return short


@standalone_kernel
def _shorten(clauses: Clauses, live: Ints, renamed: Ints, short: Shortened, last_seen_in: Ints) -> None:
    starts, atoms, groups = short
    end = 0
    for index, clause in enumerate(live):
        for at in range(clauses.starts[clause], clauses.starts[clause + 1]):
            atoms[end] = renamed[clauses.atoms[at]]
            end += atoms[end] >= 0
        starts[index + 1] = end
        groups[index] = clause >= clauses.coloring if clauses.variables_per_cell > 1 else atoms[end - 1] & 1
        # A progression often subsumes the next or the previous one along its gap.
        shared = 0
        for at in range(starts[index], end):
            shared += last_seen_in[atoms[at]] == index - 1
            last_seen_in[atoms[at]] = index
        if index > 0 and shared == starts[index] - starts[index - 1]:
            groups[index] = _SUBSUMED
        elif shared == end - starts[index]:
            groups[index - 1] = _SUBSUMED


def lay_out_strips(short: Shortened, heavy: Flags) -> tuple[Offsets, Ints]:
    """The strips by group and shape, and where each run of one group and shape begins.

    A strip is rare if none of its clauses is heavy.
    """
    sizes, lengths = np.diff(short.starts), np.zeros(len(heavy), np.int32)
    _join(short, lengths)
    firsts, heavy_before = np.flatnonzero(lengths), _starts(heavy)
    rare = heavy_before[firsts + lengths[firsts]] == heavy_before[firsts]
    shapes = (int(sizes.max(initial=0)) + 1) * MAX_STRIP
    sizes, lengths = sizes[firsts], lengths[firsts]
    run_of = (short.groups[firsts] + GROUPS * rare) * shapes + sizes * MAX_STRIP + lengths - 1
    runs = np.zeros(2 * GROUPS * shapes + 1, np.int32)
    runs[1:] = np.bincount(run_of, sizes + lengths - 1, len(runs) - 1).cumsum()
    strips = np.empty(runs[-1], np.uint32)
    _write_strips(short, firsts, run_of, runs.copy(), strips)
    return strips, runs


@standalone_kernel
def _join(short: Shortened, lengths: Ints) -> None:
    """For each clause that begins a strip, count the clauses of the strip."""
    starts, atoms, groups = short
    first = 0
    for index, group in enumerate(groups):
        if group == _SUBSUMED:
            continue
        size = starts[index + 1] - starts[index]
        follows = 0 < lengths[first] < MAX_STRIP and first + lengths[first] == index
        follows &= groups[first] == group and starts[first + 1] - starts[first] == size <= MAX_UNROLLED
        for at in range(starts[index], starts[index + 1] - 1):
            follows = follows and atoms[at] == atoms[at - size + 1]
        if not follows:
            first = index
        lengths[first] += 1


@standalone_kernel
def _write_strips(short: Shortened, firsts: Places, run_of: Places, ends: Ints, strips: Offsets) -> None:
    for place, index in enumerate(firsts):
        run, size = run_of[place], short.starts[index + 1] - short.starts[index]
        for offset in range(size + run % MAX_STRIP):
            # Each later clause of the strip adds its last atom.
            later = max(offset - size + 1, 0)
            strips[ends[run]] = BYTES * short.atoms[short.starts[index + later] + offset - later]
            ends[run] += 1


def lay_out_scored(short: Shortened, scored: Flags, candidate_atoms: int, padding: int) -> Scored:
    """The lists are filled up to a multiple of BLOCK. `padding` is an atom that is false in every lane."""
    sizes = np.diff(short.starts)
    chosen = np.flatnonzero(scored & (short.groups != _SUBSUMED) & (sizes <= MAX_SCORED))
    entries = np.bincount(sizes[chosen], minlength=MAX_SCORED + 1)
    entries[: MAX_SHORT + 1] = 0
    long_starts = _starts(entries * (np.arange(len(entries)) + 1))
    nothing, filled = np.empty(0, np.uint32), np.zeros(candidate_atoms * MAX_SHORT, np.int32)
    _write_scored(short, chosen, Scored(nothing, filled, nothing, long_starts, 0))
    kinds = np.arange(len(filled)) % MAX_SHORT
    block = BLOCK * np.maximum(kinds, 1)
    room = -(-filled // block) * block
    others = np.repeat(np.where(kinds == RATED, 0, BYTES * padding).astype(np.uint32), room)
    laid = Scored(
        others, _starts(room), np.empty(long_starts[-1], np.uint32), long_starts, 1 + int(entries.sum())
    )
    _write_scored(
        short,
        chosen,
        laid._replace(other_starts=laid.other_starts[:-1].copy(), long_starts=long_starts.copy()),
    )
    return laid


def _starts(lengths: Places | Flags) -> Ints:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)


@standalone_kernel
def _write_scored(short: Shortened, chosen: Places, scored: Scored) -> None:
    """It moves each start to the end of its list. Without room in `others`, it does no more."""
    starts, atoms, _ = short
    others, ends, long, long_ends, _ = scored
    rating = 0
    for index in chosen:
        first, size = starts[index], starts[index + 1] - starts[index]
        is_long = size > MAX_SHORT
        if is_long and len(long):
            rating += RATING * BYTES
            long[long_ends[size]] = rating
            for offset in range(size):
                long[long_ends[size] + 1 + offset] = BYTES * atoms[first + offset]
            long_ends[size] += size + 1
        for own in range(size):
            slot = atoms[first + own] * MAX_SHORT + (RATED if is_long else size - 1)
            if slot < len(ends):
                count = 1 if is_long else size - 1
                for offset in range(count if len(others) else 0):
                    other = BYTES * atoms[first + offset + (offset >= own)]
                    others[ends[slot] + offset] = rating if is_long else other
                ends[slot] += count
