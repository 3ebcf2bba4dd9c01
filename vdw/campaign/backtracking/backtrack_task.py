"""A user's tree as the task of a campaign. A job is a node, and its hint is the least cost known."""

import math
import time
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, Protocol

from vdw.campaign.backtracking.nodes import node_text, text_node
from vdw.campaign.backtracking.transport import Parcel, users_code
from vdw.campaign.totals import cost_and_text, with_cost
from vdw.campaign.work import Advisor, Job, Outcome, descend
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed, InputError, excerpt


class Tree(Protocol):
    """To minimize, it also needs `cost(solution)`, and may have `lower_bound(node)`."""

    def root(self) -> Any: ...

    def children(self, node: Any, /) -> Iterable[Any]: ...

    def is_solution(self, node: Any, /) -> object: ...


class BacktrackTask:
    """A witness is a solution with its cost, which is 0 unless the goal is to minimize."""

    def __init__(self, parcel: Parcel, question: Mapping[str, Any]) -> None:
        self._parcel, self._question, self._goal = parcel, question, question["goal"]
        # The jobs of a batch all carry the hint from before it, so a worker remembers its own best.
        self._best: str | None = None

    def describe(self) -> Mapping[str, Any]:
        return self._question

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        start, bound = time.perf_counter(), job.hints
        # A solution that prunes is handed in again, since the outcome that first held it may be lost.
        if self._best and (bound is None or cost_and_text(self._best)[0] < bound):
            bound = cost_and_text(self._best)[0]
        else:
            self._best = None
        with users_code():
            visits = _Visits(self._parcel.tree, self._goal, bound, stop.within(None))
            waiting = descend(text_node(job.state), visits.visit, seconds, visits.stop)
        witness = visits.witness or self._best
        if self._goal == "minimize":
            self._best = witness
        return Outcome(
            remaining=tuple(map(node_text, waiting)),
            count=visits.count,
            decisions=visits.nodes,
            seconds=time.perf_counter() - start,
            witnesses=(witness,) if witness else (),
        )

    def check(self, job: Job, outcome: Outcome) -> None:
        for cost, text in map(cost_and_text, outcome.witnesses):
            with users_code():
                tree, node = self._parcel.tree, text_node(text)
                holds = tree.is_solution(node) and (self._goal != "minimize" or tree.cost(node) == cost)
            if not holds:
                raise CheckFailed(
                    f"the solution {excerpt(text)} does not hold when it is tested again: "
                    "is_solution and cost must depend on the node alone"
                )

    def settles(self, outcome: Outcome) -> bool:
        return self._goal == "find" and bool(outcome.witnesses)


class _Visits:
    """The visits of one run. Only solutions that cost less than `bound` are of interest."""

    def __init__(self, tree: Any, goal: str, bound: float | None, stop: Stop) -> None:
        self._tree, self._goal, self._bound, self.stop = tree, goal, bound, stop
        self._lower_bound = getattr(tree, "lower_bound", None)
        self.nodes = self.count = 0
        self.witness: str | None = None

    def visit(self, node: Any) -> list[Any]:
        self.nodes += 1
        if self._bound is not None and self._lower_bound and self._lower_bound(node) >= self._bound:
            return []
        if self._tree.is_solution(node):
            if self._goal == "minimize":
                self._offer(node)
            else:
                self.witness = self.witness or with_cost(0, node_text(node))
                if self._goal == "find":
                    self.stop.request()
                    return []
                self.count += 1
        return list(self._tree.children(node))

    def _offer(self, solution: Any) -> None:
        cost = self._tree.cost(solution)
        if not (isinstance(cost, int | Integral) or (isinstance(cost, float) and math.isfinite(cost))):
            raise InputError(f"a cost is an int or a finite float, not {excerpt(repr(cost))}")
        if self._lower_bound and (least := self._lower_bound(solution)) > cost:
            raise InputError(f"lower_bound gives {least} for a solution that costs only {cost}")
        if self._bound is None or cost < self._bound:
            self._bound = float(cost) if isinstance(cost, float) else int(cost)
            self.witness = with_cost(self._bound, node_text(solution))


class SharedBound(Advisor):
    """Tells each job the least cost of a solution that is on record."""

    def __init__(self, witnesses: Iterable[str]) -> None:
        self.cost = min((cost_and_text(witness)[0] for witness in witnesses), default=None)

    def observe(self, job: Job, outcome: Outcome) -> bool:
        for cost, _ in map(cost_and_text, outcome.witnesses):
            self.cost = cost if self.cost is None else min(self.cost, cost)
        return False

    def hints(self, job: Job) -> float | None:
        return self.cost
