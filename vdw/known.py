"""The table of published numbers and bounds. It is shown beside results, and no search reads it."""

import csv
from dataclasses import dataclass
from functools import cache

from vdw.files import data_path
from vdw.problem import Problem

ABOVE_TABLE = "above the table we ship"


@dataclass(frozen=True)
class Record:
    """`value` is W if `kind` is "exact", and the cells of the longest known good coloring if "lower"."""

    problem: Problem
    kind: str
    value: int
    credit: str
    construction: str
    source: str
    note: str

    @property
    def longest(self) -> int:
        """The cells of the longest known good coloring."""
        return self.value - 1 if self.kind == "exact" else self.value

    def __str__(self) -> str:
        credit = f" ({self.credit})" if self.credit else ""
        return f"{self.problem} {'=' if self.kind == 'exact' else '>'} {self.value:,}{credit}"


@cache
def records() -> tuple[Record, ...]:
    """The whole table. Each problem has its lengths in ascending order."""
    with data_path("known.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(
            Record(Problem.parse(row.pop("lengths")), value=int(row.pop("value")), **row)
            for row in csv.DictReader(stream)
        )


def lookup(problem: Problem) -> Record | None:
    """The published record, whatever the order of the lengths."""
    lengths = tuple(sorted(problem.lengths))
    return next((record for record in records() if record.problem.lengths == lengths), None)


def beside_record(problem: Problem, n: int) -> str:
    """The line to show beside a good coloring of n cells (for an exact value W, pass W - 1)."""
    record = lookup(problem)
    if record is None:
        return f"Published: the table we ship has no entry for {problem}."
    if n == record.longest:
        return f"Published: {record}; this result matches it."
    if n < record.longest:
        return f"Published: {record}; this result is {record.longest - n:,} below it."
    doubt = ", so one of the two is wrong" if record.kind == "exact" else ""
    return f"Published: {record}; this result is {ABOVE_TABLE}{doubt}."
