"""What is known of a campaign and of each of its roots."""

from __future__ import annotations

import heapq
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass

from vdw.campaign import tuning

_COST_MARK = "cost "


@dataclass(frozen=True, slots=True)
class RootRecord:
    """The work done on one root. `waiting` jobs remain of it; `longest` is 0 if it gave no witness."""

    root: int
    waiting: int
    count: int = 0
    decisions: int = 0
    seconds: float = 0.0
    longest: int = 0

    @property
    def done(self) -> bool:
        return self.waiting == 0


@dataclass(frozen=True)
class Totals:
    """The sums over all that is recorded, earlier runs and half-done roots included.

    Of `total` roots, `asked` lie in ranges that some run was given, and `done` are finished.
    `settled` says that one outcome answered the question. `witnesses` are of the greatest merit, sorted.
    """

    total: int
    asked: int = 0
    done: int = 0
    count: int = 0
    decisions: int = 0
    seconds: float = 0.0
    settled: bool = False
    witnesses: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether every job of every root is accounted for. A part of the roots is never complete."""
        return self.done == self.total

    @property
    def longest(self) -> int:
        return len(self.witnesses[0]) if self.witnesses else 0

    @property
    def core_seconds_left(self) -> float | None:
        """The cost of the rest of the roots asked for, if they are like those done. None while few are."""
        if self.settled or self.done == self.asked:
            return 0.0
        return (
            self.seconds * (self.asked - self.done) / self.done if self.done >= tuning.ENOUGH_ROOTS else None
        )


@dataclass(frozen=True)
class Report(Totals):
    """The totals after a run. `finished`: its own range is done. `failures` names the workers it lost."""

    finished: bool = False
    failures: tuple[str, ...] = ()


def with_cost(cost: float, text: str) -> str:
    """A witness that is the better the less it costs."""
    return f"{_COST_MARK}{json.dumps(cost)} {text}"


def cost_and_text(witness: str) -> tuple[float, str]:
    cost, _, text = witness.removeprefix(_COST_MARK).partition(" ")
    return json.loads(cost), text


def merit(witness: str) -> float:
    """Its length, unless it states a cost. So a merge can rank witnesses without knowing their task."""
    return -cost_and_text(witness)[0] if witness.startswith(_COST_MARK) else len(witness)


class BestWitnesses:
    """Those of the greatest merit. Which of them are kept does not depend on the order in which they come."""

    def __init__(self, keep: int | None, witnesses: Iterable[str] = ()) -> None:
        self._keep = None if keep is None else max(keep, 1)
        self.merit = -math.inf
        self.kept: set[str] = set()
        self.add(witnesses)

    def add(self, witnesses: Iterable[str]) -> None:
        for witness in witnesses:
            if (own := merit(witness)) > self.merit:
                self.merit, self.kept = own, set()
            if own == self.merit:
                self.kept.add(witness)
        if self._keep is not None and len(self.kept) > self._keep:
            self.kept = set(heapq.nsmallest(self._keep, self.kept))


def unite(ranges: Iterable[range]) -> tuple[range, ...]:
    """The same numbers as sorted ranges that neither touch nor overlap."""
    united: list[range] = []
    for span in sorted(filter(None, ranges), key=lambda span: span.start):
        if united and span.start <= united[-1].stop:
            united[-1] = range(united[-1].start, max(united[-1].stop, span.stop))
        else:
            united.append(span)
    return tuple(united)
