"""The exhaustive solver's question, put to a PySAT engine on cubes from the solver's own branching.

The cubes are the leaves of a complete tree, so the verdict owes nothing to the kernel's propagation.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vdw.campaign.work import Job, Outcome, descend
from vdw.core.cnf import Formula
from vdw.core.coloring import OPEN_SYMBOL, completes
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed
from vdw.core.problem import SYMBOLS
from vdw.exact import tuning
from vdw.exact.solve_task import SolveTask
from vdw.sat.budget import Budget
from vdw.sat.cnf_task import STATE_FORMAT
from vdw.sat.engines import DEFAULT_ENGINE, engine_named
from vdw.sat.formula import Cnf, Cube, model_literals, negated
from vdw.sat.oracle import Oracle
from vdw.sat.session import warm_session


@dataclass(frozen=True)
class EngineTask(SolveTask):
    """States are partial colorings. It uses no symmetry, so it lists every solution. Run it in processes."""

    engine: str = DEFAULT_ENGINE
    budget: int = tuning.ENGINE_CONFLICTS

    def __post_init__(self) -> None:
        object.__setattr__(self, "engine", engine_named(self.engine).name)

    def describe(self) -> Mapping[str, Any]:
        goal = {"count": self.count, "list_all": self.listing}
        return {
            "kind": "engine",
            "format": STATE_FORMAT,
            "engine": self.engine,
            **goal,
            **self.instance.describe(),
        }

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        return warm_session(self, lambda: _Session(self)).run(job.state, seconds, stop)

    def check(self, job: Job, outcome: Outcome) -> None:
        super().check(job, outcome)
        for coloring in outcome.witnesses:
            if not completes(coloring, job.state):
                raise CheckFailed(f"a worker returned a coloring from outside its cube: {coloring}")


class _Session:
    def __init__(self, task: EngineTask) -> None:
        self._task = task
        self._formula = Formula.of(task.instance)
        self._clauses = Cnf.of(self._formula.clauses(), self._formula.variable_count)
        self._oracle = Oracle(engine_named(task.engine), self._clauses)
        self._budget = Budget(task.budget)
        self._found: list[str] = []
        self._decisions = 0
        self._settled = Stop()

    def run(self, state: str, seconds: float, stop: Stop) -> Outcome:
        start = time.perf_counter()
        self._found, self._decisions, self._settled = [], 0, stop.within(None)
        waiting = descend(state, self._step, seconds, self._settled)
        return Outcome(
            remaining=tuple(waiting),
            count=len(self._found),
            decisions=self._decisions,
            seconds=time.perf_counter() - start,
            witnesses=tuple(self._found if self._task.listing else self._found[:1]),
        )

    def _step(self, state: str) -> list[str]:
        colorings, finished = self._search(tuple(dict.fromkeys(self._formula.literals(state))))
        self._budget.record(finished or len(colorings) == tuning.COLORINGS_PER_CUBE)
        self._decisions += self._oracle.take_decisions()
        if colorings and self._task.count:
            # The clauses that block these colorings must not reach another cube.
            self._oracle = Oracle(engine_named(self._task.engine), self._clauses)
        elif colorings:
            self._settled.request()
        if not finished:
            return self._split(state)
        self._found += colorings
        return []

    def _search(self, cube: Cube) -> tuple[list[str], bool]:
        """Colorings within the cube, and whether they are all that the task asks for."""
        colorings: list[str] = []
        while len(colorings) < tuning.COLORINGS_PER_CUBE:
            answer = self._oracle.solve(cube, self._budget.conflicts)
            if answer.model is None:
                return colorings, answer.refuted
            literals = model_literals(answer.model)
            colorings.append(self._formula.coloring(literals))
            if not self._task.count:
                return colorings, True
            self._oracle.add([negated(literals)])
        return colorings, False

    def _split(self, state: str) -> list[str]:
        # Importing the kernel takes a second, which an easy question never has to pay.
        from vdw.solver.cubes import cubes

        parts = cubes(self._task.instance, state, tuning.PARTS_PER_CUBE)
        if len(parts) > 1 or OPEN_SYMBOL not in state:
            return parts
        return [
            state.replace(OPEN_SYMBOL, color, 1) for color in SYMBOLS[: self._task.instance.problem.colors]
        ]
