"""The exhaustive search. It splits a partial coloring until a sample shows that it fits the lanes.

Each step depends on its partial coloring alone, so the tree, and with it every count, is the same however
the work is cut, shared or resumed.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from math import log2

from vdw.core.coloring import OPEN_SYMBOL, Cells, centered
from vdw.core.control import Stop
from vdw.core.errors import InputError, excerpt
from vdw.core.problem import SYMBOLS
from vdw.solver.instance import Instance
from vdw.solver.leader import PLACE_MARK, Window
from vdw.solver.node import Node, Rule
from vdw.solver.subtree import Subtree, Visit
from vdw.solver.symmetry import Symmetry, symmetry_of
from vdw.solver.tuning import MAX_SPLIT_LEVELS, PIECE_DECISIONS, PIECE_SOLUTIONS, SYMMETRIC_SHRINK, TOLERANCE

__all__ = ["Exploration", "Goal", "Rule", "estimate_decisions", "explore"]

_WEIGHT_MARK = "*"


class Goal(Enum):
    FIRST = "first"
    COUNT = "count"


@dataclass(frozen=True)
class Exploration:
    """The figures cover all of the state but `remaining`, whose last entry is the next in line."""

    remaining: tuple[str, ...] = ()
    count: int = 0
    decisions: int = 0
    example: str | None = None


@dataclass(frozen=True)
class _Search:
    instance: Instance
    goal: Goal
    rule: Rule
    symmetry: Symmetry
    every_naming: bool
    on_solutions: Callable[[Cells], None] | None
    stop: Stop


def explore(
    instance: Instance,
    state: str,
    seconds: float,
    stop: Stop,
    *,
    goal: Goal = Goal.COUNT,
    rule: Rule = Rule.PRODUCT,
    symmetry: bool = True,
    on_solutions: Callable[[Cells], None] | None = None,
) -> Exploration:
    """Search the solutions that complete a state for about `seconds`, one step at the least.

    A state is a partial coloring, after "k*" if it stands for k symmetric ones. With a leader it is a window,
    and the goal must be FIRST. `on_solutions` gets the solutions of each piece, one a row; with `symmetry`,
    at least one of each class. If `stop` has come when it returns, the piece remains. With Goal.FIRST the
    search ends at an example, and counts nothing.
    """
    group = symmetry_of(instance) if symmetry else Symmetry()
    search = _Search(instance, goal, rule, group, not symmetry, on_solutions, stop)
    deadline = time.monotonic() + seconds
    stack, count, decisions, example = [state], 0, 0, None
    while stack and not stop:
        step = _step(search, *read_state(instance, stack[-1]))
        if step is None:
            break
        stack[-1:] = step.remaining
        count += step.count
        decisions += step.decisions
        example = step.example if example is None else example
        if time.monotonic() >= deadline or (goal is Goal.FIRST and example is not None):
            break
    return Exploration(tuple(stack), count, decisions, example)


def estimate_decisions(
    instance: Instance, state: str, random_seed: int = 0, stop: Stop | None = None
) -> float:
    """The size of the tree below a state, without the savings from symmetry, by one quick sample."""
    node = Node.at(instance, read_state(instance, state)[0])
    return float(Subtree(node).sample(Stop(parent=stop), random_seed).decisions) if node else 0.0


def first_states(instance: Instance, pattern: str = "") -> list[str]:
    """Those that make up the whole search. A leader needs a half of its places to have any to outrank."""
    if instance.leader is None:
        return [centered(pattern, instance.n)]
    width = 2 * instance.leader.rim + 1
    whole = Window(OPEN_SYMBOL * width, instance.leader.rim, instance.n - width)
    return list(map(str, whole.halves() if whole.slack else [whole]))


def read_state(instance: Instance, state: str) -> tuple[str, int]:
    """The partial coloring and its weight. Kernels check no bounds, so this does."""
    weight, _, cells = state.rpartition(_WEIGHT_MARK)
    place, _, inner = cells.rpartition(PLACE_MARK)
    known = set(inner) <= set(SYMBOLS[: instance.problem.colors] + OPEN_SYMBOL)
    if leader := instance.leader:
        fits = (
            place.isdecimal()
            and leader.rim <= int(place) < len(inner) - leader.rim <= instance.n - leader.rim
        )
    else:
        fits = len(cells) == len(inner) == instance.n
    if not (fits and known and (weight or "1").isdecimal()):
        raise InputError(f"{excerpt(state)} is no partial coloring of {instance.n} cells")
    return cells, int(weight or 1)


def write_state(cells: str, weight: int) -> str:
    return cells if weight == 1 else f"{weight}{_WEIGHT_MARK}{cells}"


def excess(node: Node, sample: Visit, symmetry: Symmetry) -> float:
    """How many times too large the node is for a piece."""
    limit = PIECE_DECISIONS / (SYMMETRIC_SHRINK if node.is_symmetric(symmetry) else 1)
    return max(sample.decisions / limit, sample.solutions / PIECE_SOLUTIONS)


def max_solutions(node: Node) -> int:
    """A piece is given up at so many. A window is given up sooner, since it can be halved."""
    return PIECE_SOLUTIONS * (1 if node.has_slack else TOLERANCE)


def is_too_narrow(node: Node, visit: Visit) -> bool:
    """Whether a leader's window has too many solutions to list, so that its places are halved."""
    return node.has_slack and visit.abounds


