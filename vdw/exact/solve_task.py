"""One instance as the task of a campaign."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vdw.campaign.work import Job, Outcome, Weighted
from vdw.core.coloring import Cells, to_text
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed
from vdw.jit.clock import core_time
from vdw.solver.depth_first import Goal, explore, first_states
from vdw.solver.instance import Instance
from vdw.solver.symmetry import Symmetry, symmetry_of


@dataclass(frozen=True)
class SolveTask:
    """Find a solution, or count them all. With `list_classes`, the witnesses are one of each class.

    `parts` is the checksum of the roots, if the search was cut into parts.
    """

    instance: Instance
    count: bool = False
    list_classes: bool = False
    parts: str = ""

    def describe(self) -> Mapping[str, Any]:
        goal = {"count": self.count, "list_classes": self.list_classes}
        return {"kind": "instance", **goal, **self.instance.describe()} | (
            {"parts": self.parts} if self.parts else {}
        )

    def question(self, root: int) -> tuple[Instance, Symmetry]:
        return self.instance, symmetry_of(self.instance)

    def first_jobs(self) -> Weighted:
        return [(1.0, Job(0, state)) for state in first_states(self.instance)]

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        start = core_time()
        canonical = symmetry_of(self.instance).canonical
        witnesses: set[str] = set()

        def collect(solutions: Cells) -> None:
            witnesses.update(canonical(to_text(solution)) for solution in solutions)

        goal = Goal.COUNT if self.count else Goal.FIRST
        on_solutions = collect if self.list_classes else None
        found = explore(self.instance, job.state, seconds, stop, goal=goal, on_solutions=on_solutions)
        if found.example is not None and not self.list_classes:
            witnesses.add(found.example)
        elapsed = core_time() - start
        return Outcome(found.remaining, found.count, found.decisions, elapsed, tuple(sorted(witnesses)))

    def check(self, job: Job, outcome: Outcome) -> None:
        if outcome.count and not outcome.witnesses:
            raise CheckFailed("a worker counted colorings, but returned none")
        for coloring in outcome.witnesses:
            self.instance.require_solution(coloring)

    def settles(self, outcome: Outcome) -> bool:
        return bool(outcome.witnesses) and not self.count
