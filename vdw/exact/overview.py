"""What a ledger of `number`, `solve`, `unavoidable` or `sat` has done, and what follows from that."""

from dataclasses import dataclass, replace
from typing import Any

from vdw.campaign.reading import LONGEST_NOTE, LedgerReader, Status, read_ledger
from vdw.campaign.standing import Standing, searches, standing_of
from vdw.files import PathLike

_AVOIDING = " avoiding"


@dataclass(frozen=True)
class Overview:
    """`question` has the "kind" of the ledger. `coloring` is the answer's, or the longest so far.

    `value`, `n0`, `status` and `count` are those of the command that wrote it, and None until they are proved
    or once they are withdrawn. `refuted` names the campaigns without a solution that they rest on. A pattern
    that has an `n0` lies in the `longer` coloring.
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

    @property
    def longest(self) -> int:
        return len(self.coloring)

    @property
    def certified(self) -> bool | None:
        return self.standing.certified


def overview(ledger: PathLike) -> Overview:
    with read_ledger(ledger) as reader:
        return overview_of(reader)


def overview_of(reader: LedgerReader) -> Overview:
    found = Overview(
        dict(reader.description), reader.is_running(), tuple(searches(reader)), standing_of(reader)
    )
    kind, notes = found.question.get("kind"), reader.notes()
    if kind == "solve":
        found = _solved(found)
    elif kind == "number":
        found = _climbed(found, notes.get(LONGEST_NOTE, ""))
    elif kind == "unavoidable":
        found = _avoided(found, notes.get(LONGEST_NOTE + _AVOIDING, ""), notes.get(LONGEST_NOTE, ""))
    if found.standing.withdrawn:
        return replace(found, decided=False, value=None, n0=None, status=None, count=None, refuted=())
    return found


def _refutation(found: Overview, coloring: str, suffix: str = "") -> tuple[str, ...]:
    """The name of the campaign that found no coloring with one cell more, if there is one."""
    name = f"solve {len(coloring) + 1}{suffix}"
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


def _climbed(found: Overview, coloring: str) -> Overview:
    refuted = _refutation(found, coloring)
    value = len(coloring) + 1 if refuted else None
    return replace(found, coloring=coloring, decided=bool(refuted), value=value, refuted=refuted)


def _avoided(found: Overview, coloring: str, longer: str) -> Overview:
    refuted = _refutation(found, coloring, _AVOIDING)
    found = replace(found, coloring=coloring, refuted=refuted)
    if refuted and len(longer) > len(coloring):
        return replace(found, decided=True, n0=len(coloring) + 1, longer=longer)
    if refuted and (avoidable := _refutation(found, coloring)):
        return replace(found, decided=True, refuted=refuted + avoidable)
    return found
