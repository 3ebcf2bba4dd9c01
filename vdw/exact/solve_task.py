"""One instance as the task of a campaign, whether the kernel or a PySAT engine searches it."""

from dataclasses import dataclass

from vdw.campaign.work import Job, Outcome
from vdw.core.errors import CheckFailed
from vdw.solver.instance import Instance


@dataclass(frozen=True)
class SolveTask:
    """Find a solution, or `count` them all. With `listing`, the witnesses hold at least one of each class."""

    instance: Instance
    count: bool = False
    listing: bool = False

    def check(self, job: Job, outcome: Outcome) -> None:
        if outcome.count and not outcome.witnesses:
            raise CheckFailed("a worker counted colorings, but returned none")
        for coloring in outcome.witnesses:
            self.instance.require_solution(coloring)

    def settles(self, outcome: Outcome) -> bool:
        return bool(outcome.witnesses) and not self.count
