"""The longest good coloring: climb by cheap steps, and search exhaustively only where they stall."""

import math
import random
from contextlib import suppress
from dataclasses import dataclass, field, replace

from vdw.checker import require_good
from vdw.coloring import OPEN_SYMBOL
from vdw.control import Progress
from vdw.errors import CheckFailed
from vdw.exact.repair import attempts, extended, quick_solution
from vdw.exact.runner import Runner, campaign_name
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.instance import Instance, TooLarge

_GLANCE_SECONDS = 0.05
# Cheap steps get about a twentieth of the time that the exhaustive search would take.
_SECONDS_PER_DECISION = 5e-9
_MAX_REPAIR_SECONDS = 10.0
_ATTEMPTS_PER_BUDGET = 16
_FIRST_SPELL_SECONDS = 0.1
_MAX_SEARCH_SECONDS = 120.0


@dataclass
class Climb:
    """`coloring` is the longest found, and `proved` says that there is none longer."""

    runner: Runner
    base: Instance  # the question, with any n
    coloring: str = ""
    proved: bool = False
    _chance: random.Random = field(default_factory=lambda: random.Random(0))

    def run(self, goal: float = math.inf) -> None:
        """Climb until the top is proved, or up to `goal` cells, the solver's limit or the stop."""
        stored = self.runner.ledger.note(self._note, "")
        if len(stored) > len(self.coloring):
            self._accept(stored)
        with suppress(TooLarge):
            while not (self.proved or self.runner.control.stop) and len(self.coloring) < goal:
                self._step(replace(self.base, n=len(self.coloring) + 1))
        self._save()

    @property
    def _note(self) -> str:
        return "longest avoiding" if self.base.avoid else "longest"

    def _save(self) -> None:
        self.runner.ledger.set_note(self._note, self.coloring)

    def _accept(self, coloring: str) -> None:
        require_good(self.base.problem, coloring)
        if any(word in coloring for word in self.base.avoid):
            raise CheckFailed(f"the climb reached a coloring that holds an avoided word: {coloring}")
        self.coloring = coloring
        self.runner.control.report(Progress("climbing", figures={"cells": len(coloring)}))

    def _step(self, longer: Instance) -> None:
        begun = campaign_name(longer) in self.runner.ledger.names()
        found = None if begun else self._cheaply(longer)
        if found is None and not self.runner.control.stop:
            self._save()
            report = self.runner.run(longer)
            found = next(iter(report.witnesses), None)
            self.proved = found is None and report.complete
        if found is not None:
            self._accept(found)

    def _cheaply(self, longer: Instance) -> str | None:
        stop, empty = self.runner.control.stop, OPEN_SYMBOL * longer.n
        if found := extended(longer, self.coloring, _GLANCE_SECONDS, stop):
            return found
        if found := quick_solution(longer, empty, _GLANCE_SECONDS, stop):
            return found
        budget = estimate_decisions(longer, empty, stop=stop) * _SECONDS_PER_DECISION
        # Local search knows no side constraints.
        if longer == Instance(longer.problem, longer.n):
            return self._by_local_search(min(budget, _MAX_SEARCH_SECONDS))
        return self._by_repair(longer, min(budget, _MAX_REPAIR_SECONDS))

    def _by_local_search(self, budget: float) -> str | None:
        """In spells that double, since the budget is large just where a longer coloring is easy."""
        control, seconds = self.runner.control, _FIRST_SPELL_SECONDS
        methods = ["cyclic", "local", *["construct"] * self.base.problem.is_diagonal]
        while seconds <= budget and not control.stop:
            from vdw.bounds.lowerbound import lowerbound

            found = lowerbound(
                self.base.problem,
                methods=methods,
                starts=[self.coloring],
                seconds=seconds,
                seed=self._chance.getrandbits(32),
                control=control,
            )
            if found.n > len(self.coloring):
                return found.coloring
            budget, seconds = budget - seconds, 2 * seconds
        return None

    def _by_repair(self, longer: Instance, seconds: float) -> str | None:
        stop = self.runner.control.stop
        spent = stop.within(seconds)
        each = max(seconds / _ATTEMPTS_PER_BUDGET, _GLANCE_SECONDS)
        for instance, state in attempts(longer, self.coloring, self._chance):
            if spent:
                break
            if found := quick_solution(instance, state, each, stop):
                return found
        return None
