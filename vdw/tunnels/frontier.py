"""The nodes that wait in a breadth-first search, kept within a number of bytes.

Each level is finished before the next while half of the memory holds them. Past that, the search goes on
with the piece of the next level that it has, and comes back for the rest. Nothing is dropped.
"""

from collections import deque

import numpy as np

from vdw.tunnels.cellwise.gapsets import Words
from vdw.tunnels.tuning import BATCHES_IN_MEMORY, RESERVE_LEVELS


class Frontier:
    def __init__(self, root: Words, memory: int) -> None:
        self.depth = 0
        self.breadths = [len(root)]
        """How many nodes have reached each depth."""
        self.peak_bytes = self._held = root.nbytes
        self._memory, self._node_bytes = memory, root[0].nbytes
        self._levels: list[deque[Words]] = [deque([root]), deque()]

    def __bool__(self) -> bool:
        return self._held > 0

    def take(self, most: int) -> Words:
        """The next nodes to expand, all of one depth. Their children go to `put`."""
        self._choose_depth()
        wanted = max(1, min(most, (self._memory - self._held) // (BATCHES_IN_MEMORY * self._node_bytes)))
        level, blocks = self._levels[self.depth], []
        while level and wanted:
            block = level.popleft()
            if len(block) > wanted:
                level.appendleft(block[wanted:].copy())
            blocks.append(block[:wanted])
            wanted -= len(blocks[-1])
        nodes = np.concatenate(blocks)
        self._held -= nodes.nbytes
        return nodes

    def put(self, children: Words) -> None:
        if len(children):
            if len(self.breadths) == self.depth + 1:
                self.breadths.append(0)
                self._levels.append(deque())
            self._levels[self.depth + 1].append(children)
            self.breadths[self.depth + 1] += len(children)
            self._held += children.nbytes
            self.peak_bytes = max(self.peak_bytes, self._held)

    def _choose_depth(self) -> None:
        unfinished = sum(map(bool, self._levels[: self.depth]))
        reserve = self._memory // 2 * RESERVE_LEVELS // (RESERVE_LEVELS + unfinished)
        if not self._levels[self.depth] or self._memory - self._held < reserve:
            self.depth = max(depth for depth, level in enumerate(self._levels) if level)
