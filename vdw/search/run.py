"""Searching a range of start patterns."""

from dataclasses import replace

from vdw.campaign.ledger import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.stations import Workers
from vdw.campaign.work import Campaign
from vdw.control import Control
from vdw.files import PathLike
from vdw.preprocess.pattern_set import PatternSet
from vdw.search.ledgers import COVER_NOTE, PATTERNS_NOTE, with_lemma
from vdw.search.task import SearchTask
from vdw.search.verdict import Verdict, judge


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
    """
    roots, cover = patterns.select(span), with_lemma(patterns.cover, lemma)
    task = SearchTask.of(patterns)
    with open_ledger(ledger, task.describe()) as book:
        if book.note(COVER_NOTE) is None:
            book.set_note(COVER_NOTE, patterns.cover.to_json())
        if patterns.source and book.note(PATTERNS_NOTE) != patterns.source:
            book.set_note(PATTERNS_NOTE, patterns.source)
        campaign = Campaign(task, len(patterns), patterns.state)
        report = run_campaign(campaign, control or Control(), roots=roots, ledger=book, workers=workers)
    return replace(judge(cover, report), finished=report.finished, failures=report.failures)
