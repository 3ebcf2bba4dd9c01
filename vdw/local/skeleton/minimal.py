"""The clauses of a skeleton: those of the longest color, cut down to the cells that may be marked.

Along one gap, most of them then hold all the cells of a neighbor, and say nothing more. Only the others are
listed, about a sixth. That makes moves cheaper, and a long run without a mark does not count many times over.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.jit import helper
from vdw.local.state import Numbers, u

_BEYOND = 1 << 30


class MinimalClauses(NamedTuple):
    """Clause i stands for the progression from firsts[i] with the gap gaps[i]."""

    length: int
    gaps: NDArray[np.uint16]
    firsts: NDArray[np.uint16]
    member_starts: NDArray[np.uint32]
    members: NDArray[np.uint16]
    """Clause after clause, its cells that may be marked."""
    through_starts: NDArray[np.uint32]
    through: NDArray[np.uint32]
    """Cell after cell, the clauses that it is a member of."""
    line: Numbers
    """Room for the cells that may be marked along one gap."""


def room_for_clauses(length: int, cells: int) -> MinimalClauses:
    """For all progressions. Memory that is never written costs nothing."""
    most = cells * (cells // (length - 1) + 2) // 2
    return MinimalClauses(
        length=length,
        gaps=np.empty(most, np.uint16),
        firsts=np.empty(most, np.uint16),
        member_starts=np.empty(most + 1, np.uint32),
        members=np.empty(most * length, np.uint16),
        through_starts=np.empty(cells + 1, np.uint32),
        through=np.empty(most * length, np.uint32),
        line=np.empty(cells + 2, np.int64),
    )


@helper
def members_of(clauses: MinimalClauses, clause: int) -> slice:
    """Where they lie in `members`."""
    return slice(clauses.member_starts[u(clause)], clauses.member_starts[u(clause + 1)])


@helper
def list_clauses(clauses: MinimalClauses, allowed: Numbers) -> int:
    """Those of the cells of `allowed`, which is 0 where no mark may go. Returns their number."""
    count, steps = 0, clauses.length - 1
    clauses.member_starts[0] = 0
    for gap in range(1, (len(allowed) - 1) // steps + 1):
        for origin in range(min(gap, len(allowed) - steps * gap)):
            _fill_line(clauses.line, allowed, origin, gap)
            count = _list_along_line(clauses, count, gap, len(allowed))
    _index_by_cell(clauses, count, len(allowed))
    return count


@helper
def _fill_line(line: Numbers, allowed: Numbers, origin: int, gap: int) -> None:
    """With one cell before the origin, and one beyond all others."""
    line[0], size, cell = origin - gap, 1, origin
    while cell < len(allowed):
        line[u(size)] = cell
        size += allowed[u(cell)] != 0
        cell += gap
    line[u(size)] = _BEYOND


@helper
def _list_along_line(clauses: MinimalClauses, count: int, gap: int, cells: int) -> int:
    """A minimal clause begins right after an entry of the line. It has the entries up to `last`."""
    line, span, before, last = clauses.line, clauses.length * gap, 0, 0
    while line[u(before)] + span < cells:
        if before and line[u(last + 1)] > line[u(before)] + span:
            count -= 1  # The previous clause has all the members of this one.
        while line[u(last + 1)] <= line[u(before)] + span:
            last += 1
        start = int(clauses.member_starts[u(count)])
        for index in range(last - before):
            clauses.members[u(start + index)] = line[u(before + 1 + index)]
        clauses.gaps[u(count)], clauses.firsts[u(count)] = gap, line[u(before)] + gap
        clauses.member_starts[u(count + 1)] = start + last - before
        count, before = count + 1, before + 1
    return count


@helper
def _index_by_cell(clauses: MinimalClauses, count: int, cells: int) -> None:
    """A counting sort, in which each cell's entry of `through_starts` falls from its end to its start."""
    starts = clauses.through_starts
    for cell in range(cells + 1):
        starts[u(cell)] = 0
    for member in clauses.members[: clauses.member_starts[u(count)]]:
        starts[member] += 1
    for cell in range(cells):
        starts[u(cell + 1)] += starts[u(cell)]
    for clause in range(count):
        for member in clauses.members[members_of(clauses, clause)]:
            starts[member] -= 1
            clauses.through[starts[member]] = clause
