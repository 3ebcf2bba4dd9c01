"""The estimate command."""

from __future__ import annotations

import shlex
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.campaign_options import leader_option
from vdw.commands.display import duration, print_result
from vdw.commands.options import SECONDS, example, jobs_option, json_option, start_option, timeout_option
from vdw.commands.pattern_options import optional_pattern_arguments
from vdw.commands.running import finish, running
from vdw.core.errors import InputError, counted
from vdw.pattern_search.tuning import ESTIMATE_SECONDS

if TYPE_CHECKING:
    from vdw.core.problem import Problem
    from vdw.exact.sampling import Estimate
    from vdw.pattern_search.routes import RouteEstimate
    from vdw.preprocess.pattern_set import PatternSet


@click.command(epilog=example("vdw estimate -l 2^4,3,7", "vdw estimate -l 3,16 -n 238"))
@optional_pattern_arguments
@click.option("-n", type=click.IntRange(1), metavar="N", help="Estimate `vdw solve` for this many cells.")
@click.option("--palindrome", is_flag=True, help="Only colorings that equal their reflection.")
@click.option(
    "--seconds",
    type=SECONDS,
    metavar="SECONDS",
    default=ESTIMATE_SECONDS,
    show_default=True,
    help="Most time to sample.",
)
@click.option("--random-seed", "seed", type=int, metavar="N", default=0, help="Draw another sample.")
@start_option
@leader_option
@jobs_option
@timeout_option
@json_option
def estimate(
    patterns: PatternSet | None,
    span: range | None,
    problem: Problem,
    n: int | None,
    palindrome: bool,
    start: str | None,
    leader: bool,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
    **sampling: Any,
) -> None:
    """Estimate what a search will cost, by sampling.

    With -l, that of `vdw number`, or of start patterns if those are cheaper. With PATTERNS, that of their
    search.
    """
    if patterns is not None and (n is not None or palindrome or start):
        raise InputError("-n, --from and --palindrome go with -l alone, not with a pattern file")
    from vdw.exact.start import start_from

    given = None if start is None else start_from(start, problem)
    with running(jobs, timeout) as control:
        from vdw.pattern_search.estimate import estimate
        from vdw.pattern_search.routes import estimate_problem

        if patterns is not None:
            found = estimate(patterns, span, control, **sampling)
            data, lines = (
                asdict(found) | {"leader": None},
                _cost_lines(f"Searching {counted(found.patterns, 'pattern')} takes", found),
            )
        else:
            routes = estimate_problem(
                problem, n, control, palindrome=palindrome, leader=leader, start=given, **sampling
            )
            flags = " --no-leader" * (not leader) + (f" --from {shlex.quote(start)}" if start else "")
            data, lines = _routes(routes, problem, n is not None, palindrome, flags)
    print_result(data, "\n".join(lines), as_json)
    finish(data["core_seconds"] is not None)


def _cost_lines(subject: str, cost: Estimate) -> list[str]:
    if cost.core_seconds is None or cost.low is None or cost.high is None:
        return ["unknown: stopped before there were enough samples."]
    return [
        f"{subject} about {duration(cost.core_seconds)} on one core here"
        f" (95% interval: {duration(cost.low)} to {duration(cost.high)}).",
        f"About {cost.decisions:.2e} decisions, from {counted(cost.walks, 'random walk')}.",
    ]


def _routes(
    found: RouteEstimate, problem: Problem, one_n: bool, palindrome: bool, flags: str
) -> tuple[dict[str, Any], list[str]]:
    lengths = f"-l {problem.short_lengths}" + " -k 1" * (problem.colors == 1) + " --palindrome" * palindrome
    command = f"vdw solve {lengths} -n {found.n}" if one_n else f"vdw number {lengths} --ledger n.db"
    command += flags
    if found.route == "patterns":
        command = f"vdw preprocess {lengths} -o start.patterns && vdw search start.patterns --ledger n.db"
    what = f"{'the palindromes' if palindrome else 'all colorings'} of {counted(found.n, 'cell')}"
    what += " and those of the other parity" * (palindrome and not one_n)
    lines = _cost_lines(f"{problem}: to rule out {what} takes", found.cost)
    if found.cost.core_seconds is not None:
        lines.append(
            "If there is a good one, the search ends sooner."
            if one_n
            else f"The longest coloring comes from {found.source}. With a longer one, the cost will differ."
        )
        lines += [f"Leader: {found.leader}"] if found.leader else []
        if found.by_patterns and found.by_patterns.core_seconds is not None:
            lines += _cost_lines("By start patterns it takes", found.by_patterns)
            lines.append(
                f"The cheaper route is {'start patterns' if found.route == 'patterns' else 'vdw number'}."
            )
        lines.append(f"Run: {command}")
    by_patterns = found.by_patterns and {
        each.name: getattr(found.by_patterns, each.name) for each in fields(found.cost)
    }
    route = "solve" if one_n else found.route
    return asdict(found.cost) | {
        "n": found.n,
        "source": found.source,
        "route": route,
        "command": command,
        "by_patterns": by_patterns,
        "leader": found.leader and asdict(found.leader),
    }, lines
