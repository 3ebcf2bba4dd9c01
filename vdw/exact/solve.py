"""Decide or count the good colorings of one n."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from vdw.campaign.totals import Report
from vdw.core.coloring import centered, parse_forbidden, parse_pattern
from vdw.core.control import Control
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.exact.runner import Setup, open_runner
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader


@dataclass(frozen=True)
class Solution:
    """`count` is None unless it was asked for and is complete. `leader` is the search's, if it had one.

    Of its `total` parts, `done` are; `finished` says that those asked for are, or that there is an answer.
    """

    status: Literal["sat", "unsat", "unknown"]
    coloring: str | None
    count: int | None
    decisions: int
    core_seconds: float
    leader: Leader | None = None
    total: int = 1
    done: int = 0
    finished: bool = False


def solve(
    problem: Problem,
    n: int,
    control: Control | None = None,
    setup: Setup | None = None,
    *,
    pattern: str | None = None,
    palindrome: bool = False,
    forbid: Sequence[str] = (),
    rim: int = 0,
    count: bool = False,
    span: str | range | None = None,
) -> Solution:
    """Is there a good coloring of n cells, with the pattern at its center if one is given?

    No word of `forbid` may occur in it, unless it reaches into `rim` cells at either end. `span` limits
    the search to those of its parts.
    """
    instance = Instance(problem, n, parse_forbidden(problem, n, forbid, rim), palindrome, rim)
    pattern = "" if pattern is None else parse_pattern(problem, pattern, allow_open=True)
    question = {"kind": "solve", **instance.describe(), "start": centered(pattern, n), "count": count}
    with open_runner(question, control or Control(), setup or Setup(), span) as runner:
        report = runner.run(instance, pattern=pattern, count=count, span=span)
        found = _solution(report, report.count if count and report.complete else None)
        return replace(found, leader=runner.leader_of(n))


def _solution(report: Report, count: int | None = None) -> Solution:
    coloring, finished = next(iter(report.witnesses), None), report.finished or report.settled
    found = Solution(
        "unknown",
        coloring,
        count,
        report.decisions,
        report.seconds,
        None,
        report.total,
        report.done,
        finished,
    )
    if coloring is not None:
        return replace(found, status="sat")
    return replace(found, status="unsat") if report.complete else found


def refute(
    problem: Problem,
    n: int,
    proof: PathLike,
    control: Control | None = None,
    setup: Setup | None = None,
    *,
    pattern: str | None = None,
    palindrome: bool = False,
    forbid: Sequence[str] = (),
    rim: int = 0,
) -> Solution:
    """As `solve`, and write a DRAT proof if there is no such coloring.

    It comes from the kernel's tree, unless `setup` names an engine or several colors have length 2.
    """
    from vdw.exact.drat import follows_by_propagation, write_refutation

    setup, control = setup or Setup(), control or Control()
    if setup.engine is None and follows_by_propagation(problem):
        start = centered("" if pattern is None else parse_pattern(problem, pattern, allow_open=True), n)
        instance = Instance(problem, n, parse_forbidden(problem, n, forbid, rim), palindrome, rim)
        return _solution(write_refutation(instance, start, proof, control, setup.scheduler))
    from vdw.sat.refutation import prove

    found = prove(
        problem,
        n,
        proof,
        control,
        pattern=pattern,
        palindrome=palindrome,
        engine=setup.engine,
        scheduler=setup.scheduler,
        forbid=forbid,
        rim=rim,
    )
    ended = found.status != "unknown"
    return Solution(
        found.status,
        found.coloring,
        None,
        found.decisions,
        found.core_seconds,
        done=int(ended),
        finished=ended,
    )
