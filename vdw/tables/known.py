"""Published numbers and bounds, and our own. They are shown beside results, and no search reads them."""

import csv
import json
import re
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from vdw.check.theorem import Theorem, pair_claim, value_claim
from vdw.core.files import data_path
from vdw.core.problem import Problem

ABOVE_TABLE = "above the table we ship"
OUR_CREDIT = "ours: found by vdw"
OUR_CERTIFIED = "ours: computed and certified by vdw"


@dataclass(frozen=True)
class Record:
    """`value` is W if `kind` is "exact", and the cells of the longest known good coloring if "lower".

    If a source gives only a `rounded` figure, `value` is the least that the sources can mean.
    """

    problem: Problem
    kind: str
    value: int
    credit: str
    construction: str
    source: str
    note: str
    _: KW_ONLY
    unrefereed: bool = False
    rounded: str = ""
    conjectured: int | None = None
    """The value that W was conjectured to have. The record itself may refute it."""
    conjectured_by: str = ""

    @property
    def longest(self) -> int:
        """The cells of the longest known good coloring."""
        return self.value - 1 if self.kind == "exact" else self.value

    @property
    def longest_at_most(self) -> int:
        """The most that a rounded figure can mean, even if it was rounded down."""
        if not self.rounded:
            return self.longest
        figure = Decimal(self.rounded)
        return int(figure + Decimal(10) ** int(figure.as_tuple().exponent)) - 1

    @property
    def figure(self) -> str:
        return f"about {self.rounded}" if self.rounded else f"{self.value:,}"

    @property
    def attribution(self) -> str:
        """The credit, or where we found the figure if that names no author."""
        return (self.credit or f"listed in {self.source.split()[0]}") + "; unrefereed" * self.unrefereed

    def conjecture_falls_to(self, n: int) -> bool:
        """Whether a good coloring of n cells refutes a conjecture that the record leaves standing."""
        return self.conjectured is not None and self.longest < self.conjectured <= n

    def __str__(self) -> str:
        credit = f" ({self.attribution})" if self.credit else ""
        return f"{self.problem} {'=' if self.kind == 'exact' else '>'} {self.figure}{credit}"


@dataclass(frozen=True)
class OurRecord(Record):
    """A certificate in data/records, with the commands that made it. A theorem makes it exact."""

    commands: tuple[str, ...]


