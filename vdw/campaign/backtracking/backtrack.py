"""`backtrack`: the task, the workers and the ledger put together."""

import copy
from dataclasses import replace
from typing import Any, Literal

from vdw.campaign.backtracking.backtrack_task import BacktrackTask, SharedBound, Tree
from vdw.campaign.backtracking.identity import Identity
from vdw.campaign.backtracking.nodes import node_text
from vdw.campaign.backtracking.result import KIND, BacktrackResult, result_of
from vdw.campaign.backtracking.transport import Parcel, TreeFailed
from vdw.campaign.ledger.writing import Ledger, open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Advisor, Campaign
from vdw.campaign.workers.opening import open_workers
from vdw.core.control import Control, Progress
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike

STATE_FORMAT = 1
_CODE_NOTE = "code"
_METHODS = ("root", "children", "is_solution")
_METHODS_FOR = {"find": _METHODS, "count": _METHODS, "minimize": (*_METHODS, "cost")}


def backtrack(
    tree: Tree,
    goal: Literal["find", "count", "minimize"] = "find",
    control: Control | None = None,
    *,
    ledger: PathLike | None = None,
    scheduler: str | None = None,
    same_tree: bool = False,
) -> BacktrackResult:
    """Search below `tree.root()`, through `tree.children(node)`, for nodes where `tree.is_solution(node)`.

    "minimize" finds one of the least `tree.cost(node)`, and skips a node whose `tree.lower_bound(node)`, if
    there is such a method, is no less than a cost that any worker has found. The search runs in
    `control.jobs` processes, in this one if that is 1, or on the Dask `scheduler`. A `ledger` resumes.
    `same_tree` vouches that an edit of the code since then leaves the work in the ledger valid.
    """
    control = control or Control()
    _require_methods(tree, goal)
    question: dict[str, Any] = {
        "kind": KIND,
        "format": STATE_FORMAT,
        "goal": goal,
        "tree": type(tree).__name__,
    }
    identity = None if ledger is None else Identity(tree)
    question["parameters"] = identity and identity.parameters
    processes = scheduler is not None or control.jobs > 1
    # What the methods cache on the object must not pass for a parameter at the next call.
    parcel = Parcel(copy.copy(tree), travels=processes)
    root = node_text(copy.copy(tree).root())
    try:
        with open_ledger(ledger, question) as opened:
            if identity:
                _require_code(opened, identity.code, same_tree)
            advisor = Advisor()
            if goal == "minimize":
                advisor = SharedBound(opened.status().totals.witnesses if opened.names() else ())
            campaign = Campaign(BacktrackTask(parcel, question), 1, lambda _: root, keep=1, advisor=advisor)
            with open_workers(control, scheduler, processes=processes) as workers:
                run_campaign(campaign, _in_own_words(control, advisor), ledger=opened, workers=workers)
            return replace(result_of(opened), running=False)
    except TreeFailed as failure:
        error = failure.original()
    raise error


def _require_methods(tree: Any, goal: str) -> None:
    if goal not in _METHODS_FOR:
        raise InputError(f"the goal is 'find', 'count' or 'minimize', not {excerpt(str(goal))}")
    if isinstance(tree, type):
        raise InputError(f"backtrack takes an object, such as {tree.__name__}(...), and not the class")
    for name in _METHODS_FOR[goal]:
        if not callable(getattr(tree, name, None)):
            raise InputError(f"{type(tree).__name__} needs a method {name} for the goal '{goal}'")


def _require_code(ledger: Ledger, code: str, same_tree: bool) -> None:
    if ledger.note(_CODE_NOTE) == code:
        return
    if not same_tree and result_of(ledger).nodes:
        raise InputError(
            f"the code of {ledger.description['tree']}, or Python's version, has changed since the ledger "
            f"{ledger.path} was written: start a new one, or pass same_tree=True if its work still holds"
        )
    ledger.set_note(_CODE_NOTE, code)


def _in_own_words(control: Control, advisor: Advisor) -> Control:
    """The loop speaks of decisions and colorings."""

    def report(progress: Progress) -> None:
        figures = dict(progress.figures)
        figures.pop("longest", None)
        figures = {"nodes": figures.pop("decisions")} | figures
        if isinstance(advisor, SharedBound) and advisor.cost is not None:
            figures["cost"] = advisor.cost
        control.report(replace(progress, figures=figures))

    return replace(control, report=report)
