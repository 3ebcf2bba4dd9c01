"""What is left of the nogoods at one node, and how much each atom would shorten them."""

import numpy as np
from numpy.typing import NDArray

from vdw.jit import helper, kernel
from vdw.solver.nogoods import FALSE, NO_WILD, TRUE, UNSET, Ints, Nogoods


@kernel
def simplify(
    nogoods: Nogoods, values: Ints, capacity: int, weights: NDArray[np.float64]
) -> tuple[bool, Ints, NDArray[np.float64]]:
    """Propagate `values` in place, with `capacity` wild cells allowed in all.

    Returns whether that was free of conflict, the nogoods still live, and for each atom the sum of
    `weights[missing atoms]` over the live nogoods that hold it.
    """
    starts, atoms = nogoods.starts, nogoods.atoms
    live = np.empty(len(starts) - 1, np.int32)
    for index in range(len(live)):
        live[index] = index
    gains = np.zeros(len(values))
    changed = True
    while changed:
        if not _enforce_capacity(nogoods, values, capacity):
            return False, live, gains
        changed, kept = False, 0
        for index in live:
            missing = _missing(atoms, starts[index], starts[index + 1], values)
            if missing == 0:
                return False, live, gains
            if missing == 1:
                changed = True
                for at in range(starts[index], starts[index + 1]):
                    if values[atoms[at]] == UNSET:
                        values[atoms[at]], values[atoms[at] ^ 1] = FALSE, TRUE
            live[kept] = index
            kept += (missing > 1) & (missing < FALSE)
        live = live[:kept]
    for index in live:
        if index < nogoods.scored:
            weight = weights[min(_missing(atoms, starts[index], starts[index + 1], values), len(weights) - 1)]
            for at in range(starts[index], starts[index + 1]):
                gains[atoms[at]] += weight
    return True, live, gains


@helper
def _missing(atoms: Ints, start: int, stop: int, values: Ints) -> int:
    total = 0
    for at in range(start, stop):
        total += values[np.uint32(atoms[np.uint32(at)])]
    return total


@helper
def _enforce_capacity(nogoods: Nogoods, values: Ints, capacity: int) -> bool:
    if nogoods.wild == NO_WILD:
        return True
    first, step = 2 * nogoods.wild + 1, 2 * nogoods.variables_per_cell
    used = 0
    for atom in range(first, len(values), step):
        used += values[atom] == TRUE
    for atom in range(first, len(values), step):
        if used == capacity and values[atom] == UNSET:
            values[atom], values[atom ^ 1] = FALSE, TRUE
    return used <= capacity
