"""The commands search, status, merge and audit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NoReturn

import click

from vdw.commands.campaign_options import ledger_option, scheduler_option
from vdw.commands.display import duration, print_result
from vdw.commands.options import example, jobs_option, json_option, output_option, timeout_option
from vdw.commands.paths import INPUT_FILE, FileRole
from vdw.commands.pattern_options import lemma_option, pattern_arguments
from vdw.commands.running import finish, running, save
from vdw.errors import Exit

if TYPE_CHECKING:
    from vdw.preprocess.pattern_set import PatternSet
    from vdw.search.overview import Overview
    from vdw.search.verdict import Verdict

_coloring_option = output_option("Save the longest coloring here.")


@click.command(
    epilog=example(
        "vdw search w25.patterns --ledger w25.ledger", "vdw search w26.patterns 0:1000 --ledger a.ledger"
    )
)
@pattern_arguments
@ledger_option()
@lemma_option
@_coloring_option
@scheduler_option
@jobs_option
@timeout_option
@json_option
def search(
    patterns: PatternSet,
    span: range,
    ledger: str | None,
    lemma: str | None,
    output: str | None,
    scheduler: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Exhaust start patterns A to B-1.

    Lists the good windows around each pattern, and extends them as far as they go. The number is exact
    once all patterns of a pattern file are done.
    """
    with running(jobs, timeout) as control:
        from vdw.campaign.hiring import open_workers
        from vdw.search.run import search

        with open_workers(control, scheduler) as workers:
            verdict = search(patterns, control, span=span, ledger=ledger, workers=workers, lemma=lemma)
    conclude(verdict, as_json, output)


@click.command(epilog=example("vdw status w26.ledger"))
@click.argument("ledger", type=INPUT_FILE)
@lemma_option
@_coloring_option
@json_option
def status(ledger: str, lemma: str | None, output: str | None, as_json: bool) -> None:
    """Show how far a search is, and what it has proved.

    Works also while the search runs.
    """
    from vdw.search.ledgers import KIND, status
    from vdw.search.overview import overview

    found = overview(ledger)
    if found.question["kind"] == KIND or lemma or output:
        _present(status(ledger, lemma), as_json, output)
    else:
        _present_overview(found, as_json)


@click.command(epilog=example("vdw merge part-*.ledger -o w26.ledger"))
@click.argument("ledgers", metavar="LEDGER...", type=INPUT_FILE, nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    type=FileRole("ledger", joins="ledgers"),
    metavar="FILE",
    required=True,
    help="The joined ledger. One that is there already is joined in.",
)
@lemma_option
@json_option
def merge(ledgers: tuple[str, ...], output: str, lemma: str | None, as_json: bool) -> None:
    """Join the ledgers of ranges that were run apart."""
    from vdw.search.ledgers import merge

    _present(merge(ledgers, output, lemma), as_json)


@click.command(epilog=example("vdw audit w26.ledger --samples 100"))
@click.argument("ledger", type=INPUT_FILE)
@click.option(
    "--samples", type=click.IntRange(1), default=20, show_default=True, metavar="N", help="Patterns to redo."
)
@click.option("--random-seed", type=int, metavar="N", help="Draw the sample of an earlier audit again.")
@click.option("--engine", metavar="NAME", help="Redo the sample with this PySAT solver instead.")
@click.option("--patterns", type=INPUT_FILE, metavar="FILE", help="The pattern file, if it has moved.")
@lemma_option
@scheduler_option
@jobs_option
@timeout_option
@json_option
def audit(ledger: str, jobs: int | None, timeout: float | None, as_json: bool, **choices: Any) -> None:
    """Redo a random sample of a ledger, and compare.

    The sample is searched under another branching rule. Exits with 1 if a count differs.
    """
    with running(jobs, timeout) as control:
        from vdw.search.audit import audit

        result = audit(ledger, control, **choices)
    names = ("random_seed", "sampled", "checked", "mismatches")
    outcome = "FAILED" if result.mismatches else "no mismatch"
    summary = (
        f"audit: {outcome}; redid {len(result.checked):,} of {len(result.sampled):,} sampled patterns "
        f"(random seed {result.random_seed})"
    )
    lines = [summary, *result.mismatches] if result.mismatches else [*_lines(result.verdict), summary]
    data = _data(result.verdict) | {name: getattr(result, name) for name in names}
    print_result(data, "\n".join(lines), as_json)
    if result.mismatches:
        finish(True, Exit.CHECK_FAILED)
    finish(result.checked == result.sampled)


