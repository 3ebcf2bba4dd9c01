"""What a ledger claims, in the terms of the folder's script."""

from dataclasses import dataclass
from typing import Any

from vdw.campaign.ledger.reading import read_ledger
from vdw.core.errors import CheckFailed, InputError, excerpt
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.exact.overview import Overview, overview_of
from vdw.verdicts.exporting.folder import check
from vdw.verdicts.exporting.folder.check import Part
from vdw.verdicts.kinds import KINDS, kind_of


@dataclass(frozen=True)
class Claim:
    """The `sentence` holds if none of the `roots` has a solution. `data` is the folder's claim.json.

    `decisions` are those of the refutations in the ledger, or None if a PySAT engine made them.
    """

    problem: Problem
    sentence: str
    data: dict[str, Any]
    colorings: list[str]
    reductions: dict[str, Any]
    roots: list[Part]
    decisions: int | None


def claim_of(ledger: PathLike) -> Claim:
    with read_ledger(ledger) as reader:
        kind = reader.kind
        if not kind_of(reader).exports:
            taken = " and ".join(name for name, each in KINDS.items() if each.exports)
            raise InputError(f"{ledger} is a ledger of {excerpt(kind)}; export takes those of {taken}")
        found = overview_of(reader)
    found.standing.require_upheld(ledger)
    if not found.decided:
        raise InputError(f"{ledger} has no result to export yet: run vdw {kind} to its end")
    if found.count:
        raise InputError(f"{ledger} holds a count, which DRAT cannot show: vdw certify checks it")
    problem, (stated, colorings) = Problem(found.question["lengths"]), _stated(found)
    data = {"format": check.FORMAT, "lengths": list(problem.lengths), **stated}
    try:
        sentence, roots = check.theorem(data, colorings)
    except ValueError as error:
        raise CheckFailed(f"{ledger} does not bear out its result: {error}") from None
    searched = [each for each in found.campaigns if each.name in found.rests_on]
    reductions = _reductions(roots[0], searched[0].task.get("leader")) if roots else {}
    decisions = None if found.question.get("engine") else sum(each.totals.decisions for each in searched)
    roots = [check.reduced(root, **reductions) for root in roots]
    return Claim(problem, sentence, data, colorings, reductions, roots, decisions if roots else 0)


def _stated(found: Overview) -> tuple[dict[str, Any], list[str]]:
    if found.pair:
        return {"kind": "pair"}, list(found.palindromes)
    if found.value:
        return {"kind": "number", "n": found.value}, [found.coloring]
    asked = {key: found.question[key] for key in ("start", "palindrome", "avoid")}
    colorings = [found.coloring] if found.status == "sat" else []
    return {"kind": found.status, **asked, "rim": found.question["avoid_rim"]}, colorings


def _reductions(root: Part, leader: dict[str, Any] | None) -> dict[str, Any]:
    """Those of the search. Merging would hide a color of length 2 that the start pattern has twice."""
    twos = [color for color, length in root.lengths.items() if length == 2]
    merge = bool(twos) and len(root.lengths) > 2 and not root.avoid and not root.palindrome
    merge = merge and all(root.cells.count(color) < 2 for color in twos)
    if leader:
        return {"merge": merge, "leader": leader}
    return {"merge": merge, "sparse_half": merge and not root.cells.strip(".")}
