"""A question as clauses about atoms, such as "cell 7 has color 1", and colorings as nodes and back."""

from functools import lru_cache
from itertools import combinations
from math import perm
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.check.propagation import Atoms, Clauses, Words, propagate
from vdw.check.question import OPEN, Question
from vdw.core.problem import SYMBOLS
from vdw.jit import bare_kernel

#: One partial coloring a row. An open cell is -1.
Colorings: TypeAlias = NDArray[np.int8]


class Formula:
    """Atom `has[cell, color]` says that the cell has the color. The cells of a palindrome share theirs.

    A color of length 2 fits on one cell, so j such colors are one `wild` color on at most j cells.
    `word` is what is known of the leader's.
    """

    def __init__(self, question: Question, word: str = "") -> None:
        lengths, n = question.problem.lengths, question.n
        self.wild = question.wild
        self._limits = [(n // 2, len(self.wild) // 2)] * question.sparse_half + [(n, len(self.wild))]
        kinds = question.kinds
        plain = [color for color in kinds if color not in self.wild]
        cells = np.arange(n)[:, None]
        cells = np.minimum(cells, cells[::-1]) if question.palindrome else cells
        has: NDArray[np.int64]
        # Each block lists clauses of one size, one a row.
        if len(lengths) == 2:
            # To have color 1 is not to have color 0.
            has, blocks = 2 * cells + np.arange(2), []
        else:
            # A cell has some color, and no two.
            slots = [plain.index(color) if color in plain else len(plain) for color in range(len(lengths))]
            has = 2 * (len(kinds) * cells + np.array(slots)) + 1
            blocks = [has[:, kinds] ^ 1, *(has[:, pair] for pair in combinations(kinds, 2))]
        blocks += [has[_progressions(n, lengths[color]), color] for color in plain]
        for avoided in question.avoid:
            starts = np.arange(question.rim, n - question.rim - len(avoided) + 1)
            blocks.append(has[starts[:, None] + np.arange(len(avoided)), numbers(avoided)])
        if leader := question.leader:
            places, offsets = np.arange(leader.rim, n - leader.rim)[:, None], np.array(leader.offsets)
            read = np.concatenate([places + offsets, places - offsets])
            for start in map(numbers, leader.earlier_starts(question.problem, word)):
                blocks.append(has[read[:, np.flatnonzero(start >= 0)], start[start >= 0]])
        self.has, self.atoms = has.astype(np.uint32), int(has.max(initial=-1)) + 1
        self._blocks = [np.sort(block, axis=1).astype(np.uint32) for block in blocks]
        self.clauses = self.clauses_given(np.zeros(self.atoms, np.bool_))

    def clauses_given(self, true: NDArray[np.bool_]) -> Clauses:
        """What remains if these atoms are true: a clause loses its true atoms, and goes if one is false."""
        sizes, atoms = [np.zeros(1, np.int64)], [np.zeros(0, np.uint32)]
        for block in self._blocks:
            block = block[~true[block ^ 1].any(axis=1)]
            kept = ~true[block] & (np.diff(block, axis=1, prepend=-1) != 0)
            order = np.argsort(kept.sum(axis=1), kind="stable")
            sizes.append(kept.sum(axis=1)[order])
            atoms.append(block[order][kept[order]])
        starts = np.concatenate(sizes).cumsum().astype(np.uint32)
        return Clauses(
            starts, np.concatenate(atoms), self.has[:, self.wild[:1]].flatten(), np.array(self._limits)
        )

    def nodes(self, colorings: Colorings) -> Words:
        nodes = np.zeros((len(colorings), self.atoms // 64 + 1), np.int64)
        _set_atoms(nodes, colorings, self.has)
        return nodes

    def colorings(self, nodes: Words) -> Colorings:
        """The colorings of complete nodes. Wild cells take the wild colors in order."""
        colorings = truth(nodes)[:, self.has].argmax(axis=2)
        wild = np.isin(colorings, self.wild)
        colorings[wild] = np.array(self.wild)[wild.cumsum(axis=1)[wild] - 1]
        return np.asarray(colorings, np.int8)

    def root(self, cells: str) -> Words:
        """The propagated node of a partial coloring, or no node if that has no solution."""
        nodes, repeats = (
            self.nodes(numbers(cells)[None]),
            [cells.count(SYMBOLS[color]) > 1 for color in self.wild],
        )
        return nodes[propagate(self.clauses, nodes) & (not any(repeats))]

    def count(self, nodes: Words, cells: str) -> int:
        """The solutions that these complete nodes below `cells` stand for: wild colors go in any order."""
        given = sum(SYMBOLS[color] in cells for color in self.wild)
        used = np.bincount(truth(nodes)[:, self.clauses.counted].sum(axis=1))[given:]
        return sum(int(times) * perm(len(self.wild) - given, more) for more, times in enumerate(used))


_of_wholes, _of_windows = (lru_cache(maxsize=size)(Formula) for size in (64, 2))


def formula_of(question: Question, word: str = "") -> Formula:
    return (_of_windows if question.leader else _of_wholes)(question, word)


def numbers(cells: str) -> Colorings:
    return np.array([(OPEN + SYMBOLS).index(cell) - 1 for cell in cells], np.int8)


def truth(nodes: Words) -> NDArray[np.bool_]:
    return np.unpackbits(nodes.view(np.uint8), axis=-1, bitorder="little").view(np.bool_)


@bare_kernel
def _set_atoms(nodes: Words, colorings: Colorings, has: Atoms) -> None:
    for row in range(len(colorings)):
        for cell, color in enumerate(colorings[row]):
            if color >= 0:
                nodes[row, has[cell, color] >> 6] |= 1 << (has[cell, color] & 63)


@lru_cache(maxsize=16)
def _progressions(n: int, length: int) -> NDArray[np.int64]:
    """The cells of every progression, one a row."""
    gaps = range(1, (n - 1) // (length - 1) + 1) if length > 1 else [0]
    rows = [np.arange(n - (length - 1) * gap)[:, None] + gap * np.arange(length) for gap in gaps]
    return np.concatenate([np.zeros((0, length), np.int64), *rows])