def conclude(verdict: Verdict, as_json: bool, output: str | None = None) -> NoReturn:
    """The end of a command that searched: its range is either finished or not."""
    _present(verdict, as_json, output)
    finish(verdict.finished)


def _present(verdict: Verdict, as_json: bool, output: str | None = None) -> None:
    lines = list(_lines(verdict))
    if output and verdict.coloring:
        from vdw.formats.certificate import write_certificate

        if not save(write_certificate, output, verdict.cover.problem, verdict.coloring):
            lines.append(verdict.coloring)
    print_result(_data(verdict), "\n".join(lines), as_json)
    if output and not verdict.coloring:
        click.echo(f"no coloring was found, so {output} was not written", err=True)


def _present_overview(found: Overview, as_json: bool) -> None:
    kind = found.question["kind"]
    lines = [
        f"ledger of vdw {kind}, " + ("running" if found.running else "which gives its result when run again")
    ]
    lines += [f"longest coloring: {found.longest}"] * bool(found.longest)
    campaigns = []
    for campaign in found.campaigns:
        totals = campaign.totals
        ended = totals.settled or totals.complete
        figures = {"waiting": campaign.waiting, "decisions": totals.decisions, "core_seconds": totals.seconds}
        campaigns.append({"name": campaign.name, "finished": ended} | figures)
        state = "finished" if ended else f"unfinished, {campaign.waiting:,} jobs waiting"
        lines.append(f"{campaign.name}: {state}, {totals.decisions:,} decisions, {duration(totals.seconds)}")
    done = sum(bool(campaign["finished"]) for campaign in campaigns)
    data = {"total": len(campaigns), "done": done, "longest": found.longest, "value": None}
    print_result(
        data | {"kind": kind, "running": found.running, "campaigns": campaigns}, "\n".join(lines), as_json
    )


def _data(verdict: Verdict) -> dict[str, Any]:
    cover = verdict.cover
    fields = {name: value for name, value in vars(verdict).items() if name != "cover"}
    about = {"lengths": cover.problem.lengths, "covers_from": cover.covers_from, "avoided": cover.avoided}
    return {"longest": verdict.longest} | fields | about


def _lines(verdict: Verdict) -> Iterator[str]:
    yield _headline(verdict)
    state = ", running" if verdict.running else ""
    yield f"patterns: {verdict.done:,} of {verdict.total:,} done{state}"
    yield f"good windows: {verdict.count:,}; longest coloring: {verdict.longest or 'none'}"
    yield f"cost: {verdict.decisions:,} decisions, {duration(verdict.core_seconds)} of core time"
    if verdict.core_seconds_left:
        wall = f", {duration(verdict.seconds_left)} at the last pace" if verdict.seconds_left else ""
        yield f"left of the ranges begun: about {duration(verdict.core_seconds_left)} of core time{wall}"
    yield from _grounds(verdict)
    yield from (f"lost: {failure}" for failure in verdict.failures)


def _headline(verdict: Verdict) -> str:
    name, avoided = verdict.cover.problem, verdict.cover.avoided
    if verdict.value is not None:
        return f"{name} = {verdict.value}"
    if verdict.n0 is not None:
        return f"{name}: every good coloring of {verdict.n0} cells holds {avoided}, reversed or recolored"
    if verdict.upper_bound is not None:
        return f"{verdict.longest} < {name} <= {verdict.upper_bound}"
    bound = f"{name} > {verdict.longest}" if verdict.longest else f"{name}: no bound"
    if verdict.conditional_value is not None:
        return f"{bound}; {name} = {verdict.conditional_value} if the assumption below holds"
    return bound if verdict.done == verdict.total else f"{bound} so far"


def _grounds(verdict: Verdict) -> Iterator[str]:
    from vdw.commands.preprocess import claims

    yield from claims(verdict.cover)
    for assumption in verdict.assumptions:
        yield f"ASSUMED: {assumption}"
    if verdict.upper_bound is not None and verdict.value is None:
        yield f"not exact: that needs a coloring of {verdict.upper_bound - 1} cells, or a smaller window"
