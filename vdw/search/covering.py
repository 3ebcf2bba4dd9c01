"""Puts what a pattern file claims to the cover checker, with the preprocessor's growth as the hint."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign
from vdw.check import cover as checker
from vdw.check.claims import ByPatterns, require_receipt
from vdw.control import Control, Progress, Stopped
from vdw.errors import CheckFailed
from vdw.exact.checking import CheckTask, to_state
from vdw.preprocess.cover import Case, Lemma
from vdw.preprocess.growth import turns
from vdw.preprocess.pattern_set import PatternSet
from vdw.preprocess.words import MAX_CELLS
from vdw.problem import Problem
from vdw.solver.symmetry import forbidding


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
    cases = []
    for case, words in zip(cover.cases, patterns.words, strict=True):
        shifts = (
            cover.shifts("".join(case.seeds[:1]), case.window) if cover.lemma and cover.lemma.pattern else 0
        )
        cases.append(checker_case(cover.problem, case, words, shifts, control))
    avoided = () if cover.avoided is None else (cover.avoided,)
    return ByPatterns(cover.problem, tuple(cases), avoided, forbidding(cover.problem, avoided))


def check_cover(patterns: PatternSet, control: Control) -> bool:
    """Raises CheckFailed unless the margin and the lemma are as claimed. False if the stop came first."""
    cover = patterns.cover
    if cover.lemma is None:
        return True
    try:
        proof = proof_of(patterns, control)
        if (margin := proof.margin()) > cover.margin:
            raise CheckFailed(f"the cases need a margin of {margin} cells, not {cover.margin}")
        return _check_lemma(proof, cover.lemma, control)
    except Stopped:
        return False
    except CheckFailed as error:
        raise CheckFailed(f"the pattern file does not cover what it claims: {error}") from None


def _check_lemma(proof: ByPatterns, lemma: Lemma, control: Control) -> bool:
    if lemma.n0 is None:
        checker.require_images(proof.problem, [lemma.pattern], proof.seeds)
        return True
    job = proof.lemma(lemma.n0, forbidding(proof.problem, [lemma.pattern] if lemma.pattern else []))
    if job is None:
        return True
    if not lemma.pattern:
        raise CheckFailed("no case takes the good words that hold none of its seeds")
    campaign = Campaign(CheckTask((job,)), 1, lambda _: to_state(job))
    report = run_campaign(campaign, control, stage="checking the lemma")
    if report.witnesses:
        raise CheckFailed(f"its lemma misses the good word {report.witnesses[0] or 'of no cells'}")
    if report.complete:
        require_receipt(job, 0, report.count, "its lemma")
    return report.complete


def require_leads_to(problem: Problem, pattern: str, seed: str, cells: int) -> None:
    """Raises CheckFailed unless a good coloring holds the seed within `cells` cells of the pattern.

    That is a case without patterns, all of whose words die.
    """
    size = len(pattern) + 2 * cells
    case = Case(size, 0, forbidding(problem, [seed]), seeds=(pattern,), size=size)
    if checker.margin(problem, [checker_case(problem, case, (), 0, Control())], [seed]) > 2 * cells:
        raise CheckFailed(f"the seed {seed} may lie further than {cells} cells from {pattern}")
