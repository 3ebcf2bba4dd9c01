"""Splitting a cube on the variables that are most frequent in what it leaves of the formula.

Whatever the heuristic says, the parts cover the cube: each step branches on both signs of a variable, or on
all literals of a clause. Parts that propagation refutes are kept, for the solver to refute.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Minicard, Minisat22

from vdw.sat import tuning
from vdw.sat.formula import Clause, Cnf, Cube


class Splitter:
    def __init__(self, formula: Cnf, method: str, depth: int) -> None:
        self._formula, self._method, self._depth = formula.simplified, method, depth

    def split(self, cube: Cube) -> list[Cube]:
        """Disjoint parts that cover the models of the cube; the cube itself if there is nothing to choose."""
        return self._progressive(cube) if self._method == "progressive" else self._equal(cube, 2**self._depth)

    @cached_property
    def _frequencies(self) -> _Frequencies:
        return _Frequencies(self._formula)

    def _equal(self, cube: Cube, count: float) -> list[Cube]:
        """Every branch goes equally deep, which gives about 2^depth parts."""
        branches = self._frequencies.branches(cube) if count > 1 else ()
        parts = (self._equal((*cube, literal), count / len(branches)) for literal in branches)
        return list(chain.from_iterable(parts)) or [cube]

    def _progressive(self, cube: Cube) -> list[Cube]:
        """Below the first step, only the most frequent literal goes on, which gives about 2 * depth parts."""
        parts = []
        for part in [(*cube, literal) for literal in self._frequencies.branches(cube)] or [cube]:
            for _ in range(self._depth - 1):
                branches = self._frequencies.branches(part)
                parts += [(*part, literal) for literal in branches[1:]]
                part += branches[:1]
            parts.append(part)
        return parts


class _Frequencies:
    def __init__(self, formula: Cnf) -> None:
        lengths = formula.lengths
        self._variables = formula.variables
        self._groups = {abs(literal): group for group in exactly_one_groups(formula) for literal in group}
        # Units go in as assumptions, because propagate() does not report what holds without any.
        self._units: list[int] = formula.select(np.flatnonzero(lengths == 1)).literals.tolist()
        longer = np.flatnonzero(lengths > 1)
        self._propagator = (Minicard if formula.at_most else Minisat22)(formula.select(longer))
        for literals, bound in formula.at_most:
            self._propagator.add_atmost(literals, bound)
        self._counted, self._limits = formula.counted, np.array([each.bound for each in formula.at_most])
        sample = formula.select(longer[:: 1 + len(formula.literals) // tuning.SAMPLED_LITERALS])
        self._starts, self._lengths = sample.bounds[:-1], sample.lengths
        # Arrays over literals have the literal -v at index -v.
        self._literals = sample.literals.astype(np.intp) % (2 * formula.variables + 1)

    def branches(self, cube: Cube) -> Clause:
        """Literals of which one must hold, the most frequent first; none if propagation decides the cube."""
        consistent, implied = self._propagator.propagate([*self._units, *cube])
        if not consistent:
            return ()
        true = np.zeros(2 * self._variables + 1, np.bool_)
        true[[*implied, *self._units, *cube]] = True
        is_open = ~(true | np.roll(true[::-1], 1))
        weights = self._weights(true, is_open) + self._constraint_weights(true, is_open)
        positive, negative = weights[1 : self._variables + 1], weights[: self._variables : -1]
        # The product favors variables that shorten many clauses in both branches.
        scores = positive * negative + 1e-6 * (positive + negative)
        if not scores.any():
            return ()
        variable = int(scores.argmax()) + 1
        members = self._groups.get(variable, (variable, -variable))
        return tuple(sorted(members, key=lambda literal: -weights[literal]))

    def _weights(self, true: NDArray[np.bool_], is_open: NDArray[np.bool_]) -> NDArray[np.float64]:
        """How often each open literal occurs in clauses not yet satisfied, short ones counting most."""
        if not len(self._starts):
            return np.zeros(len(true))
        satisfied = np.logical_or.reduceat(true[self._literals], self._starts)
        open_literals = np.add.reduceat(is_open[self._literals], self._starts, dtype=np.int32)
        weights = np.where(satisfied, 0, tuning.OCCURRENCE_DECAY ** (2.0 - np.minimum(open_literals, 40)))
        return np.where(
            is_open, np.bincount(self._literals, np.repeat(weights, self._lengths), len(true)), 0.0
        )

    def _constraint_weights(self, true: NDArray[np.bool_], is_open: NDArray[np.bool_]) -> NDArray[np.float64]:
        """A constraint with room for r more of its o open literals weighs as o - r clauses of r + 1 denials.

        That is exact for at most one, and for a constraint that has become a clause.
        """
        counted = self._counted
        if not len(counted):
            return np.zeros(len(true))
        starts = counted.bounds[:-1]
        room = self._limits - np.add.reduceat(true[counted.literals], starts, dtype=np.int32)
        excess = np.add.reduceat(is_open[counted.literals], starts, dtype=np.int32) - room
        weights = np.maximum(excess, 0) * tuning.OCCURRENCE_DECAY ** (1.0 - np.clip(room, 0, 40))
        denials = -counted.literals.astype(np.intp) % len(true)
        return np.where(is_open, np.bincount(denials, np.repeat(weights, counted.lengths), len(true)), 0.0)


def exactly_one_groups(formula: Cnf) -> Iterator[Clause]:
    """The clauses of three or more literals of which a constraint, or binary clauses, allow only one."""
    lengths = formula.lengths
    pairs = -formula.select(np.flatnonzero(lengths == 2)).literals.reshape(-1, 2)
    excluded = np.bincount(pairs.ravel() + formula.variables, minlength=2 * formula.variables + 1)
    longer = formula.select(np.flatnonzero((lengths > 2) & (lengths <= tuning.LARGEST_GROUP)))
    if not len(longer):
        return
    if single := {tuple(sorted(set(literals))) for literals, bound in formula.at_most if bound == 1}:
        yield from (tuple(clause) for clause in longer if tuple(sorted(clause)) in single)
    fewest = np.minimum.reduceat(excluded[longer.literals + formula.variables], longer.bounds[:-1])
    candidates = longer.select(np.flatnonzero(fewest >= longer.lengths - 1))
    relevant = pairs[np.isin(pairs, candidates.literals).all(axis=1)]
    exclusive = set(map(tuple, np.sort(relevant).tolist()))
    for clause in candidates:
        if all(pair in exclusive for pair in combinations(sorted(clause), 2)):
            yield tuple(clause)
