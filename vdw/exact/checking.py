"""The tree checker, with the search's hints, as the task of a campaign. An outcome's count is its receipt."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from vdw.campaign.ledger.standing import CHECK_FORMAT
from vdw.campaign.work import Job, Outcome
from vdw.check import job as steps
from vdw.check import tree
from vdw.check.coloring import require_good
from vdw.core.control import Stop, Stopped
from vdw.jit.clock import core_time
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.hints import Outgrown, SearchHints, instance_of, state_of
from vdw.solver.parts import split_largest


@dataclass(frozen=True)
class CheckTask:
    """The jobs of the roots from `starts[i]` on are like `models[i]`, but for their state.

    `digest` tells one list of roots from another. A witness is a counterexample, and ends the campaign.
    """

    models: tuple[steps.Job, ...]
    starts: tuple[int, ...] = (0,)
    digest: str = ""

    def describe(self) -> Mapping[str, Any]:
        return {"kind": "certify", "format": CHECK_FORMAT, "roots": self.digest}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        start, late = core_time(), stop.within(seconds)
        stack = [from_state(self.models[bisect_right(self.starts, job.root) - 1], job.state)]
        receipts, decisions, witnesses = 0, 0, []
        try:
            while stack and not stop:
                receipt, parts, made = _step(stack[-1], stop)
                stack[-1:] = reversed(parts)
                receipts, decisions = receipts + receipt, decisions + made
                if late:
                    break
        except Stopped:
            pass
        except tree.Counterexample as found:
            witnesses.append(found.coloring)
        remaining = tuple(map(to_state, stack))
        return Outcome(remaining, receipts, decisions, core_time() - start, tuple(witnesses))

    def check(self, job: Job, outcome: Outcome) -> None:
        for coloring in outcome.witnesses:
            require_good(self.models[0].question.problem, coloring)

    def settles(self, outcome: Outcome) -> bool:
        return bool(outcome.witnesses)


def to_state(job: steps.Job) -> str:
    places = f" {leader.place} {leader.slack}" if (leader := job.question.leader) else ""
    return f"{'-' if job.limit is None else job.limit} {job.weight} {job.cells}{places}"


def from_state(model: steps.Job, state: str) -> steps.Job:
    limit, weight, cells, *places = state.split(" ")
    question = model.question
    if question.leader:
        place, slack = map(int, places)
        question = replace(question, n=len(cells), leader=replace(question.leader, place=place, slack=slack))
    return steps.Job(question, cells, None if limit == "-" else int(limit), model.banned, int(weight))


def as_searched(job: steps.Job, task: Mapping[str, Any]) -> steps.Step:
    """A refutation is checked with the symmetry that the search's `task` has used."""
    if job == steps.refutation(job.question.problem, job.question.n):
        if task.get("leader"):
            return steps.with_leader(job, **task["leader"])
        if task.get("sparse_half"):
            return steps.with_sparse_half(job)
    return steps.Step(0, [job])


def _step(job: steps.Job, stop: Stop) -> tuple[int, list[steps.Job], int]:
    hints = SearchHints(stop)
    try:
        return *tree.step(job, hints), hints.decisions
    except Outgrown as piece:
        split = steps.halved(job) if piece.too_narrow else tree.step(job, SearchHints(stop, must_split=True))
        return *split, hints.decisions


def parts_of(job: steps.Job, stop: Stop) -> tuple[int, list[str]]:
    """The receipt for splitting a job by the checker's steps, and its parts' states. Raises Stopped."""
    receipts = []

    def size(state: str) -> float:
        part = from_state(job, state)
        decisions = estimate_decisions(
            instance_of(part.question), state_of(part.question, part.cells), stop=stop
        )
        if stop:
            raise Stopped
        return decisions

    def split(state: str) -> list[str]:
        receipt, parts = tree.step(from_state(job, state), SearchHints(stop, must_split=True))
        receipts.append(receipt if parts else 0)
        return list(map(to_state, parts))

    states = split_largest([to_state(job)], size, split, least=1).states
    return sum(receipts), states
