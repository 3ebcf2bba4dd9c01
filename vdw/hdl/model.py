"""The hardware's search in plain Python. Timing does not change the tree, so the counts must agree."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from vdw.hdl.job import BoardJob, Word, mask_of
from vdw.hdl.layout import LETTERS, TURNS, Layout

#: A number from 0 to 3 for each cell: the cells where it is at least 1, at least 2, and 3.
Scores = tuple[int, int, int]


@dataclass(frozen=True)
class Answer:
    """`windows` are those that the job admits, sorted."""

    decisions: int
    windows: tuple[str, ...]


class Node(NamedTuple):
    """A partial coloring as it enters the pipeline. `color` is that of `own`."""

    own: int
    other: int
    color: int = 0
    turn: int = 0


class Settled(NamedTuple):
    """What became of a node after some passes through the pipeline."""

    result: Literal["conflict", "decision", "solution"]
    node: Node
    passes: int
    children: tuple[Node, ...] = ()


class Model:
    """A board with a job. Without `dynamic` it takes cells from the center outward, as version 1 does."""

    def __init__(self, layout: Layout, job: BoardJob, *, dynamic: bool = True) -> None:
        self._layout, self._job, self._dynamic = layout, job, dynamic
        self._inside, self._zone, self._words = job.inside(layout.n), job.zone(layout), job.words()
        self.root = Node(job.cells_of("0", layout.n), job.cells_of("1", layout.n))

    def state(self, node: Node) -> str:
        zeros, ones = (node.other, node.own) if node.color else (node.own, node.other)
        return self._job.state_of(zeros, ones, self._layout.n)

    def settle(self, node: Node) -> Settled:
        """Send it round until a pass, other than the first, infers nothing new."""
        passes, earlier = 0, None
        while True:
            passes += 1
            by_word, occurs = word_inferred(node.own, node.other, self._zone, self._words[node.turn])
            forced = (inferred(node.own, self._layout.length, self._layout.n) | by_word) & self._inside
            if occurs or forced & node.own:
                return Settled("conflict", node, passes)
            if earlier and not forced & ~node.other:
                break
            earlier, node = node, Node(node.other | forced, node.own, 1 - node.color, node.turn)
        own, other, color, turn = node
        if not (choice := self._choice(node, earlier)):
            return Settled("solution", node, passes)
        turn = (turn + 1) % TURNS
        children = Node(own | choice, other, color, turn), Node(other | choice, own, 1 - color, turn)
        return Settled("decision", node, passes, children)

    def depth_first(self) -> Iterator[tuple[Settled, int]]:
        """Every node of the tree, depth first, with the number of those that wait meanwhile."""
        stack = [self.root]
        while stack:
            settled = self.settle(stack.pop())
            yield settled, len(stack)
            stack += settled.children

    def is_within(self, max_nodes: int) -> bool:
        return next(islice(self.depth_first(), max_nodes, None), None) is None

    def answer(self) -> Answer:
        decisions, windows = 0, []
        for settled, _ in self.depth_first():
            decisions += settled.result == "decision"
            if settled.result == "solution":
                windows.append(self.state(settled.node))
        return Answer(decisions, tuple(sorted(filter(self._job.admits, windows))))

    def _choice(self, node: Node, earlier: Node) -> int:
        best = self._inside & ~(node.own | node.other)
        if self._dynamic:
            now, before = self._levels(node), self._levels(earlier)
            at_least = [0] * (len(now) + len(before) - 1)
            for a, cells in enumerate(now):
                for b, others in enumerate(before):
                    at_least[a + b] |= best & cells & others
            best = next(filter(None, reversed(at_least)), 0)
        return next((1 << cell for cell in self._layout.center_out if best >> cell & 1), 0)

    def _levels(self, node: Node) -> tuple[int, ...]:
        """Entry k holds the cells with a score of k or more."""
        return -1, *scores(self._layout, node.own, node.other | ~self._inside)


def inferred(own: int, length: int, n: int) -> int:
    """The cells that would complete a progression of `own`."""
    found = 0
    for gap in range(1, (n - 1) // (length - 1) + 1):
        # Entry k holds the cells with k cells of `own` next to them on one side.
        below, above = [-1], [-1]
        for step in range(gap, length * gap, gap):
            below.append(below[-1] & own << step)
            above.append(above[-1] & own >> step)
        for left, right in zip(below, reversed(above), strict=True):
            found |= left & right
    return found & ((1 << n) - 1)


def word_inferred(own: int, other: int, zone: int, word: Word) -> tuple[int, bool]:
    """The cells of the zone that would complete the word if they joined `own`, and whether it occurs."""
    one_miss = two_misses = 0
    for place in range(LETTERS):
        missed = ~(own & zone) * (word.own >> place & 1) | ~(other & zone) * (word.other >> place & 1)
        two_misses |= one_miss & missed >> place
        one_miss |= missed >> place
    found = 0
    for place in range(LETTERS):
        found |= (zone & ~two_misses) * (word.own >> place & 1) << place
    return found & zone & ~own, bool(zone & ~one_miss)


def scores(layout: Layout, own: int, blocked: int) -> Scores:
    """As scoring.vhd says."""
    length, usable = layout.length, mask_of(layout.weighed) & ~blocked
    one = two = three = 0
    for gaps in layout.stages(len(layout.scored)):
        halves = [0, 0]
        for gap in gaps:
            tight = _tight(own, usable, range(0, length * gap, gap))
            for place in range(length if tight else 0):
                halves[place >= length // 2] |= tight << place * gap
        for half in halves:
            one, two, three = one | half, two | one & half, three | two & half
    scored = mask_of(layout.scored)
    return one & scored, two & scored, three & scored


def _tight(own: int, usable: int, steps: range) -> int:
    """The first cells of the progressions of usable cells, of which `own` lacks two at the most."""
    alive, one, two, three = -1, 0, 0, 0
    for step in steps:
        absent = ~own >> step
        alive &= usable >> step
        one, two, three = one | absent, two | one & absent, three | two & absent
    return alive & ~three
