"""The claims that whole trees prove. Each function names the jobs whose receipts make its theorem."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from vdw.check.coloring import require_good
from vdw.check.job import Job, refutation, require_receipt
from vdw.check.question import OPEN, Question, holds_image, require_images
from vdw.check.theorem import Theorem, _proved, avoidable_claim, pair_claim, unavoidable_claim, value_claim
from vdw.core.errors import CheckFailed, counted
from vdw.core.problem import Problem

BY_TREE = "by branching on cells, with its own propagation over all progressions"


class Goal(NamedTuple):
    """`theorem` takes for each job the sum of the receipts below it, and may raise CheckFailed."""

    jobs: tuple[Job, ...]
    theorem: Callable[[Sequence[int]], Theorem]


def _goal(claim: str, grounds: str, *jobs: Job, solutions: int = 0) -> Goal:
    def theorem(receipts: Sequence[int]) -> Theorem:
        for job, receipt in zip(jobs, receipts, strict=True):
            require_receipt(job, solutions, receipt, f"the good colorings of {job.question.n} cells")
        return _proved(claim, grounds)

    return Goal(jobs, theorem)


def number(problem: Problem, coloring: str) -> Goal:
    """The coloring is a longest good one: a longer one would hold one of one cell more."""
    require_good(problem, coloring)
    n = len(coloring) + 1
    grounds = f"verified a good coloring of {n - 1} cells, and refuted all colorings of {n} cells {BY_TREE}"
    return _goal(value_claim(problem, n - 1, n), grounds, refutation(problem, n))


def pair(problem: Problem, even: str, odd: str) -> Goal:
    """Each palindrome is a longest good one of its parity: a longer one would hold one of two cells more in
    its middle. The empty word counts as the odd palindrome of -1 cells too.
    """
    for parity, word in enumerate((even, odd)):
        require_good(problem, word)
        if word != word[::-1] or (word and len(word) % 2 != parity):
            raise CheckFailed(f"{word} is no palindrome of {'odd' if parity else 'even'} length")
    sizes = len(even) + 2, len(odd) + 2 if odd else 1
    first, last = sorted(sizes)
    grounds = (
        f"verified good palindromes of {max(first - 2, 0)} and {last - 2} cells, "
        f"and refuted all palindromes of {first} and of {last} cells {BY_TREE}"
    )
    jobs = (Job(Question(problem, n, palindrome=True), OPEN * n, limit=n) for n in sizes)
    return _goal(pair_claim(problem, (first - 1, last - 1)), grounds, *jobs)


def unavoidable(problem: Problem, n0: int, pattern: str, images: tuple[str, ...]) -> Goal:
    """`images` is the hint: the words to forbid."""
    require_images(problem, images, [pattern])
    job = Job(Question(problem, n0, images), OPEN * n0, limit=n0, banned=images)
    grounds = f"refuted all colorings of {counted(n0, 'cell')} without {pattern} {BY_TREE}"
    return _goal(unavoidable_claim(problem, n0, pattern), grounds, job)


def avoidable(problem: Problem, coloring: str, pattern: str) -> Goal:
    require_avoiding(problem, coloring, [pattern])
    n = len(coloring) + 1
    grounds = f"verified a good coloring of {counted(n - 1, 'cell')} without {pattern}, "
    grounds += f"and refuted all colorings of {n} cells {BY_TREE}"
    return _goal(avoidable_claim(problem, n, pattern), grounds, refutation(problem, n))


def require_avoiding(problem: Problem, coloring: str, words: Sequence[str]) -> None:
    require_good(problem, coloring)
    if holds_image(problem, coloring, words):
        raise CheckFailed(f"the coloring that should avoid {', '.join(words)} holds it")


def answer(question: Question, cells: str, coloring: str | None, count: int | None) -> Goal:
    """The coloring is one of so many solutions that complete the cells. None says that there is none."""
    if question.sparse_half or question.leader or len(cells) != question.n:
        raise CheckFailed("the question is not one that a claim can name")
    claim = answer_claim(question, cells, coloring is not None, count)
    if coloring is None:
        return _goal(claim, f"refuted them all {BY_TREE}", Job(question, cells, limit=question.n))
    require_good(question.problem, coloring)
    zone = coloring[question.rim : max(question.n - question.rim, 0)]
    if (
        len(coloring) != question.n
        or any(given not in (OPEN, color) for given, color in zip(cells, coloring, strict=True))
        or any(word in zone for word in question.avoid)
        or (question.palindrome and coloring != coloring[::-1])
    ):
        raise CheckFailed(f"the coloring {coloring} is not one of those asked for")
    if count is None:
        return _goal(claim, "verified one against every progression")
    return _goal(claim, f"counted them {BY_TREE}", Job(question, cells), solutions=count)


def answer_claim(question: Question, cells: str, exists: bool, count: int | None) -> str:
    noun = "palindrome" if question.palindrome else "coloring"
    where = f"of {counted(question.n, 'cell')}" + f' of the form "{cells}"' * bool(cells.strip(OPEN))
    if question.avoid:
        where += f" without {' or '.join(question.avoid)} in the central {question.n - 2 * question.rim}"
    if exists and count is not None:
        return f"For {question.problem}, the number of good {noun}s {where} is exactly {count:,}"
    return f"For {question.problem}, there is {'a' if exists else 'no'} good {noun} {where}"
