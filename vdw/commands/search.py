"""The commands search and audit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from vdw.commands.campaign_options import ledger_option, scheduler_option
from vdw.commands.display import print_result
from vdw.commands.options import example, jobs_option, json_option, output_option, timeout_option
from vdw.commands.paths import INPUT_FILE
from vdw.commands.pattern_options import MAKE_PATTERNS, lemma_option, moved_patterns_option, pattern_arguments
from vdw.commands.running import finish, running
from vdw.commands.verdicts import conclude, verdict_data, verdict_lines
from vdw.core.errors import Exit, counted
from vdw.pattern_search.tuning import AUDIT_SAMPLES

if TYPE_CHECKING:
    from vdw.preprocess.pattern_set import PatternSet

_SEARCH = "vdw search w25.patterns --ledger w25.ledger"


@click.command(epilog=example(MAKE_PATTERNS, _SEARCH))
@pattern_arguments
@ledger_option
@lemma_option
@output_option("Save the longest coloring here.")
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
    """Search around start patterns A to B-1.

    Lists the good windows around each pattern, and extends them as far as they go. The number is exact
    once all patterns of a pattern file are done.
    """
    with running(jobs, timeout) as control:
        from vdw.campaign.workers.opening import open_workers
        from vdw.pattern_search.search_patterns import search

        with open_workers(control, scheduler) as workers:
            verdict = search(patterns, control, span=span, ledger=ledger, workers=workers, lemma=lemma)
    conclude(verdict, as_json, output)


@click.command(epilog=example(MAKE_PATTERNS, _SEARCH, "vdw audit w25.ledger --samples 10"))
@click.argument("ledger", type=INPUT_FILE)
@click.option(
    "--samples",
    type=click.IntRange(1),
    default=AUDIT_SAMPLES,
    show_default=True,
    metavar="N",
    help="Patterns to redo.",
)
@click.option("--random-seed", type=int, metavar="N", help="Draw the sample of an earlier audit again.")
@click.option("--engine", metavar="NAME", help="Redo the sample with this PySAT solver instead.")
@moved_patterns_option
@lemma_option
@scheduler_option
@jobs_option
@timeout_option
@json_option
def audit(ledger: str, jobs: int | None, timeout: float | None, as_json: bool, **choices: Any) -> None:
    """Redo a random sample of a ledger, and compare.

    The sample is searched in another order of cells. If a count differs, that withdraws the result, and
    the exit status is 1.
    """
    with running(jobs, timeout) as control:
        from vdw.pattern_search.audit import audit

        result = audit(ledger, control, **choices)
    names = ("random_seed", "sampled", "checked", "mismatches")
    outcome = "FAILED" if result.mismatches else "no mismatch"
    summary = (
        f"audit: {outcome}; redid {len(result.checked):,} of "
        f"{counted(len(result.sampled), 'sampled pattern')} (random seed {result.random_seed})"
    )
    lines = [summary, *result.mismatches] if result.mismatches else [*verdict_lines(result.verdict), summary]
    data = verdict_data(result.verdict) | {name: getattr(result, name) for name in names}
    print_result(data, "\n".join(lines), as_json)
    if result.verdict.standing.withdrawn:
        finish(True, Exit.CHECK_FAILED)
    finish(result.checked == result.sampled)
