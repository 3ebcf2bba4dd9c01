"""An instance, searched by the exhaustive solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vdw.campaign.work import Job, Outcome, Weighted
from vdw.core.coloring import Cells, to_text
from vdw.core.control import Stop
from vdw.exact.solve_task import SolveTask
from vdw.jit.clock import core_time
from vdw.solver.depth_first import Goal, explore, first_states
from vdw.solver.instance import Instance
from vdw.solver.symmetry import Symmetry, symmetry_of


@dataclass(frozen=True)
class KernelTask(SolveTask):
    """A listing has one solution of each class. `parts` is the checksum of the roots, if there are parts."""

    parts: str = ""

    def describe(self) -> Mapping[str, Any]:
        goal = {"count": self.count, "list_classes": self.listing}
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
        on_solutions = collect if self.listing else None
        found = explore(self.instance, job.state, seconds, stop, goal=goal, on_solutions=on_solutions)
        if found.example is not None and not self.listing:
            witnesses.add(found.example)
        elapsed = core_time() - start
        return Outcome(found.remaining, found.count, found.decisions, elapsed, tuple(sorted(witnesses)))
