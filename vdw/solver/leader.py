"""Translation symmetry in a refutation. The lemma is in docs/trust.md, and the checker has its own copy."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import OPEN, OPEN_SYMBOL, Cells, to_text
from vdw.core.problem import SYMBOLS, Problem
from vdw.solver.tuning import TELLING_CELLS

PLACE_MARK = ":"
_MAX_RENAMINGS = 120


@dataclass(frozen=True)
class Leader:
    """The places are all cells but `rim` at each end. Their words are `size` cells, read outward.

    The leader is a place whose word comes first of all their images, with the colors in this `order`.
    """

    order: str
    size: int
    rim: int

    def __str__(self) -> str:
        return f"rim {self.rim}, words of {self.size} cells, colors in the order {self.order}"

    @property
    def offsets(self) -> list[int]:
        return _offsets(self.size)

    def readings(self, n: int) -> NDArray[np.int32]:
        """The cells of the word at each place of n cells, in each direction."""
        places, offsets = (
            np.arange(self.rim, n - self.rim, dtype=np.int32)[:, None],
            np.array(self.offsets, np.int32),
        )
        return np.concatenate([places + offsets, places - offsets])

    def outranking(self, problem: Problem, word: str) -> Iterator[str]:
        """Partial words that have an image before any that begins with `word`.

        Where that has the last color they are open, since any other color there comes earlier still.
        """
        for at, color in enumerate(word):
            agreeing = word[:at].replace(self.order[-1], OPEN_SYMBOL)
            starts = [agreeing + earlier for earlier in self.order[: self.order.index(color)]]
            yield from sorted(
                {start.translate(table) for start in starts for table in _renamings(problem, self.order)}
            )


class Window(NamedTuple):
    """The cells that a coloring has around its leader, wherever that lies. It has `slack` more."""

    cells: str
    place: int
    slack: int

    @classmethod
    def parse(cls, text: str, n: int) -> "Window":
        place, _, cells = text.partition(PLACE_MARK)
        return cls(cells, int(place), n - len(cells))

    def __str__(self) -> str:
        return f"{self.place}{PLACE_MARK}{self.cells}"

    def word_cells(self, leader: Leader) -> list[int]:
        return [self.place + offset for offset in leader.offsets]

    def colored(self, cell: int, color: int) -> "Window":
        return self._replace(cells=self.cells[:cell] + SYMBOLS[color] + self.cells[cell + 1 :])

    def around(self, solutions: Cells) -> Iterator["Window"]:
        """A few windows with many cells decided, such that each solution completes one of them."""
        differing = np.flatnonzero((solutions != solutions[0]).any(axis=0))
        telling = differing[np.argsort(abs(differing - self.place), kind="stable")[:TELLING_CELLS]]
        keys = solutions[:, telling] @ len(SYMBOLS) ** np.arange(len(telling))
        for key in np.unique(keys):
            family = solutions[keys == key]
            shared = np.where((family == family[0]).all(axis=0), family[0], np.uint8(OPEN))
            yield self._replace(cells=to_text(shared))

    def halves(self) -> tuple["Window", "Window"]:
        """At most `few` cells of the slack lie on the left, or more do."""
        few, many = self.slack // 2, self.slack // 2 + 1
        return (
            Window(self.cells + OPEN_SYMBOL * (self.slack - few), self.place, few),
            Window(OPEN_SYMBOL * many + self.cells, self.place + many, self.slack - many),
        )


@lru_cache
def _offsets(size: int) -> list[int]:
    return [(step + 1) // 2 if step % 2 else -step // 2 for step in range(size)]


@lru_cache
def _renamings(problem: Problem, colors: str) -> list[dict[int, int]]:
    classes = ["".join(SYMBOLS[c] for c in alike if SYMBOLS[c] in colors) for alike in problem.color_classes]
    names = islice(product(*(islice(permutations(each), _MAX_RENAMINGS) for each in classes)), _MAX_RENAMINGS)
    return [str.maketrans("".join(classes), "".join(map("".join, new))) for new in names]