@cache
def records() -> tuple[Record, ...]:
    """The whole table. Each problem has its lengths in ascending order."""
    with data_path("known.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(map(_read_row, csv.DictReader(stream)))


def _read_row(row: dict[str, str]) -> Record:
    conjectured = row.pop("conjectured")
    return Record(
        Problem.parse(row.pop("lengths")),
        value=int(row.pop("value")),
        unrefereed=bool(row.pop("unrefereed")),
        conjectured=int(conjectured) if conjectured else None,
        **row,
    )


def lookup(problem: Problem) -> Record | None:
    """The published record, whatever the order of the lengths."""
    lengths = tuple(sorted(problem.lengths))
    return next((record for record in records() if record.problem.lengths == lengths), None)


@cache
def _literature() -> Any:
    return json.loads(data_path("literature.json").read_bytes())


def last_search() -> str:
    """The day on which we last searched the literature for the table."""
    return str(_literature()["searched"])


def unread_bound(problem: Problem) -> str | None:
    """The credit of a published bound whose figure we could not get."""
    for source in _literature()["unread"]:
        (fewest, most), (shortest, longest) = source["colors"], source["length"]
        if (
            problem.is_diagonal
            and fewest <= problem.colors <= most
            and shortest <= problem.lengths[0] <= longest
        ):
            return str(source["credit"])
    return None


def passes_published(problem: Problem, n: int) -> bool:
    """Whether n cells are surely more than any published coloring that we know of, if there is one."""
    record = lookup(problem)
    return not unread_bound(problem) and (record is None or n > record.longest_at_most)


@dataclass(frozen=True)
class PairRecord:
    """A palindromic pair. If `kind` is "lower", both numbers are lower bounds."""

    problem: Problem
    kind: str
    pair: tuple[int, int]
    credit: str

    def __str__(self) -> str:
        name = f"pdw({self.problem.colors};{self.problem.short_lengths})"
        return f"{name} {'=' if self.kind == 'exact' else '>='} {self.pair} ({self.credit})"


@cache
def pair_records() -> tuple[PairRecord, ...]:
    with data_path("palindromic.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(
            PairRecord(
                Problem.parse(row["lengths"]), row["kind"], (int(row["p"]), int(row["q"])), row["credit"]
            )
            for row in csv.DictReader(stream)
        )


def lookup_pair(problem: Problem) -> PairRecord | None:
    lengths = tuple(sorted(problem.lengths))
    return next((record for record in pair_records() if record.problem.lengths == lengths), None)


def record_name(problem: Problem, palindrome: bool = False) -> str:
    """The stem of our files about a problem, in data/records and in results."""
    return "-".join(["pdw" if palindrome else "w", *map(str, sorted(problem.lengths))])


def record_path(problem: Problem) -> Path:
    return data_path("records", f"{record_name(problem)}.txt")


def palindrome_paths(problem: Problem) -> list[Path]:
    """The certificates of our longest even and odd palindromes."""
    return [data_path("records", f"{record_name(problem, True)}-{parity}.txt") for parity in ("even", "odd")]


def our_record(problem: Problem) -> OurRecord | None:
    """Our longest coloring, whatever the order of the lengths. It may be shorter than the published one."""
    return _read_ours(path) if (path := record_path(problem)).is_file() else None


def our_records() -> list[OurRecord]:
    found = map(_read_ours, data_path("records").glob("w-*.txt"))
    return sorted(found, key=lambda record: _by_size(record.problem))


@cache
def _proved() -> set[str]:
    """The claims of the checker's theorems from our ledgers."""
    listed = json.loads(data_path("theorems.json").read_bytes())
    return {Theorem.from_json(fields).claim for fields in listed}


def _read_ours(path: Path) -> OurRecord:
    text = path.read_text(encoding="utf-8")
    fields = dict(re.findall(r"^(lengths|cells) (.*)", text, re.MULTILINE))
    problem, commands = Problem.parse(fields["lengths"]), tuple(re.findall(r"^# (.*)", text, re.MULTILINE))
    cells, source = int(fields["cells"]), f"data/records/{path.name}"
    if value_claim(problem, cells, cells + 1) in _proved():
        return OurRecord(problem, "exact", cells + 1, OUR_CERTIFIED, "", source, "", commands)
    return OurRecord(problem, "lower", cells, OUR_CREDIT, "", source, "", commands)


def our_pair(problem: Problem) -> PairRecord | None:
    """We keep only those that are certified."""
    if not all(path.is_file() for path in palindrome_paths(problem)):
        return None
    even, odd = map(_read_ours, palindrome_paths(problem))
    p, q = sorted((even.longest + 1, odd.longest + 1))
    is_proved = pair_claim(even.problem, (p, q)) in _proved()
    return PairRecord(even.problem, "exact", (p, q), OUR_CERTIFIED) if is_proved else None


def our_pairs() -> list[PairRecord]:
    problems = (_read_ours(path).problem for path in data_path("records").glob("pdw-*-even.txt"))
    return list(filter(None, map(our_pair, sorted(problems, key=_by_size))))


def _by_size(problem: Problem) -> tuple[int, tuple[int, ...]]:
    return problem.colors, problem.lengths


def beyond_published() -> str:
    return f"longer than any that we found published by {last_search()}"


def beside_record(problem: Problem, n: int) -> str:
    """The line to show beside a good coloring of n cells (for an exact value W, pass W - 1)."""
    record = lookup(problem)
    if record is None:
        sentences = [f"Published: the table we ship has no entry for {problem}."]
    else:
        sentences = [f"Published: {record}; {_comparison(record, n)}."]
        if record.conjecture_falls_to(n):
            sentences.append(f"It refutes the conjectured value {record.conjectured:,}.")
    if credit := unread_bound(problem):
        sentences.append(f"We could not read another bound ({credit}), which may be larger.")
    return " ".join(sentences)


def _comparison(record: Record, n: int) -> str:
    if n < record.longest:
        gap = "" if record.rounded else f"{record.longest - n:,} "
        return f"this result is {gap}below it"
    if n <= record.longest_at_most:
        return (
            "that figure is too coarse to compare with this result"
            if record.rounded
            else "this result matches it"
        )
    if record.kind == "exact":
        return f"this result is {ABOVE_TABLE}, so one of the two is wrong"
    if passes_published(record.problem, n):
        return f"this result, {beyond_published()}, is {ABOVE_TABLE}"
    return f"this result is {ABOVE_TABLE}"
