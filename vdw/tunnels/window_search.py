"""Breadth-first search through one window under a tunnel's constraints: all of it, or a sample."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vdw.core.constraints import Constraints
from vdw.tunnels.cellwise.expansion import expand
from vdw.tunnels.cellwise.gapsets import Words
from vdw.tunnels.cellwise.grid import DECISIONS, WORK, new_grid, root_node
from vdw.tunnels.cellwise.nodes import CELL, COMPLETE, LEFT, RIGHT, settled_coloring
from vdw.tunnels.frontier import Frontier
from vdw.tunnels.shared_state import SharedState
from vdw.tunnels.tuning import (
    CHUNKS_PER_THREAD,
    FIRST_BATCH_NODES,
    WORK_PER_BATCH,
    WORK_PER_CALL,
    WORK_PER_CHUNK,
    WORK_PER_GRID_ENTRY,
)


@dataclass(frozen=True)
class Sample:
    """`work` estimates the cost of the whole window. `survivors` is None if the sample died out."""

    work: float
    survivors: Words | None


class WindowSearch:
    def __init__(
        self, shared: SharedState, window: int, constraints: Constraints, *, symmetry: bool = True
    ) -> None:
        self._shared = shared
        self._settings = (shared.problem, window, constraints)
        self._symmetry = symmetry
        self._threads = threading.local()
        self._work_per_node = WORK_PER_BATCH / FIRST_BATCH_NODES
        self.root = root_node(*self._settings)
        shared.work += WORK_PER_GRID_ENTRY * window * max(shared.problem.lengths)

    def exhaust(self, frontier: Frontier, until: float = math.inf) -> Iterator[Words]:
        """Yield the nodes that fill the window, until the frontier is empty or the work is spent."""
        shared = self._shared
        while frontier and not shared.is_over(until):
            nodes = frontier.take(self._batch_size())
            for waiting, survivors in self._step(nodes):
                frontier.put(waiting)
                if len(survivors):
                    yield survivors
            shared.report(depth=frontier.depth, breadth=frontier.breadths[frontier.depth])

    def sample(self, breadth: int) -> Sample:
        """Search with at most `breadth` random nodes of each level, until one fills the window."""
        shared, random = self._shared, np.random.default_rng(breadth)
        level, weight, work, depth = self.root, 1.0, 0.0, 0
        while len(level):
            before, parts, depth = shared.work, [], depth + 1
            while len(level):
                if shared.is_over():
                    return Sample(math.inf, None)
                nodes, level = np.split(level, [self._batch_size()])
                parts += self._step(nodes)
                shared.report(depth=depth, breadth=breadth)
            work += weight * (shared.work - before)
            level, survivors = (np.concatenate(part) for part in zip(*parts, strict=True))
            if len(survivors):
                return Sample(work, survivors[:breadth])
            if len(level) > breadth:
                weight *= len(level) / breadth
                level = level[np.sort(random.choice(len(level), breadth, replace=False))]
        return Sample(work, None)

    def _batch_size(self) -> int:
        return math.ceil(self._shared.control.jobs * WORK_PER_BATCH / self._work_per_node)

    def _step(self, nodes: Words) -> list[tuple[Words, Words]]:
        """The children of the nodes in blocks: those that wait for a decision, and the complete ones."""
        shared = self._shared
        worthwhile = math.ceil(len(nodes) * self._work_per_node / WORK_PER_CHUNK)
        chunks = min(len(nodes), worthwhile, CHUNKS_PER_THREAD * shared.control.jobs)
        blocks, total = [], 0
        for children, work, decisions in shared.each(self._expand, np.array_split(nodes, chunks)):
            total += work
            shared.decisions += decisions
            if len(children):
                widths = children[:, RIGHT] - children[:, LEFT]
                if widths.max() > len(shared.best):
                    shared.offer(settled_coloring(children[widths.argmax()], shared.problem.colors))
            complete = children[:, CELL] == COMPLETE
            blocks.append((children[~complete], children[complete]))
        shared.work += total
        self._work_per_node = max(1.0, total / len(nodes))
        return blocks

    def _expand(self, nodes: Words) -> tuple[Words, int, int]:
        """Runs on any thread. Nodes that the stop signal catches come back as they are."""
        if not hasattr(self._threads, "grid"):
            self._threads.grid = new_grid(*self._settings, symmetry=self._symmetry)
        grid = self._threads.grid
        grid.counters[WORK] = grid.counters[DECISIONS] = count = 0
        children = np.empty((2 * len(nodes), nodes.shape[1]), np.int64)
        while len(nodes) and not self._shared.control.stop:
            done, more = expand(grid, nodes, children[count:], grid.counters[WORK] + WORK_PER_CALL)
            nodes, count = nodes[done:], count + more
        children[count : count + len(nodes)] = nodes
        return children[: count + len(nodes)], int(grid.counters[WORK]), int(grid.counters[DECISIONS])
