"""The kinds of ledger, and what `status`, `merge`, `certify` and `export` can do with each.

The plans are imported on first use: they load the kernels, which `status` does without.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from vdw.campaign.backtracking import result as backtracking
from vdw.campaign.ledger.reading import LedgerReader
from vdw.campaign.ledger.writing import Ledger
from vdw.check.claims import Goal
from vdw.core.control import Control
from vdw.core.files import PathLike
from vdw.exact import overview as exact
from vdw.pattern_search import stored as search
from vdw.pattern_search.verdict import Verdict
from vdw.verdicts.certifying import goals
from vdw.verdicts.certifying.plan import Plan

Result: TypeAlias = Verdict | exact.Overview | backtracking.BacktrackResult


@dataclass(frozen=True)
class Checking:
    """`claim` is what the search has found, in the checker's words. `plan` may get a moved pattern file."""

    claim: Callable[[LedgerReader], str | None]
    plan: Callable[[Ledger, Control, PathLike | None], Plan]


@dataclass(frozen=True)
class Kind:
    """`result` is what `status` and `merge` give. Without `checking`, `certify` refuses the ledger.

    A ledger that `has_patterns` is about a pattern file, and may rest on the lemma of another ledger.
    """

    result: Callable[[LedgerReader], Result]
    checking: Checking | None = None
    exports: bool = False
    has_patterns: bool = False


def _by_trees(goal_of: Callable[[exact.Overview], Goal]) -> Checking:
    def plan(ledger: Ledger, control: Control, _: PathLike | None) -> Plan:
        from vdw.verdicts.certifying.exact_plan import exact_plan

        return exact_plan(ledger, control, goal_of)

    return Checking(lambda ledger: exact.result_in(ledger).claim, plan)


def _by_patterns() -> Checking:
    def plan(ledger: Ledger, control: Control, patterns: PathLike | None) -> Plan:
        from vdw.verdicts.certifying.search_plan import search_plan

        return search_plan(ledger, control, patterns)

    return Checking(lambda ledger: search.result_in(ledger).claim, plan)


KINDS = {
    "number": Kind(exact.overview_of, _by_trees(goals.of_number), exports=True),
    "solve": Kind(exact.overview_of, _by_trees(goals.of_solve), exports=True),
    "unavoidable": Kind(exact.overview_of, _by_trees(goals.of_unavoidable)),
    search.KIND: Kind(search.verdict_of, _by_patterns(), has_patterns=True),
    backtracking.KIND: Kind(backtracking.result_of),
}
#: Of any other ledger, such as that of `sat`, only the progress of its campaigns is shown.
_OTHER = Kind(exact.overview_of)


def kind_of(ledger: LedgerReader) -> Kind:
    return KINDS.get(ledger.kind, _OTHER)
