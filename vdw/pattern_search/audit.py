"""Spot checks of a ledger: a random sample of its patterns is searched again, along another tree."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.standing import withdraw
from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.totals import RootRecord
from vdw.campaign.work import Campaign, Task
from vdw.campaign.workers.opening import open_workers
from vdw.core.control import Control, Stopped
from vdw.core.errors import InputError, counted
from vdw.core.files import PathLike
from vdw.pattern_search import tuning
from vdw.pattern_search.engine_audit import EngineAuditTask
from vdw.pattern_search.pattern_task import SearchTask
from vdw.pattern_search.stored import patterns_of, read_verdict
from vdw.pattern_search.verdict import Verdict
from vdw.preprocess.cover import Cover
from vdw.preprocess.pattern_set import PatternSet
from vdw.sat.engines import engine_named
from vdw.solver.depth_first import Rule


@dataclass(frozen=True)
class Audit:
    """Of the `sampled` patterns, those in `checked` were redone in full. A mismatch voids the verdict."""

    verdict: Verdict
    random_seed: int
    sampled: tuple[int, ...]
    checked: tuple[int, ...]
    mismatches: tuple[str, ...]


def audit(
    ledger: PathLike,
    control: Control | None = None,
    *,
    samples: int = tuning.AUDIT_SAMPLES,
    random_seed: int | None = None,
    patterns: PathLike | None = None,
    engine: str | None = None,
    scheduler: str | None = None,
    lemma: PathLike | None = None,
) -> Audit:
    """Redo `samples` finished patterns under another branching rule, or with a PySAT `engine`.

    A mismatch is stored in the ledger. `patterns` is needed only for a list as text that has moved.
    """
    control = control or Control()
    engine = None if engine is None else engine_named(engine).name
    verdict = read_verdict(ledger, lemma)
    if not verdict.done and verdict.total:
        raise InputError(f"the ledger {ledger} holds no finished pattern to audit")
    random_seed = random.randrange(10**9) if random_seed is None else random_seed
    with read_ledger(ledger) as reader:
        records = [record for record in reader.roots() if record.done] if verdict.done else []
        # A search under way may have saved since the verdict was read.
        unchanged = not verdict.done or reader.status().totals.done == verdict.done
        sample = _draw(records, samples, random.Random(random_seed))
        sampled = tuple(record.root for record in sample)
        try:
            source = patterns_of(reader, patterns, control)
        except Stopped:
            return Audit(verdict, random_seed, sampled, (), ())
    redone = list(_redo(source, list(sampled), control, engine, scheduler))
    mismatches = list(_faults_in_totals(verdict, records)) if unchanged else []
    mismatches += _disagreements(sample, redone, extended=engine is None)
    if mismatches:
        withdraw(ledger, f"audit: {mismatches[0]}")
        verdict = read_verdict(ledger, lemma)
    return Audit(verdict, random_seed, sampled, tuple(record.root for record in redone), tuple(mismatches))


def _draw(records: list[RootRecord], samples: int, generator: random.Random) -> list[RootRecord]:
    fertile = [record for record in records if record.count]
    chosen = set(generator.sample(fertile, min(int(samples * tuning.FERTILE_SHARE), len(fertile))))
    rest = [record for record in records if not (record.count and record in chosen)]
    chosen.update(generator.sample(rest, min(samples - len(chosen), len(rest))))
    return sorted(chosen, key=lambda record: record.root)


def _redo(
    patterns: PatternSet, roots: list[int], control: Control, engine: str | None, scheduler: str | None
) -> Iterator[RootRecord]:
    cover = patterns.cover
    counts = Counter(cover.locate(root)[0] for root in roots)
    cases = tuple(replace(case, count=counts[number]) for number, case in enumerate(cover.cases))
    sample = Cover(cover.problem, cases, avoided=cover.avoided)
    task: Task = EngineAuditTask(sample, engine) if engine else SearchTask(sample, patterns.digest, Rule.SUM)
    campaign = Campaign(task, len(roots), lambda place: patterns.state(roots[place]))
    with (
        open_ledger(None, task.describe()) as book,
        open_workers(control, scheduler, processes=bool(engine)) as workers,
    ):
        run_campaign(campaign, control, ledger=book, workers=workers, stage="auditing")
        yield from (replace(record, root=roots[record.root]) for record in book.roots() if record.done)


def _faults_in_totals(verdict: Verdict, records: list[RootRecord]) -> Iterator[str]:
    if len(records) != verdict.done:
        finished = counted(verdict.done, "finished pattern")
        yield f"the ledger counts {finished}, but has records of {len(records):,}"
    elif verdict.done == verdict.total and sum(record.count for record in records) != verdict.count:
        yield f"the patterns' good windows do not add up to the ledger's {verdict.count:,}"
    if any(record.longest > verdict.longest for record in records):
        yield f"a pattern reached more than the {verdict.longest:,} cells of the longest coloring kept"


def _disagreements(
    recorded: Iterable[RootRecord], redone: Iterable[RootRecord], extended: bool
) -> Iterator[str]:
    by_root = {record.root: record for record in recorded}
    for new in redone:
        old = by_root[new.root]
        if old.count != new.count:
            windows = counted(old.count, "good window")
            yield f"pattern {new.root}: the ledger has {windows}, the audit {new.count:,}"
        elif extended and old.longest != new.longest:
            yield f"pattern {new.root}: the ledger reaches {old.longest:,} cells, the audit {new.longest:,}"
