"""Small jobs with answers from the software model, for testing a board or the emitted VHDL."""

import random
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from vdw.coloring import OPEN_SYMBOL
from vdw.control import Control, Stop
from vdw.hdl.model import Answer, Pass, center_out, inferred, is_within, passes, search
from vdw.hdl.tools import Stopped
from vdw.problem import Problem

#: About the size of a job, in passes through the pipeline.
_PASSES = 200
_MAX_PRIME = 700


@dataclass(frozen=True)
class KnownJob:
    state: str
    answer: Answer


def known_jobs(length: int, n: int, stop: Stop) -> list[KnownJob]:
    """Jobs whose given cells lie in the center, at either end, and all over.

    Where a construction reaches n cells, one has solutions, and so takes the board through every cell.
    """
    scattered = random.Random(0).sample(range(n), n)
    orders = (center_out(n), range(n), range(n)[::-1], scattered)
    jobs = [random_job(length, order, stop) for order in orders]
    if not any(job.answer.windows for job in jobs) and len(good := _constructed(length, stop)) >= n:
        jobs.append(_job_around(length, good[:n], scattered, stop))
    return jobs


def random_job(length: int, order: Sequence[int], stop: Stop) -> KnownJob:
    """A job whose given cells are the first in this order, with random colors where both are possible."""
    chance, n, sets = random.Random(0), len(order), [0, 0]
    for cell in order:
        color = chance.randrange(2)
        color ^= inferred(sets[color], length, n) >> cell & 1
        sets[color] |= 1 << cell
    return _job_around(length, "".join(str(sets[1] >> cell & 1) for cell in range(n)), order, stop)


def _job_around(length: int, coloring: str, order: Sequence[int], stop: Stop) -> KnownJob:
    """Keeps the cells of the coloring, in this order, until the search is small."""

    def first_cells(count: int) -> str:
        given = set(order[:count])
        return "".join(color if cell in given else OPEN_SYMBOL for cell, color in enumerate(coloring))

    def is_small(count: int) -> bool:
        if stop:
            raise Stopped("stopped while making test jobs")
        return is_within(length, first_cells(count), _PASSES)

    count = bisect_left(range(len(order)), True, key=is_small)
    state = first_cells(count)
    if count and is_within(length, state, _PASSES // 4):
        # The last cell ended the search at once, which would test nothing.
        state = _first_subtree(length, first_cells(count - 1))
    return KnownJob(state, search(length, state))


def _first_subtree(length: int, state: str) -> str:
    """The first decision in the search of a state whose subtree takes at least _PASSES passes."""
    unfinished: list[tuple[int, Pass]] = []
    for number, trip in enumerate(passes(length, state)):
        while unfinished and trip.waiting < unfinished[-1][1].waiting:
            start, decision = unfinished.pop()
            if number - start >= _PASSES:
                return decision.state(len(state))
        if trip.result == "decision":
            unfinished.append((number, trip))
    return state


def _constructed(length: int, stop: Stop) -> str:
    from vdw.construct.best import best_construction

    problem, control = Problem((length, length)), Control(1, stop)
    found = best_construction(problem, control, max_prime=_MAX_PRIME, seconds=None)
    return found.recipe.coloring()