def _step(search: _Search, cells: str, weight: int) -> Exploration | None:
    """Finish the partial coloring as one piece, or split it. None if `stop` came first."""
    node = Node.at(search.instance, cells, search.rule)
    if node is None:
        return Exploration()
    subtree = Subtree(node, search.rule)
    visit = subtree.sample(search.stop)
    wants_one = search.goal is Goal.FIRST and not node.has_slack
    is_enough = visit.exact or (wants_one and visit.rows) or is_too_narrow(node, visit)
    if excess(node, visit, search.symmetry) <= 1 and not is_enough:
        visit = subtree.exhaust(
            search.stop, TOLERANCE * PIECE_DECISIONS, 1 if wants_one else max_solutions(node)
        )
    if is_too_narrow(node, visit) and not search.stop:
        return Exploration(tuple(node.halves()), decisions=visit.visited)
    if node.has_slack and visit.exact and visit.rows:
        solutions = subtree.colorings(visit, every_naming=False)
        return Exploration(tuple(node.halves(solutions)), decisions=visit.visited)
    if wants_one and visit.rows:
        return Exploration((write_state(cells, weight),), 0, visit.visited, subtree.example(visit))
    if visit.exact and visit.rows and search.on_solutions:
        search.on_solutions(subtree.colorings(visit, every_naming=search.every_naming))
    if search.stop:
        return None
    if visit.exact:
        return Exploration((), weight * subtree.count(visit), visit.visited, subtree.example(visit))
    levels = int(log2(min(max(visit.decisions / PIECE_DECISIONS, 2), 2**MAX_SPLIT_LEVELS)))
    return _split(search, node, weight, 2**levels)


def _split(search: _Search, node: Node, weight: int, parts: int) -> Exploration:
    """Branch until there are about `parts` states, which spares sampling those in between."""
    children = node.children(search.symmetry)
    remaining: list[str] = []
    decisions = 1
    for cells, images in reversed(children):
        if parts <= len(children):
            remaining.append(write_state(cells, weight * images))
        elif child := Node.at(search.instance, cells, search.rule):
            if len(child.ranked_cells):
                below = _split(search, child, weight * images, parts // len(children))
            else:
                below = Exploration((write_state(cells, weight * images),))
            remaining += below.remaining
            decisions += below.decisions
    return Exploration(tuple(remaining), decisions=decisions)
