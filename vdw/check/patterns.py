"""The claims that a search of start patterns proves, alone and with a lemma."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from vdw.check.claims import BY_TREE, require_avoiding
from vdw.check.cover import Case, margin
from vdw.check.job import Job, require_receipt
from vdw.check.question import OPEN, Question, require_images
from vdw.check.theorem import (
    Reach,
    Theorem,
    _proved,
    conditional_claim,
    unavoidability,
    unavoidable_claim,
    value_claim,
    windows_claim,
)
from vdw.core.errors import CheckFailed, counted
from vdw.core.problem import SYMBOLS, Problem


@dataclass(frozen=True)
class ByPatterns:
    """A proof by start patterns, about colorings without an image of `avoided`. `images` is the hint.

    `checksum` only names the patterns.
    """

    problem: Problem
    cases: tuple[Case, ...]
    avoided: str | None = None
    images: tuple[str, ...] = ()
    checksum: str = ""

    def __post_init__(self) -> None:
        require_images(self.problem, self.images, self._avoided)

    @property
    def _avoided(self) -> tuple[str, ...]:
        return () if self.avoided is None else (self.avoided,)

    @property
    def seeds(self) -> tuple[str, ...]:
        return (*self._avoided, *(seed for case in self.cases for seed in case.seeds))

    def margin(self) -> int:
        return margin(self.problem, self.cases, self._avoided)

    def job(self, number: int, limit: int) -> Job:
        """Count the windows of a pattern, and show that none lies in a good coloring of `limit` cells."""
        for case in self.cases:
            if number < len(case.patterns):
                break
            number -= len(case.patterns)
        pattern = case.patterns[number]
        cells = (OPEN * ((case.window - len(pattern)) // 2) + pattern).ljust(case.window, OPEN)
        question = Question(self.problem, case.window, case.avoid, case.rim)
        return Job(question, cells, max(limit, case.window), self.images)

    def theorem(self, coloring: str, results: Iterable[tuple[int, int, int]], covers: bool) -> Theorem:
        """Each pattern has a result: limit, solutions and receipt. If they `cover`, the theorem has a reach.

        For were a good coloring of n0 + margin cells uncovered, its middle would be n0 cells without a seed.
        So an image of it holds a window, and is no longer than the coloring.
        """
        require_avoiding(self.problem, coloring, self._avoided)
        windows, longest = 0, len(coloring)
        numbers = range(sum(len(case.patterns) for case in self.cases))
        for number, (limit, solutions, receipt) in zip(numbers, results, strict=True):
            job = self.job(number, limit)
            require_receipt(job, solutions, receipt, f"the good windows of pattern {number}")
            if solutions and max(limit, job.question.n) > longest + 1:
                raise CheckFailed(
                    f"a pattern reaches more than the {longest:,} cells of the longest coloring"
                )
            windows += solutions
        patterns = f"the {counted(len(numbers), 'start pattern')} with checksum {self.checksum[:16]}"
        steps = [f"verified a good coloring of {longest} cells"] if longest else []
        reach = (
            Reach(str(self.problem), self._avoided, self.seeds, longest, self.margin()) if covers else None
        )
        steps += [f"confirmed that {patterns} cover with a margin of {reach.margin} cells"] if reach else []
        steps += [
            f"listed the {counted(windows, 'good window')} around {'them' if reach else patterns} {BY_TREE}"
        ]
        grounds = f"{', '.join(steps)}, and refuted every extension of one to {longest + 1} cells"
        return _proved(windows_claim(self.problem, windows, longest, self.avoided), grounds, reach)


def always_seeded(problem: Problem, seeds: Iterable[str]) -> int | None:
    """An n0 that holds for all words, good or not."""
    seeds = set(seeds)
    return 0 if "" in seeds else 1 if set(SYMBOLS[: problem.colors]) <= seeds else None


def bounded(
    problem: Problem, searched: Theorem, bound: int, lemma: tuple[Theorem, int, Case] | None
) -> Theorem:
    """No good coloring has `bound` cells, or none without the avoided word.

    A lemma comes with hints: its number of cells, and a case that grows its word until that holds a seed.
    """
    reach = _reach_of(problem, searched)
    n0 = always_seeded(problem, reach.seeds)
    if lemma is not None:
        theorem, cells, growth = lemma
        (word,) = growth.seeds
        if theorem.claim != unavoidable_claim(problem, cells, word):
            raise CheckFailed(f"the lemma that was used is not the one proved: {theorem.claim}")
        n0 = cells + margin(problem, [replace(growth, patterns=())], reach.seeds)
    if n0 is None or bound < max(n0 + reach.margin, reach.longest + 1):
        raise CheckFailed(f"the patterns and their lemma do not rule out {bound:,} cells")
    claims = (unavoidable_claim(problem, bound, word) for word in reach.avoided)
    return _proved(next(claims, value_claim(problem, reach.longest, bound)), searched.grounds, reach)


def conditional(problem: Problem, searched: Theorem, n0: int, word: str) -> Theorem:
    """The longest coloring is a longest of all, if every good one of n0 cells holds the word."""
    reach = _reach_of(problem, searched)
    require_images(problem, [word], reach.seeds)
    if reach.avoided or n0 + reach.margin > reach.longest + 1:
        raise CheckFailed("the assumption does not give the value")
    claim = conditional_claim(problem, reach.longest + 1, unavoidability(n0, word))
    return _proved(claim, searched.grounds, reach)


def _reach_of(problem: Problem, searched: Theorem) -> Reach:
    if searched.reach is None or searched.reach.problem != str(problem):
        raise CheckFailed(f"the patterns do not cover the colorings of {problem}")
    return searched.reach
