"""A round of trials, as a campaign on threads or on Dask."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Advisor, Campaign, Job, Outcome
from vdw.campaign.workers.batches import Workers
from vdw.colorings.progressions import require_good
from vdw.core.control import Control, Stop
from vdw.core.problem import Problem
from vdw.local.effort import Effort, Found, Trial


class Result(NamedTuple):
    found: Found
    spent: float
    moves: int


@dataclass(frozen=True)
class TrialTask:
    """Each job carries its trial as its hints."""

    problem: Problem

    def describe(self) -> Mapping[str, Any]:
        return {"kind": "lowerbound", "lengths": list(self.problem.lengths)}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        effort = Effort(job.hints.limit, stop)
        found = job.hints.run(self.problem, effort)
        return Outcome(lessons=Result(found, effort.spent, effort.moves))

    def check(self, job: Job, outcome: Outcome) -> None:
        if outcome.lessons:
            require_good(self.problem, outcome.lessons.found.coloring)

    def settles(self, outcome: Outcome) -> bool:
        return False


class _Collector(Advisor):
    def __init__(self, trials: Sequence[Trial], on_found: Callable[[str], None]) -> None:
        self.results: dict[int, Result] = {}
        self._trials, self._on_found = trials, on_found

    def hints(self, job: Job) -> Trial:
        return self._trials[int(job.state)]

    def observe(self, job: Job, outcome: Outcome) -> bool:
        if outcome.lessons:
            self.results[int(job.state)] = outcome.lessons
            self._on_found(outcome.lessons.found.coloring)
        return False


def run_round(
    problem: Problem,
    trials: Sequence[Trial],
    control: Control,
    workers: Workers,
    on_found: Callable[[str], None],
) -> list[tuple[int, Result]]:
    """The checked results with their indices, in the order of the trials. A stop leaves some out."""
    collector = _Collector(trials, on_found)
    # The longest go first, so that the workers end together.
    order = sorted(range(len(trials)), key=lambda index: -trials[index].expected)
    campaign = Campaign(TrialTask(problem), len(trials), lambda root: str(order[root]), advisor=collector)
    run_campaign(campaign, control, workers=workers)
    return sorted(collector.results.items())
