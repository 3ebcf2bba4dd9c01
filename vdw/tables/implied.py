"""Bounds that follow from the known ones by monotonicity.

A coloring that is good for some lengths is good for longer ones, in any order of the colors. A further color
of length L adds L - 1 cells at its end.
"""

from dataclasses import dataclass

from vdw.core.problem import Problem
from vdw.tables.known import Record, our_records, records


@dataclass(frozen=True)
class Implied:
    """W > `value` for a lower bound, and W <= `value` for an upper one, because of the `source`."""

    value: int
    source: Record


def implied_lower(problem: Problem) -> Implied | None:
    """The best that another problem's record gives."""
    found = (
        Implied(record.longest + gain, record)
        for record in _others(problem)
        if (gain := _cells_gained(record.problem, problem)) is not None
    )
    return max(found, key=lambda bound: bound.value, default=None)


def implied_upper(problem: Problem) -> Implied | None:
    found = (
        Implied(record.value - gain, record)
        for record in _others(problem)
        if record.kind == "exact" and (gain := _cells_gained(problem, record.problem)) is not None
    )
    return min(found, key=lambda bound: bound.value, default=None)


def _others(problem: Problem) -> list[Record]:
    own = tuple(sorted(problem.lengths))
    return [record for record in (*records(), *our_records()) if record.problem.lengths != own]


def _cells_gained(easier: Problem, harder: Problem) -> int | None:
    """What the spare colors add to a coloring of the easier problem, or None if its colors do not fit."""
    spare = sorted(harder.lengths)
    for length in easier.lengths:
        fitting = next((other for other in spare if other >= length), None)
        if fitting is None:
            return None
        spare.remove(fitting)
    return sum(length - 1 for length in spare)
