"""The exact commands: solve, number and unavoidable."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Literal

import click

from vdw.commands.campaign_options import leader_option, ledger_option, scheduler_option
from vdw.commands.display import print_result
from vdw.commands.options import (
    Callback,
    example,
    forbid_options,
    jobs_option,
    json_option,
    output_option,
    problem_options,
    start_option,
    timeout_option,
)
from vdw.commands.paths import OUTPUT_FILE
from vdw.commands.running import finish, running, save
from vdw.core.errors import InputError, counted
from vdw.core.outputs import write_text
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.exact.number import Number
    from vdw.exact.solve import Solution

_span_argument = click.argument("span", metavar="[A:B]", required=False)


def _exact_options(command: Callback) -> Callback:
    """Of these, --ledger, --scheduler and --engine are the fields of a Setup."""
    engine = click.option("--engine", metavar="NAME", help="Ask this PySAT solver instead of vdw's own.")
    output = output_option("Save the coloring as a certificate.")
    for option in (
        json_option,
        timeout_option,
        jobs_option,
        engine,
        scheduler_option,
        ledger_option,
        output,
    ):
        command = option(command)
    return command


def _save(output: str | None, problem: Problem, coloring: str | None) -> None:
    if output and coloring:
        from vdw.colorings.formats.certificate import write_certificate

        save(write_certificate, output, problem, coloring)


@click.command(epilog=example("vdw solve -l 3,12 -n 135", "vdw solve -l 5 -n 177 --count"))
@problem_options
@_span_argument
@click.option("-n", type=click.IntRange(1), metavar="N", required=True, help="Number of cells.")
@click.option("--pattern", metavar="P", help="Fix these cells at the center; a dot stays open.")
@click.option("--palindrome", is_flag=True, help="Only colorings that equal their reflection.")
@forbid_options
@click.option("--count", is_flag=True, help="Count all good colorings.")
@click.option(
    "--proof", type=OUTPUT_FILE, metavar="FILE", help="Write a DRAT refutation of `vdw cnf`'s formula."
)
@leader_option
@_exact_options
def solve(
    problem: Problem,
    n: int,
    span: str | None,
    pattern: str | None,
    palindrome: bool,
    forbid: tuple[str, ...],
    rim: int,
    count: bool,
    proof: str | None,
    output: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
    **setup: Any,
) -> None:
    """Decide or count the good colorings of n cells.

    A:B limits the run to those parts of the search, for `vdw merge`. 0:0 only counts the parts.
    """
    if proof and (count or setup["ledger"] or span):
        raise InputError("--proof goes with neither --count, --ledger nor a range")
    with running(jobs, timeout) as control:
        from vdw.exact import solve as exact
        from vdw.exact.runner import Setup

        asked: dict[str, Any] = {"pattern": pattern, "palindrome": palindrome, "forbid": forbid, "rim": rim}
        if proof:
            found = exact.refute(problem, n, proof, control, Setup(**setup), **asked)
        else:
            found = exact.solve(problem, n, control, Setup(**setup), count=count, span=span, **asked)
    kind = f"good {'palindrome' if palindrome else 'coloring'} of {counted(n, 'cell')} for {problem}"
    kind += f" with {pattern} at the center" if pattern else ""
    kind += f" without {' or '.join(forbid)} in the central {counted(n - 2 * rim, 'cell')}" if forbid else ""
    data = {"lengths": problem.lengths, "n": n, **asdict(found)}
    _save(output, problem, found.coloring)
    print_result(
        data, "\n".join([_describe_solution(found, kind, count), *_parts_lines(found, span)]), as_json
    )
    finish(found.finished)


def _parts_lines(found: "Solution | Number", span: str | None) -> list[str]:
    return [f"Parts: {found.done:,} of {found.total:,} done"] if span and found.total else []


def _describe_solution(found: "Solution", kind: str, counting: bool) -> str:
    cause = "the other parts decide" if found.finished else "stopped before it was decided"
    lines = {
        "sat": [f"sat: here is a {kind}.", found.coloring or ""],
        "unsat": [f"unsat: there is no {kind}."],
        "unknown": [f"unknown: {cause} whether there is a {kind}."],
    }[found.status]
    if counting:
        lines.append("Count: not finished." if found.count is None else f"Count: {found.count}")
    lines += [f"Leader: {found.leader}"] if found.leader else []
    return "\n".join([*lines, f"Decisions: {found.decisions:,}"])


@click.command(
    epilog=example(
        "vdw number -l 3,12 --ledger w3-12.db",
        "vdw number -k 3 -l 3 --list classes",
        "vdw number -l 3,9 --palindrome",
    )
)
@problem_options
@_span_argument
@start_option
@click.option(
    "--list",
    "extremes",
    type=click.Choice(["all", "classes"]),
    help="List the longest good colorings: all, or one of each class under reflection and renaming.",
)
@click.option("--list-to", type=OUTPUT_FILE, metavar="FILE", help="Save that list, one coloring a line.")
@click.option("--palindrome", is_flag=True, help="Compute the palindromic pair (p, q) instead.")
@leader_option
@_exact_options
def number(
    problem: Problem,
    palindrome: bool,
    extremes: Literal["all", "classes"] | None,
    list_to: str | None,
    start: str | None,
    span: str | None,
    output: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
    **setup: Any,
) -> None:
    """Compute the exact number.

    With --from, A:B limits the run to those parts of the refutation, for `vdw merge`. The palindromic pair
    (p, q) says that every n <= p has a good palindrome, and no n >= q.
    """
    if list_to and not extremes:
        raise InputError("--list-to needs --list")
    from vdw.exact.start import start_from

    given = None if start is None else start_from(start, problem)
    with running(jobs, timeout) as control:
        from vdw.exact import number as exact
        from vdw.exact.runner import Setup

        asked: dict[str, Any] = {"extremes": extremes, "palindrome": palindrome, "start": given, "span": span}
        found = exact.number(problem, control, Setup(**setup), **asked)
    lines = _describe_pair(found, problem) if palindrome else _describe_number(found, problem, extremes)
    lines += [f"Started from {given.source}: {counted(len(given.coloring), 'cell')}."] if given else []
    _save(output, problem, found.coloring)
    if found.colorings is not None:
        save(write_text, list_to, "".join(f"{coloring}\n" for coloring in found.colorings))
    data = {
        "lengths": problem.lengths,
        "n": len(found.coloring),
        "from": given and given.source,
        **vars(found),
    }
    data["leader"] = found.leader and asdict(found.leader)
    print_result(data, "\n".join([*lines, *_parts_lines(found, span)]), as_json)
    finish(found.finished)


def _describe_pair(found: "Number", problem: Problem) -> list[str]:
    from vdw.tables.known import lookup_pair

    lines = [f"The palindromic pair of {problem} is {found.pair or 'unknown: stopped before it was decided'}"]
    for word in sorted(filter(None, found.palindromes or ()), key=len):
        lines += [f"A good palindrome of {counted(len(word), 'cell')}:", word]
    published = lookup_pair(problem)
    return [*lines, f"Published: {published or f'the table we ship has no pair for {problem}'}."]


def _describe_number(found: "Number", problem: Problem, extremes: str | None) -> list[str]:
    from vdw.tables.known import beside_record

    n = len(found.coloring)
    cause = "the other parts decide the rest" if found.finished else "stopped before the exact value"
    lines = [f"{problem} = {found.value}" if found.value else f"{problem} > {n} ({cause})"]
    if found.colorings is None:
        lines += [f"A good coloring of {counted(n, 'cell')}:", found.coloring]
        lines += ["Stopped before all the longest colorings were found."] if extremes else []
    else:
        classes, total = (
            counted(found.classes or 0, "class", "classes"),
            counted(found.count or 0, "coloring"),
        )
        lines += [
            f"{classes} of good colorings of {counted(n, 'cell')}, or {total} with all images:",
            *found.colorings,
        ]
    return [*lines, beside_record(problem, n)]


@click.command(epilog=example("vdw unavoidable -l 5 0000", "vdw unavoidable -l 5 000 --ledger lemma.db"))
@problem_options
@click.argument("pattern")
@_exact_options
def unavoidable(
    problem: Problem,
    pattern: str,
    output: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
    **setup: Any,
) -> None:
    """Find the n from which a pattern must occur.

    Every good coloring of n0 or more cells holds PATTERN, perhaps reversed or with colors of equal
    length renamed.
    """
    with running(jobs, timeout) as control:
        from vdw.exact import unavoidable as exact
        from vdw.exact.runner import Setup

        found = exact.unavoidable(problem, pattern, control, Setup(**setup))
    n = len(found.coloring)
    if found.n0 is not None:
        verdict = f"n0 = {found.n0}: every good coloring of that many cells holds {found.pattern}."
    elif found.decided:
        verdict = f"{found.pattern} is avoidable: a longest good coloring of {problem} does without it."
    else:
        verdict = f"unknown: stopped, with n0 > {n} if there is one."
    data = {"lengths": problem.lengths, "n": n, **vars(found)}
    del data["problem"]
    _save(output, problem, found.coloring)
    print_result(
        data, f"{verdict}\nA good coloring of {counted(n, 'cell')} that avoids it:\n{found.coloring}", as_json
    )
    finish(found.decided)
