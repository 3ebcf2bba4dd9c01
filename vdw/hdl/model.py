"""The hardware's search in plain Python. The tree is the same for every pipeline, so counts must agree."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from vdw.coloring import OPEN_SYMBOL
from vdw.hdl.protocol import cells_with


@dataclass(frozen=True)
class Answer:
    """`windows` are sorted."""

    decisions: int
    conflicts: int
    windows: tuple[str, ...]


def center_out(n: int) -> list[int]:
    """The order in which the choice point block takes open cells."""
    return sorted(range(n), key=lambda cell: (abs(cell - n // 2), cell))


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


class Pass(NamedTuple):
    """One trip of a coloring through the pipeline, while `waiting` others are on the stack."""

    result: Literal["conflict", "progress", "decision", "solution"]
    zeros: int
    ones: int
    waiting: int

    def state(self, n: int) -> str:
        symbols = OPEN_SYMBOL + "01"
        return "".join(symbols[(self.zeros >> cell & 1) + 2 * (self.ones >> cell & 1)] for cell in range(n))


def passes(length: int, state: str) -> Iterator[Pass]:
    n = len(state)
    order = [1 << cell for cell in center_out(n)]
    # An entry is: the set to analyze, the other set, the color of the first, whether it is fresh.
    stack = [(cells_with(state, "0"), cells_with(state, "1"), 0, True)]
    while stack:
        own, other, color, fresh = stack.pop()
        zeros, ones = (other, own) if color else (own, other)
        forced, place = inferred(own, length, n), (zeros, ones, len(stack))
        if forced & own:
            yield Pass("conflict", *place)
        elif fresh or forced & ~other:
            yield Pass("progress", *place)
            stack.append((other | forced, own, 1 - color, False))
        elif choice := next((cell for cell in order if not cell & (own | other)), 0):
            yield Pass("decision", *place)
            stack += [(own | choice, other, color, False), (other | choice, own, 1 - color, False)]
        else:
            yield Pass("solution", *place)


def is_within(length: int, state: str, max_passes: int) -> bool:
    return next(islice(passes(length, state), max_passes, None), None) is None


def search(length: int, state: str) -> Answer:
    """What a board finds for a partial coloring."""
    decisions, conflicts, windows = 0, 0, []
    for trip in passes(length, state):
        decisions += trip.result == "decision"
        conflicts += trip.result == "conflict"
        if trip.result == "solution":
            windows.append(trip.state(len(state)))
    return Answer(decisions, conflicts, tuple(sorted(windows)))
