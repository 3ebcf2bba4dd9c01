"""Cutting a search into parts of like size, the same on every machine. They give ranges and a time left."""

import heapq
import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

from vdw.core.control import Stop, Stopped
from vdw.solver.depth_first import is_too_narrow, read_state, write_state
from vdw.solver.instance import Instance
from vdw.solver.node import Node
from vdw.solver.subtree import Subtree, Visit
from vdw.solver.symmetry import symmetry_of
from vdw.solver.tuning import DECISIONS_PER_PART, MAX_PARTS


class Parts(NamedTuple):
    """They come in random order, so that those done tell the time of the rest. `decisions` errs high."""

    states: list[str]
    decisions: float


def split_largest(
    states: Sequence[str], size: Callable[[str], float], split: Callable[[str], Sequence[str]], least: int
) -> Parts:
    """Into `least` parts, or more if they are large. One that has no size, or does not split, stays."""
    waiting, small = sorted((-size(state), state) for state in states), []
    while waiting and waiting[0][0] < 0:
        decisions = -sum(negated for negated, _ in waiting)
        if sum(negated < 0 for negated, _ in waiting) >= min(
            max(decisions / DECISIONS_PER_PART, least), MAX_PARTS
        ):
            break
        state = heapq.heappop(waiting)[1]
        for part in (parts := split(state)):
            heapq.heappush(waiting, (-size(part), part))
        small += [] if parts else [state]
    ordered = sorted([*small, *(state for _, state in waiting)])
    return Parts(random.Random(0).sample(ordered, len(ordered)), -sum(negated for negated, _ in waiting))


def parts_of_search(instance: Instance, states: Sequence[str], least: int, stop: Stop) -> Parts:
    """By the search's own splits. Raises Stopped."""
    samples: dict[str, Visit] = {}

    def size(state: str) -> float:
        node = Node.at(instance, read_state(instance, state)[0])
        sample = Subtree(node).sample(stop) if node else Visit()
        if stop:
            raise Stopped
        samples[state] = Visit(decisions=sample.decisions, solutions=sample.solutions)
        return sample.decisions

    def split(state: str) -> list[str]:
        cells, weight = read_state(instance, state)
        if (node := Node.at(instance, cells)) is None:
            return []
        if is_too_narrow(node, samples[state]):
            return node.halves()
        return [write_state(child, weight * images) for child, images in node.children(symmetry_of(instance))]

    return split_largest(states, size, split, least)
