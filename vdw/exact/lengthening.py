"""The longest good coloring: lengthen one by cheap steps, and search exhaustively only where they stall."""

import math
import random
from contextlib import suppress
from dataclasses import dataclass, field, replace

from vdw.campaign.ledger.reading import LONGEST_NOTE
from vdw.campaign.totals import Report
from vdw.colorings.progressions import require_good
from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Progress, Stopped
from vdw.core.errors import CheckFailed, counted
from vdw.exact import tuning
from vdw.exact.kernel_task import KernelTask
from vdw.exact.overview import AVOIDING_NOTE, PALINDROME_NOTES
from vdw.exact.pairs import first_gaps
from vdw.exact.repair import attempts, extended, quick_solution
from vdw.exact.runner import Runner, campaign_name
from vdw.exact.sampling import walk
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.instance import Instance, TooLarge
from vdw.solver.leading import likely_question
from vdw.solver.tuning import SECONDS_PER_DECISION


@dataclass
class Lengthening:
    """`coloring` is the longest found, and `proved` says that there is none longer."""

    runner: Runner
    base: Instance  # the question, with any n; for palindromes, one of their parity
    coloring: str = ""
    proved: bool = False
    _too_large: bool = False
    _chance: random.Random = field(default_factory=lambda: random.Random(0))

    def __post_init__(self) -> None:
        stored = self.runner.ledger.note(self._note, "")
        if len(stored) >= len(self.coloring) and stored:
            self._accept(stored)

    @property
    def goes_on(self) -> bool:
        return not (self.proved or self._too_large or self.runner.control.stop)

    def run(self, goal: float = math.inf) -> None:
        """Go on until the longest is proved, or up to `goal` cells, the solver's limit or the stop."""
        try:
            while self.goes_on and len(self.coloring) < goal:
                self._step(replace(self.base, n=self._next_size))
        except TooLarge:
            self._too_large = True
        self._save()

    @property
    def _note(self) -> str:
        if self.base.palindrome:
            return PALINDROME_NOTES[self.base.n % 2]
        return AVOIDING_NOTE if self.base.avoid else LONGEST_NOTE

    @property
    def _next_size(self) -> int:
        if self.base.palindrome:
            return first_gaps(self.coloring, self.coloring)[self.base.n % 2]
        return len(self.coloring) + 1

    def _save(self) -> None:
        self.runner.ledger.set_note(self._note, self.coloring)

    def _accept(self, coloring: str) -> None:
        require_good(self.base.problem, coloring)
        if any(word in coloring for word in self.base.avoid) or (
            self.base.palindrome and coloring != coloring[::-1]
        ):
            raise CheckFailed(f"a coloring was found that was not asked for: {coloring}")
        self.coloring = coloring
        self.runner.control.report(Progress(f"lengthening to {counted(self._next_size, 'cell')}"))

    def _step(self, longer: Instance) -> None:
        begun = campaign_name(longer) in self.runner.ledger.names()
        found = None if begun else self._cheaply(longer)
        if found is None and not self.runner.control.stop:
            self.exhaust()
        elif found is not None:
            self._accept(found)

    def exhaust(self, span: str | range | None = None) -> Report:
        """Search for a coloring of the next size, in all parts or in some."""
        self._save()
        report = self.runner.run(replace(self.base, n=self._next_size), verb="refuting", span=span)
        self.proved = report.complete and not report.witnesses
        if report.witnesses:
            self._accept(report.witnesses[0])
            self._save()
        return report

    def _cheaply(self, longer: Instance) -> str | None:
        stop, empty = self.runner.control.stop, OPEN_SYMBOL * longer.n
        if found := extended(longer, self.coloring, tuning.GLANCE_SECONDS, stop):
            return found
        if found := quick_solution(longer.up_to_reflection(), empty, tuning.GLANCE_SECONDS, stop):
            return found
        if longer.palindrome:
            return None
        budget = self._refutation_seconds(longer) * tuning.CHEAP_SHARE
        # Local search knows no side constraints.
        if longer == Instance(longer.problem, longer.n):
            return self._by_local_search(min(budget, tuning.MAX_LOCAL_SEARCH_SECONDS))
        return self._by_repair(longer, min(budget, tuning.MAX_REPAIR_SECONDS))

    def _refutation_seconds(self, longer: Instance) -> float:
        """On the cores here. The quick sample overstates large trees, so a walk takes over for those."""
        control, plain = self.runner.control, longer.up_to_reflection()
        seconds = estimate_decisions(plain, OPEN_SYMBOL * longer.n, stop=control.stop) * SECONDS_PER_DECISION
        if seconds > tuning.WORTH_A_WALK_SECONDS:
            with suppress(Stopped):
                leads = self.runner.may_lead and not longer.wild_colors
                task = KernelTask(likely_question(longer, control.stop) if leads else plain)
                seconds = walk(task, task.first_jobs(), self._chance, control.stop).seconds
        return seconds / control.jobs

    def _by_local_search(self, budget: float) -> str | None:
        """In spells that double, since the budget is large just where a longer coloring is easy."""
        control, seconds = self.runner.control, tuning.FIRST_SPELL_SECONDS
        methods = ["cyclic", "local", *["construct"] * self.base.problem.is_diagonal]
        progress = Progress(f"lengthening to {counted(self._next_size, 'cell')} by local search")
        while seconds <= budget and not control.stop:
            from vdw.bounds.lowerbound import lowerbound

            found = lowerbound(
                self.base.problem,
                methods=methods,
                starts=[self.coloring],
                seconds=seconds,
                seed=self._chance.getrandbits(32),
                control=replace(control, report=lambda _: control.report(progress)),
            )
            if found.n > len(self.coloring):
                return found.coloring
            budget, seconds = budget - seconds, 2 * seconds
        return None

    def _by_repair(self, longer: Instance, seconds: float) -> str | None:
        stop = self.runner.control.stop
        spent = stop.within(seconds)
        each = max(seconds / tuning.REPAIRS_PER_BUDGET, tuning.GLANCE_SECONDS)
        for instance, state in attempts(longer, self.coloring, self._chance):
            if spent:
                break
            if found := quick_solution(instance, state, each, stop):
                return found
        return None
