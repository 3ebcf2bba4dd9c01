"""What a problem will cost without a pattern file, and whether start patterns would be cheaper."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Control, Stopped
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.exact.kernel_task import KernelTask
from vdw.exact.number import number
from vdw.exact.pairs import first_gaps
from vdw.exact.runner import Setup
from vdw.exact.sampling import Estimate, Share, estimate_cost
from vdw.exact.start import Start, require_start
from vdw.pattern_search import tuning
from vdw.pattern_search.estimate import estimate
from vdw.preprocess.build import preprocess
from vdw.preprocess.plan import wastes_symmetry
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader
from vdw.solver.leading import best_question
from vdw.tables.implied import implied_lower
from vdw.tables.known import PairRecord, Record, lookup, lookup_pair, our_pair, our_record


@dataclass(frozen=True)
class RouteEstimate:
    """`cost` is that of exhausting n cells; for a palindromic pair, also the other parity's first gap.

    `by_patterns` is that of the default pattern file, if it was worth sampling and would give the value.
    """

    n: int
    cost: Estimate
    by_patterns: Estimate | None = None
    leader: Leader | None = None
    source: str | None = None  # of the longest coloring, if n is one past it

    @property
    def route(self) -> Literal["number", "patterns"]:
        patterns, direct = self.by_patterns and self.by_patterns.core_seconds, self.cost.core_seconds
        return "patterns" if patterns and direct and patterns < direct else "number"


def estimate_problem(
    problem: Problem,
    n: int | None = None,
    control: Control | None = None,
    *,
    palindrome: bool = False,
    seconds: float = tuning.ESTIMATE_SECONDS,
    seed: int = 0,
    leader: bool = True,
    start: Start | None = None,
) -> RouteEstimate:
    """The cost of `solve` at n if it finds no coloring.

    Without n, that of `number`, one cell past the longest coloring that is known, given or quickly found.
    `seed` is the random seed.
    """
    if start:
        if n is not None:
            raise InputError("--from does not go with -n")
        require_start(start, problem, palindrome)
    control = control or Control()
    # A first run compiles the solver, which would take up all of the time for a coloring.
    estimate_decisions(Instance(problem, 1), OPEN_SYMBOL, stop=control.stop)
    end = time.monotonic() + seconds
    brief = _limited(control, seconds * tuning.COLORING_SHARE)
    sizes, source = ([n], None) if n is not None else _next_sizes(problem, palindrome, start, brief)
    asked = [Instance(problem, size, palindrome=palindrome) for size in sizes]
    try:
        questions = [
            best_question(each, control.stop) if leader else each.up_to_reflection() for each in asked
        ]
    except Stopped:
        return RouteEstimate(max(sizes), Estimate(0), source=source)
    compares = n is None and not palindrome and not wastes_symmetry(problem)
    left = (end - time.monotonic()) * (tuning.NUMBER_SHARE if compares else 1)
    cost = estimate_cost(list(map(_whole_tree, questions)), control, left, random_seed=seed)
    found = RouteEstimate(max(sizes), cost, leader=questions[0].leader, source=source)
    if not compares or (found.cost.core_seconds or 0) < tuning.WORTH_PATTERNS_SECONDS:
        return found
    # Walks of a huge tree run over, and there the patterns matter most.
    end = max(end, time.monotonic() + seconds * (1 - tuning.NUMBER_SHARE))
    # A problem may be beyond the preprocessor's limits.
    with suppress(InputError):
        patterns = preprocess(problem, _limited(control, (end - time.monotonic()) * tuning.PREPROCESS_SHARE))
        if patterns is not None and (patterns.cover.covers_from or 0) <= max(
            found.n, len(patterns.cover.witness) + 1
        ):
            other = estimate(patterns, None, control, seconds=end - time.monotonic(), seed=seed)
            found = replace(found, by_patterns=other)
    return found


def _limited(control: Control, seconds: float) -> Control:
    return replace(control, stop=control.stop.within(seconds))


class _Next(NamedTuple):
    """The sizes that `number` would have to refute after the colorings from `source`."""

    sizes: list[int]
    source: str


def _next_sizes(problem: Problem, palindrome: bool, start: Start | None, control: Control) -> _Next:
    records: list[Record | PairRecord | None]
    records = (
        [lookup_pair(problem), our_pair(problem)] if palindrome else [lookup(problem), our_record(problem)]
    )
    known = []
    for record in filter(None, records):
        longest = record.pair if isinstance(record, PairRecord) else [record.longest]
        known.append(_Next([n + 1 for n in longest], str(record)))
        if record.kind == "exact":
            return known[-1]
    if not palindrome and (implied := implied_lower(problem)):
        known.append(_Next([implied.value + 1], f"a bound implied by {implied.source}"))
    # With a ledger, `number` does not advise one.
    with TemporaryDirectory() as folder:
        found = number(problem, control, Setup(Path(folder, "ledger")), palindrome=palindrome, start=start)
    sizes = list(first_gaps(*found.palindromes)) if found.palindromes else [len(found.coloring) + 1]
    source = start.source if start and len(start.coloring) == len(found.coloring) else "a brief search"
    return max([_Next(sizes, source), *known], key=lambda each: sum(each.sizes))


def _whole_tree(instance: Instance) -> Share:
    task = KernelTask(instance)
    return Share(task, lambda _: task.first_jobs())
