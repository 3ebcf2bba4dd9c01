"""Cubes from the solver's own branching, for other engines to work on."""

import heapq

from vdw.core.problem import SYMBOLS
from vdw.solver.depth_first import estimate_decisions, read_state
from vdw.solver.instance import Instance
from vdw.solver.node import Node


def cubes(instance: Instance, state: str, count: int) -> list[str]:
    """About `count` disjoint partial colorings that cover `state`, with no symmetry or propagation assumed.

    They are the leaves, in depth-first order, of a tree whose inner nodes try every color in one cell.
    The leaf that sampling finds the largest is split first.
    """
    leaves: list[tuple[float, str, str]] = [(-1.0, "", read_state(instance, state)[0])]
    while len(leaves) < count and leaves[0][0] < 0:
        _, path, cells = heapq.heappop(leaves)
        node = Node.at(instance, cells)
        if node is None or not len(node.ranked_cells):
            heapq.heappush(leaves, (0.0, path, cells))
            continue
        cell = int(node.ranked_cells[0])
        for color in SYMBOLS[: instance.problem.colors]:
            child = cells[:cell] + color + cells[cell + 1 :]
            heapq.heappush(leaves, (-estimate_decisions(instance, child), path + color, child))
    return [cells for _, _, cells in sorted(leaves, key=lambda leaf: leaf[1])]
