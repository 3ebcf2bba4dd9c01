"""The longest good coloring: climb by cheap steps, and search exhaustively only where they stall."""

import math
import random
from contextlib import suppress
from dataclasses import dataclass, field, replace

from vdw.checker import require_good
from vdw.coloring import OPEN_SYMBOL
from vdw.control import Progress
from vdw.errors import CheckFailed
from vdw.exact.runner import Runner, campaign_name
from vdw.solver.depth_first import Goal, estimate_decisions, explore
from vdw.solver.instance import Instance, TooLarge

_GLANCE_SECONDS = 0.05
# Cheap steps get about a twentieth of the time that the exhaustive search would take.
_SECONDS_PER_DECISION = 5e-9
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
        for state in (*_extensions(self.coloring, longer.n), empty):
            glance = explore(longer, state, _GLANCE_SECONDS, stop.within(_GLANCE_SECONDS), goal=Goal.FIRST)
            if glance.example:
                return glance.example
        # Local search knows no side constraints.
        if longer != Instance(longer.problem, longer.n):
            return None
        budget = estimate_decisions(longer, empty, stop=stop) * _SECONDS_PER_DECISION
        return self._by_local_search(min(budget, _MAX_SEARCH_SECONDS))

    def _by_local_search(self, budget: float) -> str | None:
        """In spells that double, since the budget is large just where a longer coloring is easy."""
        control, seconds = self.runner.control, _FIRST_SPELL_SECONDS
        while seconds <= budget and not control.stop:
            from vdw.bounds.lowerbound import lowerbound

            found = lowerbound(
                self.base.problem,
                methods=("cyclic", "local"),
                starts=[self.coloring],
                seconds=seconds,
                seed=self._chance.getrandbits(32),
                control=control,
            )
            if found.n > len(self.coloring):
                return found.coloring
            budget, seconds = budget - seconds, 2 * seconds
        return None


def _extensions(coloring: str, n: int) -> tuple[str, ...]:
    """The coloring with open cells at either end, and then with its outer cells opened too."""
    added, margin = OPEN_SYMBOL * (n - len(coloring)), len(coloring) // 8
    core = coloring[margin : len(coloring) - margin].center(len(coloring), OPEN_SYMBOL)
    return coloring + added, added + coloring, core + added, added + core
