"""What jobs of the exhaustive solver will cost. A walk surveys their trees, and runs a few pieces."""

import math
import random
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, Protocol

from vdw.campaign.work import Job, Outcome, Weighted
from vdw.core.control import Control, Progress, Stop, Stopped
from vdw.exact import tuning
from vdw.solver.depth_first import read_state
from vdw.solver.instance import Instance
from vdw.solver.survey import Sampled, sample_pieces
from vdw.solver.symmetry import Symmetry

_TICK_SECONDS = 0.1


class TreeTask(Protocol):
    def question(self, root: int) -> tuple[Instance, Symmetry]:
        """What a root asks, and the symmetry that its search uses."""

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome: ...


class Cost(NamedTuple):
    decisions: float
    seconds: float


def steps(
    task: TreeTask, jobs: Weighted, chance: random.Random, stop: Stop
) -> Iterator[tuple[float, Job, Outcome]]:
    """The real steps of one walk: how many like it each stands for, its job, and its outcome."""
    starts = [
        Sampled(weight, job.root, read_state(task.question(job.root)[0], job.state)[0])
        for weight, job in jobs
    ]
    for weight, root, cells in sample_pieces(starts, task.question, chance, stop):
        states: tuple[str, ...] = (cells,)
        while states:
            weight, job = weight * len(states), Job(root, chance.choice(states))
            outcome = task.run(job, 0, stop)
            if stop:
                raise Stopped
            yield weight, job, outcome
            # A search for one coloring gives its job back when it has found one.
            states = () if outcome.remaining == (job.state,) else outcome.remaining


def walk(task: TreeTask, jobs: Weighted, chance: random.Random, stop: Stop) -> Cost:
    """One guess at the cost of the jobs' whole trees. Raises Stopped."""
    taken = [(weight, outcome) for weight, _, outcome in steps(task, jobs, chance, stop)]
    decisions = sum(weight * outcome.decisions for weight, outcome in taken)
    return Cost(decisions, sum(weight * outcome.seconds for weight, outcome in taken))


def forecaster(task: TreeTask) -> Callable[[Weighted, Stop], float]:
    """For `Campaign.forecast`."""
    chance = random.Random()  # a ledger adds up the samples of all its runs
    return lambda jobs, stop: walk(task, jobs, chance, stop).decisions


@dataclass
class Share:
    """A part of the work that is sampled by itself. `draw` gives jobs that stand for it."""

    task: TreeTask
    draw: Callable[[random.Random], Weighted]
    started: int = 0
    costs: list[Cost] = field(default_factory=list)

    def walk(self, chance: random.Random, stop: Stop) -> Cost | None:
        with suppress(Stopped):
            return walk(self.task, self.draw(chance), chance, stop)
        return None

    @property
    def need(self) -> tuple[bool, float]:
        """Walks go where the cost is."""
        if self.started < tuning.FIRST_WALKS or not self.costs:
            return True, -self.started
        return False, statistics.fmean(cost.seconds for cost in self.costs) / self.started


@dataclass(frozen=True)
class Estimate:
    """`low` and `high` bound `core_seconds` with about 95% confidence. All are None after an early stop."""

    walks: int
    decisions: float | None = None
    core_seconds: float | None = None
    low: float | None = None
    high: float | None = None


def estimate_cost(shares: Sequence[Share], control: Control, seconds: float, random_seed: int) -> Estimate:
    """Walk for `seconds`, or until the search itself would have been over. Costs are CPU time here.

    It takes longer only if some share has had fewer than two walks by then.
    """
    start, stop, numbers = time.monotonic(), control.stop.within(None), count()
    # Loading the kernels is no cost of the search.
    if shares:
        task, (_, job) = shares[0].task, shares[0].draw(random.Random(random_seed))[0]
        task.run(job, 0, stop)
    flights: dict[Future[Cost | None], Share] = {}
    with ThreadPoolExecutor(control.jobs) as pool:
        try:
            while True:
                found, spent = _summary(shares), time.monotonic() - start
                control.report(Progress("sampling", min(spent, seconds), seconds, {"walks": found.walks}))
                if stop or not shares or _enough(found, spent, seconds):
                    return found
                while len(flights) < control.jobs:
                    share = max(shares, key=lambda share: share.need)
                    share.started += 1
                    flights[
                        pool.submit(share.walk, random.Random(f"{random_seed} {next(numbers)}"), stop)
                    ] = share
                for flight in wait(flights, _TICK_SECONDS, FIRST_COMPLETED).done:
                    flights.pop(flight).costs += filter(None, [flight.result()])
        finally:
            stop.request()


def _enough(found: Estimate, spent: float, seconds: float) -> bool:
    return found.high is not None and (
        spent >= seconds or (spent >= found.high and found.walks >= tuning.WALKS_TO_END_EARLY)
    )


def _variance_of_mean(times: Sequence[float]) -> float:
    usual = (tuning.USUAL_SPREAD * statistics.fmean(times)) ** 2
    pooled = (tuning.USUAL_WALKS * usual + len(times) * statistics.variance(times)) / (
        tuning.USUAL_WALKS + len(times)
    )
    return pooled / len(times)


def _summary(shares: Sequence[Share]) -> Estimate:
    walks = sum(len(share.costs) for share in shares)
    if any(len(share.costs) < tuning.MIN_WALKS for share in shares):
        return Estimate(walks)
    times = [[cost.seconds for cost in share.costs] for share in shares]
    decisions = sum(statistics.fmean(cost.decisions for cost in share.costs) for share in shares)
    mean = sum(map(statistics.fmean, times))
    error = (
        math.hypot(math.sqrt(sum(map(_variance_of_mean, times))) / mean, tuning.LEAST_ERROR) if mean else 0.0
    )
    factor = math.exp(tuning.INTERVAL_ERRORS * error)
    return Estimate(walks, decisions, mean, mean / factor, mean * factor)
