"""Work that is counted rather than timed, so that a search repeats, and the trials that spend it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from vdw.core.control import Stop
from vdw.core.problem import Problem

WORK_PER_SECOND = 400_000_000
"""The kernel's units of work in one unit of effort, which is about a second of one core."""
WORK_PER_CALL = WORK_PER_SECOND // 50


@dataclass
class Effort:
    """False once `limit` units are spent, or the stop has come."""

    limit: float
    stop: Stop = field(default_factory=Stop)
    spent: float = 0.0
    moves: int = 0

    def __bool__(self) -> bool:
        return self.spent < self.limit and not self.stop


class Found(NamedTuple):
    """A good coloring, or an empty one if a trial gained nothing, with words for how it came about."""

    coloring: str
    how: str


class Trial(Protocol):
    """A short search that needs nothing but its own fields, so that any worker gives the same result."""

    @property
    def limit(self) -> float: ...

    @property
    def expected(self) -> float:
        """The effort that it is likely to take."""

    def run(self, problem: Problem, effort: Effort) -> Found: ...


class Plan(Protocol):
    """A method's memory: it hands out a round of trials, and learns from each before the next round."""

    def offer(self, coloring: str) -> None:
        """A good coloring that another method found."""

    def trials(self, effort: float, limit: float) -> Sequence[Trial]:
        """About this much effort in all, and at most `limit` for each. None if it has nothing to try."""

    def learn(self, index: int, found: Found, spent: float) -> None:
        """The result of the trial at this index of the round."""
