"""Running the checker over a ledger, and storing what came of it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from vdw.campaign.ledger import standing as stored
from vdw.campaign.ledger.reading import LedgerReader, read_ledger
from vdw.campaign.ledger.standing import Standing, checks, searches, standing_of
from vdw.campaign.ledger.writing import Ledger, open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.ranges import select
from vdw.campaign.workers.batches import Workers
from vdw.campaign.workers.opening import open_workers
from vdw.check.theorem import Theorem
from vdw.check.tree import Counterexample, require_known_answers
from vdw.core.control import Control, Stopped
from vdw.core.errors import CheckFailed, InputError, counted, excerpt
from vdw.core.files import PathLike
from vdw.pattern_search.stored import PatternsMissing, cover_of, patterns_of, read_verdict, with_lemma
from vdw.verdicts.certifying.plan import Plan
from vdw.verdicts.kinds import Checking, kind_of


@dataclass(frozen=True)
class Certification:
    """`certified` is True once the whole `claim` is checked, False if a check failed, and else None.

    Of the `total` patterns, or parts of a tree, `checked` are done; `finished` says that those asked for are.
    `claim`, `value`, `pair` and the quotable `statement` come only with True; else there may be a `failure`.
    """

    certified: bool | None
    claim: str | None = None
    value: int | None = None
    pair: tuple[int, int] | None = None
    checked: int = 0
    total: int | None = None
    finished: bool = False
    decisions: int = 0
    core_seconds: float = 0.0
    search_core_seconds: float = 0.0
    statement: str | None = None
    failure: str | None = None


def certify(
    ledger: PathLike,
    control: Control | None = None,
    *,
    span: str | range | None = None,
    scheduler: str | None = None,
    patterns: PathLike | None = None,
    lemma: PathLike | None = None,
    again: bool = False,
) -> Certification:
    """Replay a ledger's claim, or the range `span` of it, through the checker. The ledger keeps the progress.

    A failure is stored, and withdraws the claim. `again` forgets all that was checked; if all then passes,
    in this call or in later ones, a withdrawal is lifted. `lemma` is the ledger that discharges the
    assumption of a pattern search; without a span it is certified too. `patterns` names a moved list.
    """
    control = control or Control()
    with read_ledger(ledger) as reader:
        checking, description = _checking_of(reader, patterns, lemma), reader.description
    with open_ledger(ledger, description) as book, open_workers(control, scheduler) as workers:
        own = _Run(book, checking, control, workers, patterns).certify(span, again)
    if lemma is None or not own.certified:
        return own
    whole = span is None
    other = certify(
        lemma, control, span=None if whole else range(0), scheduler=scheduler, again=again and whole
    )
    if other.certified and (both := read_verdict(ledger, lemma).standing).theorem:
        own = _stating(own, both.theorem, both)
        return replace(own, statement=f"{own.statement} It rests on this lemma. {other.statement}")
    failure = f"the lemma in {lemma}: {other.failure or 'it is not certified yet'}"
    if other.certified:
        failure = f"the certification in {ledger} says too little to add a lemma to: run certify --again"
    unproved = replace(own, claim=None, value=None, statement=None, failure=failure)
    return replace(
        unproved,
        certified=False if other.certified is False else None,
        finished=other.finished and not other.certified,
    )


def conclude(ledger: PathLike) -> None:
    """Add up the receipts of a ledger in which the checker has no job left, as after a merge."""
    with suppress(PatternsMissing):
        certify(ledger, span=range(0))


def _checking_of(ledger: LedgerReader, patterns: PathLike | None, lemma: PathLike | None) -> Checking:
    path, kind = ledger.database.name, kind_of(ledger)
    if kind.checking is None:
        raise InputError(f"{path} is a ledger of {excerpt(ledger.kind)}, which certify cannot check")
    if not kind.has_patterns and (patterns or lemma):
        raise InputError(
            f"--patterns and --lemma go with a pattern search, and {path} is a ledger of {ledger.kind}"
        )
    if lemma is not None:
        # A fault of the lemma must show here, where it cannot withdraw this ledger.
        with_lemma(cover_of(ledger), lemma)
    return kind.checking


@dataclass(frozen=True)
class _Run:
    ledger: Ledger
    checking: Checking
    control: Control
    workers: Workers
    patterns: PathLike | None

    def certify(self, span: str | range | None, again: bool) -> Certification:
        ledger, standing = self.ledger, self._standing()
        if standing.theorem:
            select(span, total := sum(each.totals.total for each in checks(ledger)))
            if not again:
                return self._result(total, finished=True)
        if standing.withdrawn and not (again or stored.is_appealed(ledger)):
            return self._result(None, finished=False)
        require_known_answers()
        if again or stored.is_outdated(ledger):
            self._start_again(again)
        plan, finished = None, False
        with suppress(Stopped):
            with self._withdrawing():
                plan = self.checking.plan(ledger, self.control, self.patterns)
            if plan:
                # A worker that lies says nothing about the claim, so that withdraws nothing.
                done = self._run_trees(plan, span)
                with self._withdrawing():
                    self._conclude(plan)
                finished = done
        return self._result(plan.total if plan else None, finished)

    def _start_again(self, asked: bool) -> None:
        if kind_of(self.ledger).has_patterns:
            # Nothing is forgotten if the patterns that it was about are gone.
            with suppress(Stopped):
                patterns_of(self.ledger, self.patterns, self.control)
        if not asked:
            logging.getLogger("vdw").warning(
                "vdw: the parts checked so far have receipts of an older kind, so the check starts again"
            )
        stored.forget_certification(self.ledger, new_round=asked)

    def _conclude(self, plan: Plan) -> None:
        if self._is_withdrawn() or (theorem := plan.conclude()) is None:
            return
        if theorem.claim != self.checking.claim(self.ledger):
            raise CheckFailed(f"the ledger's result is not what the checker proves: {theorem.claim}")
        stored.store_theorem(self.ledger, theorem)

    def _standing(self) -> Standing:
        with suppress(CheckFailed):
            return standing_of(self.ledger, self.checking.claim(self.ledger))
        return standing_of(self.ledger)

    def _is_withdrawn(self) -> bool:
        return bool(standing_of(self.ledger).withdrawn) and not stored.is_appealed(self.ledger)

    @contextmanager
    def _withdrawing(self) -> Iterator[None]:
        try:
            yield
        except CheckFailed as error:
            stored.withdraw(self.ledger.database.name, f"certify: {error}")

    def _run_trees(self, plan: Plan, span: str | range | None) -> bool:
        """Whether all of the span is done. It counts through the roots of one campaign after another."""
        asked = select(span, plan.total)
        left, offset = len(asked), 0
        for trees in plan.trees:
            for ready in trees.ready:
                roots = ready[
                    max(asked.start - offset - ready.start, 0) : max(asked.stop - offset - ready.start, 0)
                ]
                if not roots:
                    continue
                report = run_campaign(
                    trees.campaign,
                    self.control,
                    roots=roots,
                    ledger=self.ledger,
                    workers=self.workers,
                    stage="certifying",
                )
                if report.settled:
                    with self._withdrawing():
                        raise Counterexample(report.witnesses[0])
                    return False
                left -= len(roots) * report.finished
            offset += trees.campaign.total
        return not left

    def _result(self, total: int | None, finished: bool) -> Certification:
        standing, totals = self._standing(), [each.totals for each in checks(self.ledger)]
        appeal = f"The result stays withdrawn until all is checked, after a failed {standing.withdrawn}"
        found = Certification(
            False if self._is_withdrawn() else None,
            checked=standing.checked,
            total=total,
            finished=finished,
            decisions=sum(each.decisions for each in totals),
            core_seconds=sum(each.seconds for each in totals),
            search_core_seconds=sum(each.totals.seconds for each in searches(self.ledger)),
            failure=appeal if stored.is_appealed(self.ledger) else standing.withdrawn,
        )
        return _stating(found, standing.theorem, standing) if standing.theorem else found


def _stating(found: Certification, theorem: Theorem, standing: Standing) -> Certification:
    checkers = " and ".join(map(str, standing.checked_by)) or "an earlier release of vdw"
    statement = (
        f"{theorem.claim}. This was certified by the checker of {checkers}. The checker takes hints from the "
        f"search, and trusts none.{f' It {theorem.grounds}.' * bool(theorem.grounds)} That took "
        f"{counted(found.decisions, 'decision')} and {found.core_seconds:,.1f} core seconds."
    )
    return replace(found, certified=True, statement=statement, **theorem.figures)
