"""A round of trials, as a campaign on threads or on Dask."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Advisor, Campaign, Job, Outcome
from vdw.campaign.workers.batches import Workers
from vdw.colorings.progressions import require_good
from vdw.core.control import Control, Stop
from vdw.core.problem import Problem
from vdw.local.cyclic.sweep import Visit
from vdw.local.effort import Effort, Found, Trial
from vdw.local.trial import Climb

_KINDS: dict[str, Callable[..., Trial]] = {"Climb": Climb, "Visit": Visit}


class Result(NamedTuple):
    found: Found
    spent: float
    moves: int


@dataclass(frozen=True)
class TrialTask:
    """The state of a job is its trial, as JSON."""

    problem: Problem

    def describe(self) -> Mapping[str, Any]:
        return {"kind": "lowerbound", "lengths": list(self.problem.lengths)}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        kind, fields = json.loads(job.state)
        trial = _KINDS[kind](**fields)
        effort = Effort(trial.limit, stop)
        found = trial.run(self.problem, effort)
        return Outcome(lessons=Result(found, effort.spent, effort.moves))

    def check(self, job: Job, outcome: Outcome) -> None:
        if outcome.lessons:
            require_good(self.problem, outcome.lessons.found.coloring)

    def settles(self, outcome: Outcome) -> bool:
        return False


class _Collector(Advisor):
    def __init__(self, on_found: Callable[[str], None]) -> None:
        self.results: dict[int, Result] = {}
        self._on_found = on_found

    def observe(self, job: Job, outcome: Outcome) -> bool:
        if outcome.lessons:
            self.results[job.root] = outcome.lessons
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
    collector = _Collector(on_found)
    # The longest go first, so that the workers end together.
    order = sorted(range(len(trials)), key=lambda index: -trials[index].expected)
    states = [json.dumps([type(trials[index]).__name__, vars(trials[index])]) for index in order]
    campaign = Campaign(TrialTask(problem), len(states), states.__getitem__, advisor=collector)
    run_campaign(campaign, control, workers=workers)
    return sorted((order[root], result) for root, result in collector.results.items())
