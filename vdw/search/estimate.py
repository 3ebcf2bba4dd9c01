"""What a search will cost, from random walks down its real tree (Knuth's estimator, weighted by size).

A walk runs one step of the search itself, moves to one of the jobs that remain, and so on to a finished
piece. Each step counts as often as the walk was unlikely to reach it, so the mean of walks is unbiased.
"""

import math
import random
import statistics
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import accumulate, count, pairwise

from vdw.campaign.work import Job, Outcome
from vdw.control import Control, Progress, Stop
from vdw.preprocess.pattern_set import PatternSet
from vdw.search.task import SearchTask
from vdw.solver.depth_first import estimate_decisions

DEFAULT_SECONDS = 40.0
# Costs have a heavy tail, so a walk starts at one of this many patterns, chosen by size.
_PATTERNS_PER_WALK = 24
# A quick sample overstates a large tree, in which the real search chooses its cells anew many times.
_SIZE_EXPONENT = 0.85
_MIN_WALKS = 4
_TRUSTED_WALKS = 40
_GOOD_ENOUGH = 0.03
_STANDARD_ERRORS = 2.0
_TICK_SECONDS = 0.1


@dataclass(frozen=True)
class Estimate:
    """`low` and `high` bound `core_seconds` with about 95% confidence. They are None after an early stop."""

    patterns: int
    walks: int
    decisions: float | None = None
    core_seconds: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass
class _Stratum:
    """The patterns of one case, and what each walk took all of them to cost."""

    roots: range
    started: int = 0
    decisions: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)

    @property
    def need(self) -> tuple[bool, float]:
        """Walks go where the cost is."""
        if self.started < _MIN_WALKS or not self.seconds:
            return True, -self.started
        return False, statistics.fmean(self.seconds) / self.started


def estimate(
    patterns: PatternSet,
    span: range | None = None,
    control: Control | None = None,
    *,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
) -> Estimate:
    """Start walks for about `seconds`, or less if that settles it. Costs are CPU time on this machine."""
    span, control = range(len(patterns)) if span is None else span, control or Control()
    bounds = pairwise(accumulate((case.count for case in patterns.cover.cases), initial=0))
    strata = [_Stratum(roots) for a, b in bounds if (roots := range(max(a, span.start), min(b, span.stop)))]
    if not strata:
        return Estimate(0, 0, 0.0, 0.0, 0.0, 0.0)
    stop, numbers = control.stop.within(None), count()
    # Loading the kernels is no cost of the search.
    _walk(patterns, strata[-1].roots, random.Random(seed), stop)
    start = time.monotonic()
    flights: dict[Future[tuple[float, float] | None], _Stratum] = {}
    with ThreadPoolExecutor(control.jobs) as pool:
        try:
            while True:
                found, spent = _summary(strata, len(span)), time.monotonic() - start
                control.report(Progress("sampling", min(spent, seconds), seconds, {"walks": found.walks}))
                begun = all(stratum.started >= _MIN_WALKS for stratum in strata)
                # Walks under way are always finished: dropping the slow ones would bias the mean.
                if (
                    not stop
                    and len(flights) < control.jobs
                    and not (begun and _enough(found, spent, seconds))
                ):
                    stratum = max(strata, key=lambda stratum: stratum.need)
                    stratum.started += 1
                    chance = random.Random(f"{seed} {next(numbers)}")
                    flights[pool.submit(_walk, patterns, stratum.roots, chance, stop)] = stratum
                elif not flights:
                    return found
                else:
                    _collect(flights)
        finally:
            stop.request()


def _collect(flights: dict[Future[tuple[float, float] | None], _Stratum]) -> None:
    for flight in wait(flights, _TICK_SECONDS, FIRST_COMPLETED).done:
        stratum = flights.pop(flight)
        if cost := flight.result():
            stratum.decisions.append(cost[0])
            stratum.seconds.append(cost[1])


def _enough(found: Estimate, spent: float, seconds: float) -> bool:
    if found.walks < _TRUSTED_WALKS or found.high is None or found.core_seconds is None:
        return spent >= seconds
    return spent >= min(seconds, found.high) or found.high <= found.core_seconds * (1 + _GOOD_ENOUGH)


def _summary(strata: Sequence[_Stratum], patterns: int) -> Estimate:
    walks = sum(len(stratum.seconds) for stratum in strata)
    if any(len(stratum.seconds) < 2 for stratum in strata):
        return Estimate(patterns, walks)
    decisions = sum(statistics.fmean(stratum.decisions) for stratum in strata)
    mean = sum(statistics.fmean(stratum.seconds) for stratum in strata)
    error = math.sqrt(sum(statistics.variance(stratum.seconds) / len(stratum.seconds) for stratum in strata))
    # An interval on the logarithm leans upward, as the costs do.
    factor = math.exp(_STANDARD_ERRORS * error / mean) if mean else 1.0
    return Estimate(patterns, walks, decisions, mean, mean / factor, mean * factor)


def _walk(
    patterns: PatternSet, roots: range, chance: random.Random, stop: Stop
) -> tuple[float, float] | None:
    """One guess at the decisions and seconds of all the roots, or None if the stop came."""
    steps = list(descend(patterns, roots, chance, stop))
    decisions = sum(weight * outcome.decisions for _, weight, outcome in steps)
    return None if stop else (decisions, sum(weight * outcome.seconds for _, weight, outcome in steps))


def descend(
    patterns: PatternSet, roots: range, chance: random.Random, stop: Stop
) -> Iterator[tuple[Job, float, Outcome]]:
    """The steps of one walk: each job, how many like it there are, and what a step made of it."""
    task = SearchTask.of(patterns)
    jobs = [
        Job(root, patterns.state(root)) for root in chance.sample(roots, min(len(roots), _PATTERNS_PER_WALK))
    ]
    weight = len(roots) / len(jobs)
    while jobs and not stop:
        sizes = [
            (1 + estimate_decisions(task.instance(job.root), job.state, chance.getrandbits(62), stop))
            ** _SIZE_EXPONENT
            for job in jobs
        ]
        # Even the smallest job costs something, and must not become a rare event of huge weight.
        shares = [size + statistics.fmean(sizes) / 10 for size in sizes]
        (index,) = chance.choices(range(len(jobs)), shares)
        weight *= sum(shares) / shares[index]
        outcome = task.run(jobs[index], 0, stop)
        yield jobs[index], weight, outcome
        jobs = [Job(jobs[index].root, state) for state in outcome.remaining]
