"""What all attempts of one search share: the best coloring, the threads, and the work that may be spent."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from vdw.core.control import Control, Progress
from vdw.core.problem import SYMBOLS, Problem
from vdw.tunnels.cellwise.extend import Extender
from vdw.tunnels.cellwise.gapsets import Words
from vdw.tunnels.cellwise.grid import cell_limit
from vdw.tunnels.tuning import WORK_PER_ROUND, WORK_PER_SECOND

Item = TypeVar("Item")
Result = TypeVar("Result")


class SharedState:
    def __init__(
        self,
        problem: Problem,
        control: Control,
        pool: Executor,
        effort: float | None,
        between: Callable[["SharedState"], None] | None = None,
    ) -> None:
        self.problem, self.control, self._between = problem, control, between
        # Each color can take one cell less than its length.
        self.best = "".join(SYMBOLS[color] * (length - 1) for color, length in enumerate(problem.lengths))
        self.decisions = 0
        self.work = 0
        self.max_cells = cell_limit(problem)
        self.stage = "loading the kernel, which the first run compiles"
        self._pool = pool
        self._work_limit = math.inf if effort is None else effort * WORK_PER_SECOND
        self._extenders: list[Extender] = []

    @property
    def work_left(self) -> float:
        return self._work_limit - self.work

    def is_over(self, until: float = math.inf) -> bool:
        """Whether the search must end, or the work has reached `until`."""
        spent = self.work >= min(until, self._work_limit)
        return spent or len(self.best) >= self.max_cells or bool(self.control.stop)

    def offer(self, coloring: str) -> None:
        if len(coloring) > len(self.best):
            self.best = coloring

    def report(self, **figures: int) -> None:
        """Called between batches."""
        if self._between:
            self._between(self)
        self.control.report(Progress(self.stage, figures={**figures, "best n": len(self.best)}))

    def each(self, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """One round of calls, on all threads."""
        self.work += WORK_PER_ROUND
        alone = len(items) == 1 or self.control.jobs == 1
        return list((map if alone else self._pool.map)(function, items))

    def extend(self, windows: Words, until: float = math.inf) -> bool:
        """Grow the windows both ways without any tunnel. False if that was cut short."""
        shares = np.array_split(windows, min(len(windows), self.control.jobs))
        self._extenders += [Extender(self.problem) for _ in shares[len(self._extenders) :]]
        runs = [extender.extend(share) for extender, share in zip(self._extenders, shares, strict=False)]
        while runs and not self.is_over(until):
            for extender in self._extenders:
                extender.floor, extender.decisions = len(self.best), 0
            works = self.each(lambda run: next(run, None), runs)
            runs = [run for run, work in zip(runs, works, strict=True) if work is not None]
            self.work += sum(filter(None, works))
            for extender in self._extenders:
                self.decisions += extender.decisions
                self.offer(extender.best or "")
            self.report(extending=len(windows))
        return not runs
