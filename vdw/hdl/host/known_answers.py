"""Small jobs with answers from the software model, for testing a board or the emitted VHDL."""

import random
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Control, Stop
from vdw.core.problem import Problem
from vdw.hdl.job import BoardJob
from vdw.hdl.layout import LETTERS, Layout
from vdw.hdl.model import Answer, Model, Node, inferred
from vdw.hdl.toolchain.tools import Stopped

#: About the size of a job, in nodes of its tree.
_NODES = 60
_MAX_PRIME = 700
_WORDS = 3


class KnownJob(NamedTuple):
    job: BoardJob
    answer: Answer
    nodes: int


def known_jobs(layout: Layout, stop: Stop, *, flexible: bool = True) -> list[KnownJob]:
    """Jobs whose given cells lie in the center, at either end, and all over.

    Where a construction reaches n cells, one has solutions, and so takes the board through every cell.
    For a `flexible` board, one has a smaller window and forbidden words.
    """
    length, n, maker = layout.length, layout.n, JobMaker(layout, stop, flexible)
    scattered = random.Random(0).sample(range(n), n)
    jobs = [maker.at_random(order) for order in (layout.center_out, range(n), range(n)[::-1], scattered)]
    if not any(job.answer.windows for job in jobs) and len(good := _constructed(length, stop)) >= n:
        jobs.append(maker.around(BoardJob(good[:n]), scattered))
    if flexible:
        chance, size = random.Random(0), min(max(length - 1, 5), LETTERS)
        words = [chance.getrandbits(size) for _ in range(_WORDS)]
        avoid = tuple(f"{word ^ swap:0{size}b}" for word in words for swap in (0, 2**size - 1))
        fewer = [cell for cell in scattered if cell < n - n // 16 - 1]
        jobs.append(maker.at_random(fewer, avoid, rim=n // 8))
    return jobs


@dataclass(frozen=True)
class JobMaker:
    layout: Layout
    stop: Stop
    dynamic: bool = True

    def at_random(self, order: Sequence[int], avoid: tuple[str, ...] = (), rim: int = 0) -> KnownJob:
        """A job whose given cells are the first in this order, with random colors where both are possible."""
        chance, n, sets = random.Random(0), len(order), [0, 0]
        for cell in order:
            color = chance.randrange(2)
            color ^= inferred(sets[color], self.layout.length, n) >> cell & 1
            sets[color] |= 1 << cell
        return self.around(
            BoardJob("".join(str(sets[1] >> cell & 1) for cell in range(n)), avoid, rim), order
        )

    def around(self, full: BoardJob, order: Sequence[int]) -> KnownJob:
        """Keeps the cells of a coloring, in this order, until the search is small."""

        def first_cells(count: int) -> BoardJob:
            given = set(order[:count])
            colors = (color if cell in given else OPEN_SYMBOL for cell, color in enumerate(full.state))
            return replace(full, state="".join(colors))

        def is_small(count: int) -> bool:
            if self.stop:
                raise Stopped("stopped while making test jobs")
            return self._model(first_cells(count)).is_within(_NODES)

        count = bisect_left(range(len(order)), True, key=is_small)
        job = first_cells(count)
        if count and self._model(job).is_within(_NODES // 4):
            # The last cell ended the search at once, which would test nothing.
            job = next(self._subtrees(first_cells(count - 1)), job)
        answer = self._model(job).answer()
        return KnownJob(job, answer, 2 * answer.decisions + 1)

    def _subtrees(self, job: BoardJob) -> Iterator[BoardJob]:
        """Parts from the start of a job's search, of a few times _NODES nodes. Last, the job itself."""
        model = self._model(job)
        unfinished: list[tuple[int, int, Node]] = []
        for number, (settled, waiting) in enumerate(islice(model.depth_first(), 20 * _NODES)):
            while unfinished and waiting < unfinished[-1][1]:
                start, _, node = unfinished.pop()
                part = replace(job, state=model.state(node))
                # As a job of its own it has another tree, which may be far larger.
                if number - start >= _NODES and self._model(part).is_within(4 * _NODES):
                    yield part
            if settled.children:
                unfinished.append((number, waiting, settled.node))
        if model.is_within(20 * _NODES):
            yield job

    def _model(self, job: BoardJob) -> Model:
        return Model(self.layout, job, dynamic=self.dynamic)


def _constructed(length: int, stop: Stop) -> str:
    from vdw.construct.best import best_construction

    problem, control = Problem((length, length)), Control(1, stop)
    found = best_construction(problem, control, max_prime=_MAX_PRIME, seconds=None)
    return found.recipe.coloring()
