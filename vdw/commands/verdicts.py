"""What a ledger has proved, as lines and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

import click

from vdw.check.theorem import unavoidability
from vdw.commands.display import duration, note, print_result
from vdw.commands.running import finish, save
from vdw.core.control import roughly
from vdw.core.errors import Exit, InputError, counted
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.campaign.ledger.standing import Standing
    from vdw.exact.overview import Overview
    from vdw.pattern_search.verdict import Verdict
    from vdw.verdicts.kinds import Result

_GAPS_SHOWN = 12


def conclude(verdict: Verdict, as_json: bool, output: str | None = None) -> NoReturn:
    """The end of a command that searched: its range is either finished or not."""
    present(verdict, as_json, output)
    finish(verdict.finished)


def present(found: Result, as_json: bool, output: str | None = None) -> None:
    """Save the coloring and print. Exits with 1 if the result is withdrawn."""
    from vdw.campaign.backtracking.result import BacktrackResult
    from vdw.colorings.formats.certificate import write_certificate
    from vdw.commands.backtrack_status import backtrack_data, backtrack_lines
    from vdw.pattern_search.verdict import Verdict

    if isinstance(found, BacktrackResult):
        if output:
            raise InputError("a ledger of vdw.backtrack holds no coloring to save; --json has its solution")
        lines = [*backtrack_lines(found), *_standing_lines(found.standing, decided=False)]
        print_result(backtrack_data(found) | _standing_data(found.standing), "\n".join(lines), as_json)
        return
    if isinstance(found, Verdict):
        data, lines = verdict_data(found), list(verdict_lines(found))
    else:
        data, lines = _overview_data(found), list(_overview_lines(found))
    if (
        output
        and found.coloring
        and not save(write_certificate, output, Problem(data["lengths"]), found.coloring)
    ):
        lines.append(found.coloring)
    print_result(data, "\n".join(lines), as_json)
    if output and not found.coloring:
        note(f"no coloring was found, so {output} was not written")
    if found.standing.withdrawn:
        click.get_current_context().exit(Exit.CHECK_FAILED)


def _gaps_data(missing: Sequence[range], standing: Standing) -> dict[str, Any]:
    """`missing` is what to run next: ranges of the search, or once that is done, of the check."""
    searched, checked = ([[gap.start, gap.stop] for gap in gaps] for gaps in (missing, standing.unchecked))
    return {"missing": searched or checked, "unchecked": checked}


def _gaps_lines(what: str, gaps: Sequence[range]) -> Iterator[str]:
    if gaps:
        shown = " ".join(f"{gap.start}:{gap.stop}" for gap in gaps[:_GAPS_SHOWN])
        more = f" and {len(gaps) - _GAPS_SHOWN:,} more, which --json lists" * (len(gaps) > _GAPS_SHOWN)
        yield f"missing from the {what}: {shown}{more}"


def _left_lines(core_seconds: float | None, seconds: float | None) -> Iterator[str]:
    if core_seconds:
        wall = f", {roughly(seconds)} at the last pace" if seconds else ""
        yield f"time left for this ledger's ranges: about {roughly(core_seconds)} of core time{wall}"


def _standing_data(standing: Standing) -> dict[str, Any]:
    origins = {"search": standing.provenance, "certify": standing.checked_by}
    provenance = [{"work": work} | vars(origin) for work, some in origins.items() for origin in some]
    claim = standing.theorem and standing.theorem.claim
    return {
        "certified": standing.certified,
        "claim": claim,
        "withdrawn": standing.withdrawn,
        "provenance": provenance,
    }


def _standing_lines(standing: Standing, decided: bool) -> Iterator[str]:
    if standing.withdrawn:
        yield f"WITHDRAWN after a failed {standing.withdrawn}"
    elif standing.theorem:
        yield "certified: yes"
        yield f"claim: {standing.theorem.claim}"
    elif standing.checked:
        yield f"certified: not yet; parts checked: {standing.checked:,}"
    elif decided:
        yield "certified: not yet; vdw certify checks a ledger"
    yield from _gaps_lines("check", standing.unchecked)
    yield from (f"searched by {origin}" for origin in standing.provenance)
    yield from (f"checked by {origin}" for origin in standing.checked_by)


def _overview_data(found: Overview) -> dict[str, Any]:
    campaigns = [
        {
            "name": each.name,
            "finished": each.totals.settled or each.totals.complete,
            "total": each.totals.total,
            "done": each.totals.done,
            "waiting": each.waiting,
            "decisions": each.totals.decisions,
            "core_seconds": each.totals.seconds,
        }
        for each in found.campaigns
    ]
    progress: dict[str, Any] = {
        "total": len(campaigns),
        "done": sum(bool(each["finished"]) for each in campaigns),
    }
    results = {
        name: getattr(found, name)
        for name in ("longest", "value", "pair", "n0", "status", "count", "running")
    }
    about = {"kind": found.question["kind"], "lengths": found.question.get("lengths"), "campaigns": campaigns}
    results |= {"coloring": found.coloring or None, "from": found.start}
    progress |= {name: getattr(found.under_way, name, None) for name in ("core_seconds_left", "seconds_left")}
    return (
        progress
        | results
        | about
        | _gaps_data(found.missing, found.standing)
        | _standing_data(found.standing)
    )


def _overview_lines(found: Overview) -> Iterator[str]:
    question = found.question
    problem = Problem(question["lengths"]) if "lengths" in question else None
    if found.value is not None:
        yield f"{problem} = {found.value}"
    elif found.pair is not None:
        yield f"The palindromic pair of {problem} is {found.pair}"
    elif found.n0 is not None:
        yield _unavoidable(problem, found.n0, question["pattern"])
    elif found.decided and "pattern" in question:
        yield f"{problem}: {question['pattern']} is avoidable, since a longest good coloring does without it"
    elif found.status is not None:
        count = "" if found.count is None else f", count {found.count}"
        yield f"{problem}, {counted(question['n'], 'cell')}: {found.status}{count}"
    state = "" if found.decided or found.standing.withdrawn else ", which gives its result when run again"
    yield f"ledger of vdw {question['kind']}{', running' if found.running else state}"
    if found.longest:
        yield f"longest coloring: {found.longest}" + (f"; started from {found.start}" if found.start else "")
    for each in _overview_data(found)["campaigns"]:
        parts = f"{each['done']:,} of {counted(each['total'], 'part')} done"
        waiting = f"unfinished, {parts}, {counted(each['waiting'], 'job')} waiting"
        state = "finished" if each["finished"] else waiting
        decisions = counted(each["decisions"], "decision")
        yield f"{each['name']}: {state}, {decisions}, {duration(each['core_seconds'])}"
    if found.under_way:
        yield from _gaps_lines("search", found.missing)
        yield from _left_lines(found.under_way.core_seconds_left, found.under_way.seconds_left)
    yield from _standing_lines(found.standing, found.decided)


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    cover = verdict.cover
    fields = {name: value for name, value in vars(verdict).items() if name not in ("cover", "standing")}
    about = {"lengths": cover.problem.lengths, "covers_from": cover.covers_from, "avoided": cover.avoided}
    gaps = _gaps_data(verdict.missing, verdict.standing)
    return {"longest": verdict.longest} | fields | about | gaps | _standing_data(verdict.standing)


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    yield _headline(verdict)
    state = ", running" if verdict.running else ""
    yield f"patterns: {verdict.done:,} of {verdict.total:,} done{state}"
    yield f"good windows: {verdict.count:,}; longest coloring: {verdict.longest or 'none'}"
    yield f"cost: {counted(verdict.decisions, 'decision')}, {duration(verdict.core_seconds)} of core time"
    yield from _gaps_lines("search", verdict.missing)
    yield from _left_lines(verdict.core_seconds_left, verdict.seconds_left)
    yield from _grounds(verdict)
    yield from (f"lost: {failure}" for failure in verdict.failures)
    if verdict.withheld and not verdict.standing.withdrawn:
        yield f"no value is stated: {verdict.withheld}"
    yield from _standing_lines(verdict.standing, verdict.done == verdict.total)


def _headline(verdict: Verdict) -> str:
    name, avoided = verdict.cover.problem, verdict.cover.avoided
    if verdict.value is not None:
        return f"{name} = {verdict.value}"
    if verdict.n0 is not None:
        return _unavoidable(name, verdict.n0, avoided)
    if verdict.upper_bound is not None:
        return f"{verdict.longest} < {name} <= {verdict.upper_bound}"
    bound = f"{name} > {verdict.longest}" if verdict.longest else f"{name}: no bound"
    if verdict.conditional_value is not None:
        return f"{bound}; {name} = {verdict.conditional_value} if the assumption below holds"
    return bound if verdict.done == verdict.total else f"{bound} so far"


def _unavoidable(problem: Problem | None, n0: int, pattern: str | None) -> str:
    return f"{problem}: {unavoidability(n0, pattern or '')}"


def _grounds(verdict: Verdict) -> Iterator[str]:
    from vdw.commands.preprocess import claims

    yield from () if verdict.withheld else claims(verdict.cover)
    for assumption in verdict.assumptions:
        yield f"ASSUMED: {assumption}"
    if verdict.upper_bound is not None and verdict.value is None:
        yield f"not exact: that needs a coloring of {verdict.upper_bound - 1} cells, or a smaller window"
