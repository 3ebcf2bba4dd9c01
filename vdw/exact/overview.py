"""What a ledger of `number`, `solve`, `unavoidable` or `sat` has done, and what follows from that."""

from dataclasses import dataclass, replace
from typing import Any

from vdw.campaign.ledger.reading import LONGEST_NOTE, LedgerReader, Status, read_ledger
from vdw.campaign.ledger.standing import Standing, searches, standing_of
from vdw.check import theorem
from vdw.check.claims import answer_claim
from vdw.check.question import Question
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.exact.pairs import first_gaps, pair_of

START_NOTE = "from"
_AVOIDING = " avoiding"
AVOIDING_NOTE = LONGEST_NOTE + _AVOIDING
PALINDROME_NOTES = (f"{LONGEST_NOTE} even palindrome", f"{LONGEST_NOTE} odd palindrome")


@dataclass(frozen=True)
class Overview:
    """`question` has the "kind" of the ledger. `coloring` is the answer's, or the longest so far.

    `value`, `pair`, `n0`, `status` and `count` are those of the command that wrote it: None until proved,
    or once they are withdrawn. `refuted` names the campaigns without a solution that they rest on. A pattern
    that has an `n0` lies in the `longer` coloring. `under_way` is the unfinished campaign that the result
    waits for, and `missing` are its parts that are not done. `start` names a coloring that was given.
    """

    question: dict[str, Any]
    running: bool
    campaigns: tuple[Status, ...]
    standing: Standing
    coloring: str = ""
    decided: bool = False
    value: int | None = None
    n0: int | None = None
    status: str | None = None
    count: int | None = None
    refuted: tuple[str, ...] = ()
    longer: str = ""
    pair: tuple[int, int] | None = None
    palindromes: tuple[str, ...] = ()
    under_way: Status | None = None
    missing: tuple[range, ...] = ()
    start: str | None = None

    @property
    def longest(self) -> int:
        return len(self.coloring)

    @property
    def certified(self) -> bool | None:
        return self.standing.certified

    @property
    def rests_on(self) -> tuple[str, ...]:
        """The names of the campaigns that a check of the result must redo."""
        return self.refuted or tuple(each.name for each in self.campaigns)

    @property
    def asked(self) -> Question:
        """The question of a ledger of `solve`, as the checker puts it."""
        asked = self.question
        problem, avoid = Problem(asked["lengths"]), tuple(asked["avoid"])
        return Question(problem, asked["n"], avoid, asked["avoid_rim"], asked["palindrome"])

    @property
    def claim(self) -> str | None:
        """The result in the checker's words, or None if there is none."""
        if not self.decided:
            return None
        problem, pattern = Problem(self.question["lengths"]), self.question.get("pattern", "")
        if self.value is not None:
            return theorem.value_claim(problem, self.longest, self.value)
        if self.pair is not None:
            return theorem.pair_claim(problem, self.pair)
        if self.n0 is not None:
            return theorem.unavoidable_claim(problem, self.n0, pattern)
        if self.status is None:
            return theorem.avoidable_claim(problem, self.longest + 1, pattern)
        return answer_claim(self.asked, self.question["start"], self.status == "sat", self.count)


def overview(ledger: PathLike) -> Overview:
    with read_ledger(ledger) as reader:
        return overview_of(reader)


def overview_of(reader: LedgerReader) -> Overview:
    found = result_in(reader)
    found = replace(
        found, standing=standing_of(reader, found.claim, found.rests_on), start=reader.note(START_NOTE)
    )
    unfinished = [each for each in found.campaigns if not (each.totals.complete or each.totals.settled)]
    if unfinished and not found.decided:
        last = unfinished[-1]
        found = replace(found, under_way=last, missing=reader.missing(last.name, last.totals.total))
    if found.standing.withdrawn:
        return replace(
            found, decided=False, value=None, pair=None, n0=None, status=None, count=None, refuted=()
        )
    return found


def result_in(reader: LedgerReader) -> Overview:
    """What the search has found, whatever came of checking it."""
    found = Overview(dict(reader.description), reader.is_running(), tuple(searches(reader)), Standing())
    kind, notes = reader.kind, reader.notes()
    if kind == "solve":
        return _solved(found)
    if kind == "number" and found.question.get("palindrome"):
        return _paired(found, *(notes.get(name, "") for name in PALINDROME_NOTES))
    if kind == "number":
        return _lengthened(found, notes.get(LONGEST_NOTE, ""))
    if kind == "unavoidable":
        return _avoided(found, notes.get(AVOIDING_NOTE, ""), notes.get(LONGEST_NOTE, ""))
    return found


def _refutation(found: Overview, n: int, suffix: str = "") -> tuple[str, ...]:
    """The name of the campaign that found no coloring of n cells, if there is one."""
    name = f"solve {n}{suffix}"
    done = (each for each in found.campaigns if each.totals.complete and not each.totals.witnesses)
    return tuple(each.name for each in done if each.name == name)


def _solved(found: Overview) -> Overview:
    if not found.campaigns:
        return replace(found, status="unknown")
    totals = found.campaigns[0].totals
    status = "sat" if totals.witnesses else "unsat" if totals.complete else "unknown"
    count = totals.count if found.question["count"] and totals.complete else None
    decided = count is not None if found.question["count"] else status != "unknown"
    return replace(found, coloring="".join(totals.witnesses[:1]), decided=decided, status=status, count=count)


def _lengthened(found: Overview, coloring: str) -> Overview:
    refuted = _refutation(found, len(coloring) + 1)
    value = len(coloring) + 1 if refuted else None
    return replace(found, coloring=coloring, decided=bool(refuted), value=value, refuted=refuted)


def _paired(found: Overview, even: str, odd: str) -> Overview:
    refuted = tuple(name for n in first_gaps(even, odd) for name in _refutation(found, n))
    found = replace(found, coloring=max(even, odd, key=len), palindromes=(even, odd), refuted=refuted)
    return replace(found, decided=True, pair=pair_of(even, odd)) if len(refuted) == 2 else found


def _avoided(found: Overview, coloring: str, longer: str) -> Overview:
    refuted = _refutation(found, len(coloring) + 1, _AVOIDING)
    found = replace(found, coloring=coloring, refuted=refuted)
    if refuted and len(longer) > len(coloring):
        return replace(found, decided=True, n0=len(coloring) + 1, longer=longer)
    if refuted and (avoidable := _refutation(found, len(coloring) + 1)):
        return replace(found, decided=True, refuted=refuted + avoidable)
    return found
