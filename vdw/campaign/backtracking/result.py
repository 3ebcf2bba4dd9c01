"""What the ledger of a user's tree has found. Reading it takes none of the user's code."""

from dataclasses import dataclass
from typing import Any, Literal

from vdw.campaign.backtracking.nodes import text_node
from vdw.campaign.ledger.reading import LedgerReader, Status
from vdw.campaign.ledger.standing import Standing, standing_of
from vdw.campaign.totals import Totals, cost_and_text

KIND = "backtrack"


@dataclass(frozen=True)
class BacktrackResult:
    """`decided`: the goal is reached. Until then `count` is None, and `solution` is the best so far.

    `status` says whether there is a solution. `nodes` and `core_seconds` include earlier runs, and `waiting`
    nodes remain to be searched. `question` names the tree, its parameters and the goal.
    """

    decided: bool
    status: Literal["sat", "unsat", "unknown"]
    solution: Any
    cost: float | None
    count: int | None
    nodes: int
    core_seconds: float
    waiting: int
    question: dict[str, Any]
    standing: Standing
    running: bool = False

    @property
    def certified(self) -> None:
        """`certify` knows nothing of a user's tree."""


def result_of(ledger: LedgerReader) -> BacktrackResult:
    saved = ledger.status() if ledger.names() else Status("", {}, Totals(1))
    totals, goal = saved.totals, ledger.description["goal"]
    cost, text = cost_and_text(totals.witnesses[0]) if totals.witnesses else (None, "null")
    decided = totals.complete or totals.settled
    return BacktrackResult(
        decided,
        status="sat" if totals.witnesses else "unsat" if totals.complete else "unknown",
        solution=text_node(text),
        cost=cost if goal == "minimize" else None,
        count=totals.count if goal == "count" and decided else None,
        nodes=totals.decisions,
        core_seconds=totals.seconds,
        waiting=0 if decided else saved.waiting or 1,
        question=ledger.description,
        standing=standing_of(ledger),
        running=ledger.is_running(),
    )
