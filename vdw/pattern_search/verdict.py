"""What a search has found, and the claim that follows, for the checker to prove."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from vdw.campaign.ledger.standing import Standing
from vdw.campaign.totals import Totals
from vdw.check import theorem
from vdw.colorings.progressions import require_good
from vdw.core.errors import CheckFailed
from vdw.preprocess.cover import Cover
from vdw.preprocess.stretch import longest_stretch_without


@dataclass(frozen=True)
class Verdict:
    """`count` good windows came from the `done` of `total` patterns, and `coloring` is the longest found.

    Theorems: W = `value`; W <= `upper_bound`; and, if the cover is about colorings that avoid a word, each
    good coloring of `n0` cells holds it. W = `conditional_value` is one only given the `assumptions`.
    `finished` says that the patterns asked for are done, which may be a part of all.
    `withheld` says why the theorems are not stated although the counts would give them.
    """

    cover: Cover
    total: int
    done: int
    count: int
    decisions: int
    core_seconds: float
    coloring: str | None
    finished: bool
    value: int | None = None
    upper_bound: int | None = None
    n0: int | None = None
    conditional_value: int | None = None
    assumptions: tuple[str, ...] = ()
    running: bool = False
    core_seconds_left: float | None = None
    seconds_left: float | None = None
    failures: tuple[str, ...] = ()
    standing: Standing = field(default_factory=Standing)
    withheld: str | None = None
    missing: tuple[range, ...] = ()  # the patterns that are not done

    @property
    def certified(self) -> bool | None:
        return self.standing.certified

    @property
    def claim(self) -> str | None:
        """The strongest thing that it says, in the checker's words. None until all patterns are done."""
        problem, avoided = self.cover.problem, self.cover.avoided
        if self.done != self.total:
            return None
        if self.value is not None:
            return (
                theorem.value_claim(problem, self.longest, self.value)
                if self.value == self.upper_bound
                else None
            )
        if self.n0 is not None:
            return theorem.unavoidable_claim(problem, self.n0, avoided or "")
        if self.upper_bound is not None:
            return theorem.value_claim(problem, self.longest, self.upper_bound)
        if self.conditional_value is not None:
            return theorem.conditional_claim(problem, self.conditional_value, *self.assumptions)
        return theorem.windows_claim(problem, self.count, self.longest, avoided)

    def without_theorems(self, reason: str) -> Verdict:
        bare = replace(self, value=None, upper_bound=None, n0=None, conditional_value=None, withheld=reason)
        return replace(bare, standing=replace(self.standing, theorem=None))

    @property
    def longest(self) -> int:
        return len(self.coloring or "")


def judge(cover: Cover, totals: Totals) -> Verdict:
    """Raises CheckFailed if the results contradict what the patterns claim."""
    if totals.total != cover.total:
        raise CheckFailed(f"the ledger counts {totals.total:,} patterns, but its cases {cover.total:,}")
    found = totals.witnesses[0] if totals.witnesses else ""
    # Until the end, `longest` is the search's own, so that each range shows what it found.
    best = max(found, cover.witness, key=len) if totals.complete else found
    require_good(cover.problem, best)
    verdict = Verdict(
        cover,
        totals.total,
        totals.done,
        totals.count,
        totals.decisions,
        totals.seconds,
        best or None,
        finished=totals.done == totals.asked,
    )
    if cover.lemma is None:
        return verdict
    if cover.covers_from is None:
        return _given_an_assumption(verdict, cover.lemma.pattern, totals.complete)
    if not totals.complete:
        return verdict
    # A longer coloring would hold a good window, whose extension would have been at least as long.
    bound = max(cover.covers_from, len(found) + 1)
    if len(best) >= bound:
        raise CheckFailed(f"the search missed the good coloring of {len(best):,} cells in the pattern file")
    if cover.avoided is not None:
        return replace(verdict, n0=bound)
    return replace(verdict, upper_bound=bound, value=bound if len(best) == bound - 1 else None)


def _given_an_assumption(verdict: Verdict, pattern: str, complete: bool) -> Verdict:
    """Name the weakest lemma that would make the longest coloring extreme, unless that one refutes it."""
    cover = verdict.cover
    best = max(verdict.coloring or "", cover.witness, key=len)
    n0 = len(best) + 1 - cover.margin
    if longest_stretch_without(cover.problem, pattern, best) >= n0:
        return verdict
    conditional = len(best) + 1 if complete and cover.avoided is None else None
    return replace(verdict, assumptions=(theorem.unavoidability(n0, pattern),), conditional_value=conditional)
