"""A sample of the pieces of a search tree, drawn by population sampling (Chen's stratified sampling).

Nodes with equally many open atoms form a stratum, and have subtrees of like size. The strata are taken from
the top down. Each keeps a few of its nodes, which carry the weight of them all, and passes on their children.
Single paths mostly miss the long, thin spine that holds nearly all of a lopsided tree; strata do not.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vdw.core.control import Stop, Stopped
from vdw.solver.clauses import UNSET
from vdw.solver.instance import Instance
from vdw.solver.node import Node
from vdw.solver.symmetry import Symmetry
from vdw.solver.tuning import EMPTY_PIECE_NODES, NODES_PER_STRATUM, PIECE_NODES, SURVEYED_PIECES


class Sampled(NamedTuple):
    """A partial coloring below root number `root`, which stands for `weight` like it."""

    weight: float
    root: int
    cells: str


class _Arrival(NamedTuple):
    sampled: Sampled
    stratum: int
    parent: float  # its stratum


def sample_pieces(
    starts: Sequence[Sampled],
    question: Callable[[int], tuple[Instance, Symmetry]],
    chance: random.Random,
    stop: Stop,
) -> list[Sampled]:
    """A few small subtrees whose weighted cost estimates that of the starts. Raises Stopped."""
    arrivals = _survey(starts, question, chance, stop)
    sizes = _subtree_sizes(arrivals)
    top = min((stratum for stratum, size in sizes.items() if size > PIECE_NODES), default=math.inf)
    pieces = [arrival for arrival in arrivals if arrival.stratum < top <= arrival.parent]
    shares = [piece.sampled.weight * (sizes[piece.stratum] + EMPTY_PIECE_NODES) for piece in pieces]
    return [
        pieces[place].sampled._replace(weight=pieces[place].sampled.weight * factor)
        for place, factor in _resampled(shares, SURVEYED_PIECES, chance)
    ]


def _survey(
    starts: Sequence[Sampled],
    question: Callable[[int], tuple[Instance, Symmetry]],
    chance: random.Random,
    stop: Stop,
) -> list[_Arrival]:
    """Every live node that the population met, down to the leaves."""
    arrivals: list[_Arrival] = []
    waiting: dict[int, list[tuple[Sampled, Node]]] = defaultdict(list)

    def arrive(sampled: Sampled, parent: float) -> None:
        if stop:
            raise Stopped
        if node := Node.at(question(sampled.root)[0], sampled.cells):
            stratum = int(np.count_nonzero(node.values == UNSET))
            arrivals.append(_Arrival(sampled, stratum, parent))
            waiting[stratum].append((sampled, node))

    for start in starts:
        arrive(start, math.inf)
    while stratum := max(waiting, default=0):
        members = waiting.pop(stratum)
        for place, factor in _resampled([each.weight for each, _ in members], NODES_PER_STRATUM, chance):
            (weight, root, _), node = members[place]
            for cells, _ in node.children(question(root)[1]):
                arrive(Sampled(weight * factor, root, cells), stratum)
    return arrivals


def _subtree_sizes(arrivals: Sequence[_Arrival]) -> dict[int, float]:
    """For each stratum the mean size of a subtree, raised to that of any stratum below."""
    weights: dict[float, float] = defaultdict(float)
    children = defaultdict(list)
    for arrival in arrivals:
        weights[arrival.stratum] += arrival.sampled.weight
        children[arrival.parent].append(arrival)
    means: dict[int, float] = {}
    for stratum in sorted({arrival.stratum for arrival in arrivals}):
        below = sum(child.sampled.weight * means[child.stratum] for child in children[stratum])
        means[stratum] = 1 + below / weights[stratum]
    return dict(zip(means, np.maximum.accumulate([*means.values(), 0]).tolist(), strict=False))


def _resampled(shares: Sequence[float], count: int, chance: random.Random) -> list[tuple[int, float]]:
    """At most `count` places, drawn by their shares, each with the factor that keeps sums unbiased."""
    if len(shares) <= count:
        return [(place, 1.0) for place in range(len(shares))]
    ends = np.cumsum(shares)
    step = float(ends[-1]) / count
    drawn = np.searchsorted(ends[:-1], (np.arange(count) + chance.random()) * step, side="right")
    places, times = (part.tolist() for part in np.unique(drawn, return_counts=True))
    return [(place, each * step / shares[place]) for place, each in zip(places, times, strict=True)]
