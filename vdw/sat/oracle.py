"""One PySAT solver, asked about cubes in the same way whatever it can do."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pysat.solvers import Solver

from vdw.sat import tuning
from vdw.sat.cardinality import encoded
from vdw.sat.engines import Engine
from vdw.sat.formula import Clause, Cnf, Cube, Model, negated
from vdw.sat.trace import take_lemmas


@dataclass(frozen=True)
class Answer:
    """A model within the cube, or that there is none, or neither if the budget ran out."""

    model: Model | None = None
    refuted: bool = False

    @property
    def decided(self) -> bool:
        return self.refuted or self.model is not None


class Oracle:
    """Cubes go in as assumptions, so all that the solver learns follows from its clauses alone.

    An engine without assumptions gets each cube as unit clauses, in a solver that is then thrown away.
    """

    def __init__(self, engine: Engine, formula: Cnf, *, traced: bool = False) -> None:
        self._engine = engine
        self._formula = formula.simplified
        self.traced = traced and engine.trace is not None
        self._added: list[Clause] = []
        self._solver = self._load() if engine.incremental else None
        self._decisions_told = 0

    def add(self, clauses: Iterable[Clause]) -> None:
        if self._solver is None:
            self._added += clauses
        else:
            for clause in clauses:
                self._solver.add_clause(clause)

    def solve(self, cube: Cube, conflicts: int) -> Answer:
        """Give up after about that many conflicts, if the engine can."""
        solver = self._solver
        if solver is None:
            solver = self._load()
            solver.append_formula([*self._added, *((literal,) for literal in cube)])
            cube = ()
        if self._engine.budgets:
            solver.conf_budget(conflicts)
            answer = solver.solve_limited(list(cube))
        else:
            answer = solver.solve(list(cube))
        return Answer(self._model(solver)) if answer else Answer(refuted=answer is False)

    def failed_part(self, cube: Cube) -> Cube:
        """A part of the cube just refuted that has no model either."""
        if self._solver is None:
            return cube
        failed = set(self._solver.get_core() or ())
        part = tuple(literal for literal in cube if literal in failed)
        return part if part != cube and self._confirms(part) else cube

    def lemmas(self, longest: int) -> list[Clause]:
        """What the trace has claimed since the last call, in order."""
        return take_lemmas(self._solver, self._engine, longest) if self.traced else []

    def learned(self, longest: int, most: int) -> list[Clause]:
        """The shortest new lemmas that follow from the clauses.

        A trace may also hold steps that only keep the formula satisfiable, so the solver confirms each.
        """
        lemmas = dict.fromkeys(tuple(sorted(lemma)) for lemma in self.lemmas(longest))
        known = (lemma for lemma in lemmas if max(map(abs, lemma), default=0) <= self._formula.variables)
        return [lemma for lemma in sorted(known, key=len)[:most] if self._confirms(negated(lemma))]

    def take_decisions(self) -> int:
        """The decisions since the last call; 0 from an engine that does not tell."""
        total = 0 if self._solver is None else int(self._solver.accum_stats()["decisions"])
        decisions, self._decisions_told = total - self._decisions_told, total
        return decisions

    def _confirms(self, cube: Cube) -> bool:
        assert self._solver is not None
        if self._engine.propagates:
            return not self._solver.propagate(list(cube))[0]
        return self.solve(cube, tuning.CONFIRMING_CONFLICTS).refuted

    def _load(self) -> Any:
        solver = Solver(name=self._engine.name, **({"with_proof": True} if self.traced else {}))
        # MapleSAT crashes if it has no variable at all.
        for clause in self._formula if len(self._formula) else [[1, -1]]:
            solver.add_clause(clause)
        if self._engine.counts:
            for literals, bound in self._formula.at_most:
                solver.add_atmost(literals, bound)
        else:
            for clause in encoded(self._formula):
                solver.add_clause(clause)
        return solver

    def _model(self, solver: Any) -> Model:
        # A solver leaves out variables that it never saw, and may add some of its own.
        literals = np.array(solver.get_model(), np.int64)
        model = np.zeros(self._formula.variables, np.bool_)
        model[literals[(literals > 0) & (literals <= len(model))] - 1] = True
        return model
