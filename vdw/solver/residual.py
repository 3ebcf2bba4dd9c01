"""What is left of the nogoods at one node, and how much each atom would shorten them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.jit import helper, kernel
from vdw.solver.nogoods import FALSE, NO_WILD, TRUE, UNSET, Ints, Nogoods

Floats: TypeAlias = NDArray[np.float64]

# A nogood weighs this much less for each further atom that is missing.
_DECAY = 1 / 3
# With two colors, forcing a cell is worth more if that cell gains much in turn: this many rounds deep.
_ROUNDS = 3


@kernel
def simplify(nogoods: Nogoods, values: Ints, capacity: int) -> tuple[bool, Ints, Floats, Floats]:
    """Propagate `values` in place, with `capacity` wild cells allowed in all.

    Returns whether that was free of conflict, the nogoods still live, their weights, and the atoms' gains.
    """
    starts, atoms = nogoods.starts, nogoods.atoms
    live = np.empty(len(starts) - 1, np.int32)
    for place in range(len(live)):
        live[place] = place
    gains = np.zeros(len(values))
    changed = True
    while changed:
        if not _enforce_capacity(nogoods, values, capacity):
            return False, live, gains, gains
        changed, kept = False, 0
        for index in live:
            missing = _missing(atoms, starts[index], starts[index + 1], values)
            if missing == 0:
                return False, live, gains, gains
            if missing == 1:
                changed = True
                for at in range(starts[index], starts[index + 1]):
                    if values[atoms[at]] == UNSET:
                        values[atoms[at]], values[atoms[at] ^ 1] = FALSE, TRUE
            live[kept] = index
            kept += (missing > 1) & (missing < FALSE)
        live = live[:kept]
    worth = weights = np.ones(len(values))
    for _ in range(_ROUNDS if nogoods.variables_per_cell == 1 else 1):
        weights = _add_up_gains(nogoods, values, live, worth, gains)
        _revalue(values, gains, worth)
    return True, live, weights, gains


@helper
def _missing(atoms: Ints, start: int, stop: int, values: Ints) -> int:
    total = 0
    for at in range(start, stop):
        # Unsigned indexes spare numba its test for negative ones.
        total += values[np.uint32(atoms[np.uint32(at)])]
    return total


@helper
def _add_up_gains(nogoods: Nogoods, values: Ints, live: Ints, worth: Floats, gains: Floats) -> Floats:
    """Weigh each live nogood by the worth of refuting its atoms. An atom gains from each that holds it."""
    starts, atoms = nogoods.starts, nogoods.atoms
    factors = np.empty(len(values))
    for atom in range(len(values)):
        gains[atom], factors[atom] = 0, _DECAY * worth[atom] if values[atom] == UNSET else 1
    weights = np.zeros(len(live))
    for place, index in enumerate(live):
        if index < nogoods.scored:
            weight = 1.0
            for at in range(starts[index], starts[index + 1]):
                weight *= factors[np.uint32(atoms[np.uint32(at)])]
            for at in range(starts[index], starts[index + 1]):
                gains[np.uint32(atoms[np.uint32(at)])] += weight
            weights[place] = weight
    for atom in range(len(values)):
        gains[atom] /= factors[atom]
    return weights


@helper
def _revalue(values: Ints, gains: Floats, worth: Floats) -> None:
    """Refuting an atom is worth the mean of 1 and its negation's gain, relative to those of that color."""
    for color in range(2):
        total, count = 0.0, 0
        for atom in range(color, len(values), 2):
            if values[atom] == UNSET:
                total, count = total + gains[atom], count + 1
        for atom in range(color, len(values), 2):
            if values[atom] == UNSET and total > 0:
                worth[atom ^ 1] = (1 + gains[atom] / total * count) / 2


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
