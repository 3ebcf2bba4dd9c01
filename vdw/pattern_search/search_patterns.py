"""Searching a range of start patterns."""

import logging
from contextlib import suppress
from dataclasses import replace

from vdw.campaign.ledger.standing import standing_of
from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign
from vdw.campaign.workers.batches import Workers
from vdw.core.control import Control, Stopped
from vdw.core.files import PathLike
from vdw.exact.sampling import forecaster
from vdw.pattern_search.pattern_task import SearchTask
from vdw.pattern_search.stored import (
    COVER_NOTE,
    PATTERNS_NOTE,
    UNCHECKED,
    is_covered,
    remember_cover,
    verdict_on,
    with_lemma,
)
from vdw.pattern_search.verdict import Verdict
from vdw.preprocess.pattern_set import PatternSet


def search(
    patterns: PatternSet,
    control: Control | None = None,
    *,
    span: str | range | None = None,
    ledger: PathLike | None = None,
    workers: Workers | None = None,
    lemma: PathLike | None = None,
) -> Verdict:
    """Exhaust the patterns of `span` (default: all), resuming from `ledger` if there is one.

    The verdict is on all that the ledger holds. `lemma` is the ledger that discharges the seed's assumption.
    Raises CheckFailed, before any search, if the patterns do not cover what they claim.
    """
    control = control or Control()
    roots = patterns.select(span)
    with_lemma(patterns.cover, lemma)  # a wrong one is refused before the work
    task = SearchTask.of(patterns)
    with open_ledger(ledger, task.describe()) as book:
        if book.note(COVER_NOTE) is None:
            book.set_note(COVER_NOTE, patterns.cover.to_json())
        if patterns.source and book.note(PATTERNS_NOTE) != patterns.source:
            book.set_note(PATTERNS_NOTE, patterns.source)
        if withdrawn := standing_of(book).withdrawn:
            logging.getLogger("vdw").warning(
                "vdw: this ledger will give no value, after a failed %s", withdrawn
            )
        if not is_covered(book):
            with suppress(Stopped):
                remember_cover(book, patterns, control)
        covered = is_covered(book)
        campaign = Campaign(task, len(patterns), patterns.state, forecast=forecaster(task))
        report = run_campaign(campaign, control, roots=roots, ledger=book, workers=workers)
        verdict = verdict_on(book, patterns.cover, report, lemma)
    if not covered:
        verdict = verdict.without_theorems(UNCHECKED)
    return replace(verdict, finished=report.finished and covered, failures=report.failures)
