"""Puts what a pattern file claims to the cover checker, with the preprocessor's growth as the hint."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign
from vdw.check import claims
from vdw.check import cover as checker
from vdw.check.patterns import ByPatterns, always_seeded, bounded, conditional
from vdw.check.question import require_images
from vdw.check.theorem import Theorem
from vdw.core.control import Control, Progress, Stopped
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.exact.checking import CheckTask, to_state
from vdw.pattern_search.verdict import Verdict
from vdw.preprocess.cover import Case, Lemma
from vdw.preprocess.growth import cells_to_reach, turns
from vdw.preprocess.pattern_set import PatternSet
from vdw.preprocess.words import MAX_CELLS
from vdw.solver.symmetry import forbidding

NOT_FOLLOWING = "the verdict of the search does not follow from what the checker proves"

#: That every good coloring of so many cells holds a word, and a case that grows this until it holds a seed.
ProvedLemma: TypeAlias = tuple[Theorem, int, checker.Case]


@dataclass(frozen=True)
class GrowthHint:
    """How the preprocessor grows a case. Raises Stopped when the stop comes."""

    problem: Problem
    case: Case
    shifts: int
    control: Control

    def __call__(self, words: list[str]) -> Iterable[bool]:
        if self.control.stop:
            raise Stopped
        if not words:
            return []
        length, seed = len(words[0]), len(self.case.seeds[0])
        self.control.report(Progress("checking the cover", length, self.case.size))
        if set(map(len, words)) != {length} or not 0 < length <= MAX_CELLS:
            return []
        flags: list[bool] = turns(
            self.problem, words, length - seed, min(self.shifts, self.case.size - seed)
        ).tolist()
        return flags


def checker_case(
    problem: Problem, case: Case, words: Sequence[str], shifts: int, control: Control
) -> checker.Case:
    hint = GrowthHint(problem, case, shifts, control)
    return checker.Case(case.seeds, words, case.size, case.window, case.avoid, case.rim, hint)


def proof_of(patterns: PatternSet, control: Control) -> ByPatterns:
    cover = patterns.cover
    cases = (
        checker_case(cover.problem, case, words, cover.shifts("".join(case.seeds[:1]), case.window), control)
        for case, words in zip(cover.cases, patterns.words, strict=True)
    )
    images = forbidding(cover.problem, () if cover.avoided is None else [cover.avoided])
    return ByPatterns(cover.problem, tuple(cases), cover.avoided, images, patterns.digest)


def check_cover(patterns: PatternSet, control: Control) -> int | None:
    """The margin by the cover checker, or None for a mere list.

    Raises CheckFailed unless the file's margin and lemma hold, and Stopped.
    """
    cover = patterns.cover
    if cover.lemma is None:
        return None
    try:
        proof = proof_of(patterns, control)
        if (margin := proof.margin()) > cover.margin:
            raise CheckFailed(f"the cases need a margin of {margin} cells, not {cover.margin}")
        own_lemma(proof, cover.lemma, control)
    except CheckFailed as error:
        raise CheckFailed(f"the pattern file does not cover what it claims: {error}") from None
    return margin


def own_lemma(proof: ByPatterns, lemma: Lemma | None, control: Control) -> ProvedLemma | None:
    """That of the pattern file, by a tree. None if it is assumed, or holds of every word."""
    problem, trivial = proof.problem, always_seeded(proof.problem, proof.seeds)
    if lemma is None or (lemma.n0 is not None and trivial is not None and trivial <= lemma.n0):
        return None
    if lemma.n0 is not None and not lemma.pattern:
        raise CheckFailed("no case takes the good words that hold none of its seeds")
    require_images(problem, [lemma.pattern], proof.seeds)
    if lemma.n0 is None:
        return None
    goal = claims.unavoidable(problem, lemma.n0, lemma.pattern, forbidding(problem, [lemma.pattern]))
    campaign = Campaign(CheckTask(goal.jobs), 1, lambda _: to_state(goal.jobs[0]))
    report = run_campaign(campaign, control, stage="checking the lemma")
    if report.witnesses:
        raise CheckFailed(f"its lemma misses the good word {report.witnesses[0] or 'of no cells'}")
    if not report.complete:
        raise Stopped
    return goal.theorem([report.count]), lemma.n0, growth_into(problem, lemma.pattern, lemma.pattern)


def growth_into(problem: Problem, word: str, seed: str) -> checker.Case:
    """A case without patterns, in which all that grows from the word dies or comes to hold the seed."""
    size = len(word) + 2 * (cells_to_reach(problem, word, seed) or 0)
    growth = Case(size, 0, forbidding(problem, [seed]), seeds=(word,), size=size)
    return checker_case(problem, growth, (), 0, Control())


def theorem_of(verdict: Verdict, searched: Theorem, lemma: ProvedLemma | None) -> Theorem:
    """Ask the checker for the verdict's claim, given what it has proved of the patterns."""
    cover, bound = verdict.cover, verdict.value or verdict.n0 or verdict.upper_bound
    try:
        if bound:
            searched = bounded(cover.problem, searched, bound, lemma)
        elif verdict.conditional_value and cover.lemma:
            n0 = verdict.conditional_value - cover.margin
            searched = conditional(cover.problem, searched, n0, cover.lemma.pattern)
    except CheckFailed as error:
        raise CheckFailed(f"{NOT_FOLLOWING}: {error}") from None
    if searched.claim != verdict.claim:
        raise CheckFailed(NOT_FOLLOWING)
    return searched
