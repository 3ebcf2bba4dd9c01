"""How much each atom would shorten the live clauses of a node."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.jit import helper, standalone_kernel
from vdw.solver.clauses import UNSET, Clauses, Ints
from vdw.solver.tuning import DECAY, GAIN_ROUNDS, INHERITED_SHARE, OUTSIDE_DECAY, WIDE_DECAY

Floats: TypeAlias = NDArray[np.float64]

NO_COLOR = -1


class Gains(NamedTuple):
    """A clause weighs the product of its atoms' factors. An atom gains from each that of the others."""

    of_atoms: Floats
    weights: Floats  # of the live clauses
    factors: Floats
    worth: Floats  # of refuting each atom; 1 on average


def gains_of(clauses: Clauses, values: Ints, live: Ints) -> Gains:
    gains = Gains(np.empty(len(values)), np.zeros(len(live)), np.ones(len(values)), np.ones(len(values)))
    _weigh(clauses, values, live, gains)
    return gains


def heaviest(weights: Floats, colors: NDArray[np.integer], *shares: float) -> NDArray[np.bool_]:
    """For each share a row that marks the heaviest clauses of each color. Those of NO_COLOR stay unmarked."""
    marked = np.zeros((len(shares), len(weights)), np.bool_)
    for color in range(colors.max(initial=NO_COLOR) + 1):
        if len(own := np.flatnonzero(colors == color)):
            ranks = [int(len(own) * (1 - share)) for share in shares]
            marked[:, own] = weights[own] >= np.sort(weights[own])[ranks, None]
    return marked


@standalone_kernel
def _weigh(clauses: Clauses, values: Ints, live: Ints, gains: Gains) -> None:
    for rounds_done in range(GAIN_ROUNDS):
        if rounds_done:
            _revalue(clauses.plain, values, gains)
        _set_factors(clauses, values, gains)
        _add_up(clauses, live, gains)


@helper
def _choices(atoms: Ints, values: Ints) -> int:
    count = 0
    for atom in atoms:
        count += values[atom] == UNSET
    return count


@helper
def _set_factors(clauses: Clauses, values: Ints, gains: Gains) -> None:
    """A cell that is wild unless it takes its last color keeps the factor of a true atom."""
    for cell, atoms in enumerate(clauses.plain):
        choices = _choices(atoms, values)
        decay = DECAY * (OUTSIDE_DECAY if len(clauses.limits) and cell >= clauses.limits[0, 0] else 1)
        for _ in range(2, choices):
            decay *= WIDE_DECAY
        for atom in atoms:
            if values[atom] == UNSET and choices > 1:
                gains.factors[atom] = decay * gains.worth[atom]


@helper
def _add_up(clauses: Clauses, live: Ints, gains: Gains) -> None:
    starts, atoms, totals = clauses.starts, clauses.atoms, gains.of_atoms
    totals[:] = 0
    for place, index in enumerate(live):
        if index < clauses.scored:
            weight = 1.0
            for at in range(starts[index], starts[index + 1]):
                weight *= gains.factors[np.uint32(atoms[np.uint32(at)])]
            for at in range(starts[index], starts[index + 1]):
                totals[np.uint32(atoms[np.uint32(at)])] += weight
            gains.weights[place] = weight
    for atom in range(len(totals)):
        totals[atom] /= gains.factors[atom]


@helper
def _revalue(plain: Ints, values: Ints, gains: Gains) -> None:
    """Refuting an atom is worth more if its cell's other colors gain more than is usual for them."""
    gains.worth[:] = 1 - INHERITED_SHARE
    for color in range(plain.shape[1]):
        total, count = 0.0, 0
        for atom in plain[:, color]:
            if values[atom] == UNSET:
                total, count = total + gains.of_atoms[atom], count + 1
        for atoms in plain:
            if values[atoms[color]] == UNSET and total > 0:
                share = gains.of_atoms[atoms[color]] / total * count / max(_choices(atoms, values) - 1, 1)
                for atom in atoms:
                    gains.worth[atom] += INHERITED_SHARE * share * (atom != atoms[color])
