"""What is to be checked for a ledger of `search` or `fpga run`."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from vdw.campaign.ledger.standing import CHECK_PREFIX
from vdw.campaign.ledger.writing import Ledger
from vdw.campaign.totals import RootRecord, unite
from vdw.campaign.work import DEFAULT_NAME, Campaign
from vdw.check.job import require_receipt
from vdw.check.patterns import ByPatterns
from vdw.check.theorem import Theorem, windows_claim
from vdw.core.control import Control, Stopped
from vdw.core.errors import CheckFailed, InputError, counted
from vdw.core.files import PathLike
from vdw.exact.checking import CheckTask, to_state
from vdw.pattern_search.covering import NOT_FOLLOWING, own_lemma, proof_of, theorem_of
from vdw.pattern_search.stored import is_covered, patterns_of, remember_cover, result_in
from vdw.pattern_search.verdict import Verdict
from vdw.preprocess.pattern_set import PatternSet
from vdw.verdicts.certifying.plan import Plan, Trees

NAME = CHECK_PREFIX + DEFAULT_NAME


def search_plan(ledger: Ledger, control: Control, source: PathLike | None) -> Plan:
    path = ledger.database.name
    verdict = result_in(ledger)
    if not verdict.done and verdict.total:
        raise InputError(f"the ledger {path} holds no finished pattern to certify")
    patterns = patterns_of(ledger, source, control)
    if not is_covered(ledger):
        remember_cover(ledger, patterns, control)
    replay = _Replay(ledger, patterns, proof_of(patterns, control), verdict, control)
    ready = unite(range(record.root, record.root + 1) for record in replay.done(DEFAULT_NAME))
    if sum(map(len, ready)) != verdict.done:
        raise CheckFailed(
            f"the ledger counts {counted(verdict.done, 'finished pattern')}, but lacks records of some"
        )
    return Plan((Trees(replay.campaign(), ready),), replay.conclude)


@dataclass(frozen=True)
class _Replay:
    ledger: Ledger
    patterns: PatternSet
    proof: ByPatterns
    verdict: Verdict
    control: Control

    def done(self, name: str) -> Iterator[RootRecord]:
        records = self.ledger.roots(name) if name in self.ledger.names() else ()
        return (record for record in records if record.done)

    def campaign(self) -> Campaign:
        cases = self.patterns.cover.cases
        firsts = accumulate((case.count for case in cases), initial=0)
        starts = tuple(first for first, case in zip(firsts, cases, strict=False) if case.count)
        task = CheckTask(tuple(self.proof.job(first, 0) for first in starts), starts, self.patterns.digest)
        return Campaign(task, len(self.patterns), self._first_state, NAME)

    def _first_state(self, root: int) -> str:
        return to_state(self.proof.job(root, self._limit(self.ledger.root(root))))

    def _limit(self, record: RootRecord | None) -> int:
        """It depends on the pattern's own record, so ranges can be certified before all are searched."""
        return max(record.longest, len(self.patterns.cover.witness)) + 1 if record and record.count else 0

    def _results(self) -> Iterator[tuple[int, int, int, int]]:
        searched = self.done(DEFAULT_NAME)
        for checked in self.done(NAME):
            if self.control.stop:
                raise Stopped
            record = next((each for each in searched if each.root == checked.root), None)
            yield checked.root, self._limit(record), record.count if record else 0, checked.count

    def conclude(self) -> Theorem | None:
        verdict, cover = self.verdict, self.patterns.cover
        if NAME not in self.ledger.names() or not self.ledger.status(NAME).totals.complete:
            # So a range finds what is wrong in it.
            for root, limit, solutions, receipt in self._results():
                require_receipt(
                    self.proof.job(root, limit), solutions, receipt, f"the good windows of pattern {root}"
                )
            if len(self.patterns):
                return None
        results = (result[1:] for result in self._results())
        searched = self.proof.theorem(verdict.coloring or "", results, covers=cover.lemma is not None)
        if searched.claim != windows_claim(cover.problem, verdict.count, verdict.longest, cover.avoided):
            raise CheckFailed(NOT_FOLLOWING)
        return theorem_of(verdict, searched, own_lemma(self.proof, cover.lemma, self.control))
