"""A job of the tree checker, its receipt, and the steps that need no search.

A step is paid the worth of its job, less that of the parts that it leaves. So the receipts of a whole tree
add up to the worth of its root. A worth is a hash of all that the job asks: if a part is lost, done twice or
changed on its way, the sum misses, but for a chance of about 2^-128.
"""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from vdw.check.leader import Leader
from vdw.check.question import OPEN, Question
from vdw.core.errors import CheckFailed
from vdw.core.problem import SYMBOLS, Problem


@dataclass(frozen=True)
class Job:
    """Count the solutions that complete `cells`, for `weight` partial colorings that are its images.

    With a `limit`, show as well that no good coloring of that many cells holds a solution as consecutive
    cells, unless it also holds an image of a word of `banned`.
    With a leader, count nothing: show that no good coloring holds a window like `cells` that it leads.
    """

    question: Question
    cells: str
    limit: int | None = None
    banned: tuple[str, ...] = ()
    weight: int = 1


class Step(NamedTuple):
    receipt: int
    parts: list[Job]


def refutation(problem: Problem, n: int) -> Job:
    return Job(Question(problem, n), OPEN * n, limit=n)


def with_sparse_half(job: Job) -> Step:
    """A solution holds each wild color at most once, so it or its reversal has a sparse first half."""
    _require_refutation(job)
    return _step(job, [replace(job, question=replace(job.question, sparse_half=True))])


def with_leader(job: Job, order: str, size: int, rim: int) -> Step:
    """The leader may be any place, so the window is `rim` cells on either side of it."""
    _require_refutation(job)
    question, n = job.question, 2 * rim + 1
    if sorted(order) != sorted(SYMBOLS[color] for color in question.kinds) or not 0 < size <= n <= question.n:
        raise CheckFailed(f"{question.n} cells have no leader of {size} cells, order {order} and rim {rim}")
    leader = Leader(order, size, rim, place=rim, slack=question.n - n)
    return _step(job, [Job(Question(question.problem, n, leader=leader), OPEN * n)])


def halved(job: Job) -> Step:
    """The two halves of the leader's range of places."""
    if (leader := job.question.leader) is None or leader.slack < 1:
        raise CheckFailed("a single place has no halves")
    parts = []
    for half, left, right in leader.halves():
        cells = OPEN * left + job.cells + OPEN * right
        parts.append(replace(job, question=replace(job.question, n=len(cells), leader=half), cells=cells))
    return _step(job, parts)


def require_receipt(job: Job, solutions: int, receipt: int, name: str) -> None:
    """The receipts of all steps below a job must add up to the one that it has with so many solutions."""
    found, rest = divmod(receipt - _step(job, []).receipt, job.weight * _worth_of(job.question))
    if rest:
        raise CheckFailed(f"{name}: its parts do not add up")
    if found != solutions:
        raise CheckFailed(f"{name}: the ledger counts {solutions:,}, the checker {found:,}")


def _require_refutation(job: Job) -> None:
    if job != refutation(job.question.problem, job.question.n):
        raise CheckFailed("a symmetry of all colorings was used for some of them")


def _step(job: Job, parts: list[Job], solutions: int = 0) -> Step:
    found = job.weight * solutions * _worth_of(job.question)
    return Step(found + _worth(job) - sum(map(_worth, parts)), parts)


def _worth(job: Job) -> int:
    return job.weight * _hash(_worth_of(job.question), job.cells, job.limit, job.banned)


@lru_cache(maxsize=64)
def _worth_of(question: Question) -> int:
    """That of one solution."""
    leader = question.leader
    return _hash(
        question.problem.lengths,
        question.n,
        question.avoid,
        question.rim,
        question.palindrome,
        question.sparse_half,
        leader and (leader.order, leader.size, leader.rim, leader.place, leader.slack),
    )


def _hash(*fields: object) -> int:
    return 1 + int.from_bytes(hashlib.sha256(json.dumps(fields).encode()).digest()[:16], "big")
