"""The search for one period of a given shape: local search, on a state whose cells are the orbits."""

from typing import NamedTuple

import numpy as np

from vdw.core.coloring import Cells
from vdw.jit import bare_kernel, helper
from vdw.local.clauses import add_member, new_clause
from vdw.local.climb import arrives
from vdw.local.cyclic.groups import Shape
from vdw.local.effort import WORK_PER_SECOND, Effort
from vdw.local.state import (
    GOAL,
    LACKING,
    LACKING_XOR,
    LENGTH,
    MAX_CELLS,
    WISHED,
    WORK,
    Numbers,
    State,
    new_state,
    u,
)
from vdw.local.tuning import BASE_WEIGHT

MAX_CLAUSES = 2_000_000
"""Over all colors, before equal ones are merged. Listing them takes a tenth of a second."""
_MAX_MEMBER_BITS = 2**30
_SETUP_SECONDS = 5e-5
_MARKS = np.random.default_rng(0).integers(1, 2**55, MAX_CELLS)
"""For each orbit, a random number. A set of orbits is known by the sum of its marks."""


class _Orbits(NamedTuple):
    of_cell: Numbers
    marks: Numbers
    seen: Numbers
    """A hash table of the sets that are listed."""
    members: Numbers
    """Room for the orbits of one progression."""
    stamps: Numbers
    """For each orbit, the last progression that met it."""


def find_period(
    lengths: tuple[int, ...], shape: Shape, effort: Effort, *, random_seed: int, patience: float
) -> Cells | None:
    """A word of which min(lengths) - 1 copies make a good coloring, if one is found."""
    effort.spent += _SETUP_SECONDS
    period, of_cell = shape.period, shape.orbits()
    count, cells = int(of_cell.max()) + 1, (min(lengths) - 1) * period
    # A multiplier takes the progressions of one gap to those of another, and so does -1.
    kinds = np.minimum(of_cell, of_cell[-np.arange(period)])
    gaps = np.unique(kinds[1:], return_index=True)[1] + 1
    room = len(gaps) * period
    if room * len(lengths) > min(MAX_CLAUSES, _MAX_MEMBER_BITS // count):
        return None
    state = new_state(lengths, count, room, random_seed, lines=False)
    for length in sorted(set(lengths), reverse=True):
        seen = np.zeros(2 ** (2 * room).bit_length(), np.int64)
        orbits = _Orbits(of_cell, _MARKS, seen, np.zeros(length, np.int64), np.zeros(count, np.int64))
        if not _list_progressions(state, orbits, gaps[gaps * (length - 1) < cells], length == max(lengths)):
            effort.spent += int(state.counters[WORK]) / WORK_PER_SECOND
            return None
    state.counters[[WISHED, GOAL]] = count
    return state.best[of_cell] if arrives(state, effort, patience) else None


@bare_kernel
def _list_progressions(state: State, orbits: _Orbits, gaps: Numbers, longest: bool) -> bool:
    """List them for each color of this length. False if no color can take some orbit."""
    period, length, stamp = len(orbits.of_cell), len(orbits.members), 0
    for gap in gaps:
        for start in range(period):
            cell, size, key = start, 0, 0
            stamp += 1
            for _ in range(length):
                orbit = orbits.of_cell[u(cell)]
                if orbits.stamps[u(orbit)] != stamp:
                    orbits.stamps[u(orbit)], orbits.members[u(size)] = stamp, orbit
                    size, key = size + 1, key + orbits.marks[u(orbit)]
                cell += gap if cell + gap < period else gap - period
            state.counters[WORK] += 3 * length
            if size == 1 and longest:
                return False
            if _is_new(orbits.seen, key):
                _list_clauses(state, orbits.members, size)
    return True


@helper
def _is_new(seen: Numbers, key: int) -> bool:
    slot = key & len(seen) - 1
    while seen[u(slot)] and seen[u(slot)] != key:
        slot = slot + 1 & len(seen) - 1
    is_new, seen[u(slot)] = not seen[u(slot)], key
    return is_new


@helper
def _list_clauses(state: State, members: Numbers, size: int) -> None:
    for color in range(len(state.traits)):
        if state.traits[color, LENGTH] == len(members):
            clause = new_clause(state, color)
            for index in range(size):
                add_member(state, clause, members[index])
                state.clauses[clause, LACKING_XOR] ^= members[index]
            state.clauses[clause, LACKING] = size
            state.costs[color, members[0]] += BASE_WEIGHT * (size == 1)
            state.counters[WORK] += 4 * size + 10
