"""What is left of the clauses at one node."""

import numpy as np

from vdw.jit import helper, standalone_kernel
from vdw.solver.clauses import FALSE, TRUE, UNSET, Clauses, Ints

_CONFLICT = -1


def live_clauses(clauses: Clauses, values: Ints) -> Ints | None:
    """Propagate `values` in place. Returns the clauses without a false atom, or None at a conflict."""
    live = np.arange(len(clauses.starts) - 1, dtype=np.int32)
    count = _propagate(clauses, values, live)
    return None if count == _CONFLICT else live[:count]


@standalone_kernel
def _propagate(clauses: Clauses, values: Ints, live: Ints) -> int:
    starts, atoms = clauses.starts, clauses.atoms
    changed = True
    while changed:
        for limit in clauses.limits:
            if not _enforce_capacity(clauses.wild[: limit[0]], values, limit[1]):
                return _CONFLICT
        changed, kept = False, 0
        for index in live:
            missing = _missing(atoms, starts[index], starts[index + 1], values)
            if missing == 0:
                return _CONFLICT
            if missing == 1:
                changed = True
                for at in range(starts[index], starts[index + 1]):
                    if values[atoms[at]] == UNSET:
                        values[atoms[at]], values[atoms[at] ^ 1] = FALSE, TRUE
            live[kept] = index
            kept += (missing > 1) & (missing < FALSE)
        live = live[:kept]
    return len(live)


@helper
def _missing(atoms: Ints, start: int, stop: int, values: Ints) -> int:
    total = 0
    for at in range(start, stop):
        # Unsigned indexes spare numba its test for negative ones.
        total += values[np.uint32(atoms[np.uint32(at)])]
    return total


@helper
def _enforce_capacity(wild: Ints, values: Ints, capacity: int) -> bool:
    used = 0
    for atom in wild:
        used += values[atom] == TRUE
    for atom in wild:
        if used == capacity and values[atom] == UNSET:
            values[atom], values[atom ^ 1] = FALSE, TRUE
    return used <= capacity
