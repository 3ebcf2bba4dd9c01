"""One node of the upper search tree: a partial coloring, propagated, with its open cells ranked."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from vdw.core.coloring import OPEN_SYMBOL, Cells, to_cells
from vdw.core.problem import SYMBOLS
from vdw.solver.clauses import FALSE, TRUE, UNSET, Clauses, Encoding, Ints, encode, encode_window
from vdw.solver.gains import Floats, gains_of
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader, Window
from vdw.solver.residual import live_clauses
from vdw.solver.symmetry import Symmetry
from vdw.solver.tuning import CHOICE_PENALTY, LAST_COLOR_BONUS, SPARE_PENALTY, WORD_ATOMS

# Keeps logarithms finite.
_FLOOR = 1e-300


class Rule(Enum):
    """How the gains of a cell's colors make its score. SUM is slower, and gives audits another tree."""

    PRODUCT = "product"
    SUM = "sum"


@dataclass(frozen=True)
class Node:
    encoding: Encoding
    cells: str  # the given and decided cells, without those that follow from them
    values: Ints
    live: Ints
    weights: Floats  # of the live clauses
    gains: Floats  # of the atoms
    factors: Floats  # of the atoms, in the weights
    spare_wild_colors: list[int]
    ranked_cells: Ints
    window: Window | None = None  # with a leader
    word_cell: int | None = None  # the next of its word, while that is worth deciding first

    @classmethod
    def at(cls, instance: Instance, cells: str, rule: Rule = Rule.PRODUCT) -> Node | None:
        """None if propagation shows that no solution completes the cells, or a leader's window as text."""
        if instance.leader:
            return cls._around(instance, instance.leader, Window.parse(cells, instance.n), rule)
        return cls._propagated(encode(instance), cells, rule)

    @classmethod
    def _propagated(cls, encoding: Encoding, cells: str, rule: Rule) -> Node | None:
        start = encoding.values(to_cells(cells))
        if start is None:
            return None
        values, spare = start
        if (live := live_clauses(encoding.clauses, values)) is None:
            return None
        gains, weights, factors, _ = gains_of(encoding.clauses, values, live)
        ranked = _rank(encoding, values, gains, rule)
        return cls(encoding, cells, values, live, weights, gains, factors, spare, ranked)

    @classmethod
    def _around(cls, instance: Instance, leader: Leader, window: Window, rule: Rule) -> Node | None:
        """Cells of the word that follow from the others count as decided, since they bring clauses."""
        places, wild = window.word_cells(leader), [SYMBOLS[color] for color in instance.wild_colors]
        read = "".join(wild[0] if window.cells[cell] in wild else window.cells[cell] for cell in places)
        word = read.partition(OPEN_SYMBOL)[0]
        node = cls._propagated(encode_window(instance, len(window.cells), word), window.cells, rule)
        if node is None or word == read or len(word) - word.count(leader.order[-1]) >= WORD_ATOMS:
            return node and replace(node, window=window)
        cell = places[len(word)]
        if cell in node.ranked_cells:
            return replace(node, window=window, word_cell=cell)
        color = next(
            color for color in node._allowed(cell) if SYMBOLS[color] not in set(wild) & set(window.cells)
        )
        return cls._around(instance, leader, window.colored(cell, color), rule)

    @property
    def has_slack(self) -> bool:
        """Whether it is a window that is not yet the whole coloring."""
        return bool(self.window and self.window.slack)

    def halves(self, solutions: Cells | None = None) -> list[str]:
        """Those of its window. If all its `solutions` are known, the halves hold only what they share."""
        assert self.window is not None
        windows = [self.window] if solutions is None else self.window.around(solutions)
        return [str(half) for window in windows for half in window.halves()]

    def branch_cells(self, symmetry: Symmetry) -> list[int]:
        if self.word_cell is not None:
            return [self.word_cell]
        cell = int(self.ranked_cells[0])
        # Deciding the mirror cell as well makes children that are reflections of each other.
        mirror = len(self.cells) - 1 - cell
        if mirror != cell and self.cells[mirror] == OPEN_SYMBOL and symmetry.is_own_reflection(self.cells):
            return [cell, mirror]
        return [cell]

    def children(self, symmetry: Symmetry) -> list[tuple[str, int]]:
        """The partial colorings that split this node, each with the number of its images among them all."""
        children = [self.cells]
        for cell in self.branch_cells(symmetry):
            children = self._colored(children, cell)
        classes: dict[str, list[str]] = {}
        for child in children:
            classes.setdefault(symmetry.canonical(child), []).append(child)
        if self.window:
            return [(str(self.window._replace(cells=members[0])), 1) for members in classes.values()]
        return [(members[0], len(members)) for members in classes.values()]

    def is_symmetric(self, symmetry: Symmetry) -> bool:
        """Whether some symmetry still maps the node to itself. The lanes use only that of wild colors."""
        wild = {SYMBOLS[color] for color in self.encoding.wild_colors}
        unused = (set(names) - set(self.cells) - wild for names in symmetry.classes)
        return symmetry.is_own_reflection(self.cells) or any(len(names) > 1 for names in unused)

    def _allowed(self, cell: int) -> list[int]:
        colors: list[int] = np.flatnonzero(self.values[self.encoding.has_color[cell]] != FALSE).tolist()
        return colors

    def _colored(self, parents: list[str], cell: int) -> list[str]:
        allowed = self._allowed(cell)
        return [
            parent[:cell] + SYMBOLS[color] + parent[cell + 1 :] for parent in parents for color in allowed
        ]


def spare_capacities(clauses: Clauses, values: Ints) -> list[int]:
    """For each limit, how many more of its cells may be wild."""
    wild = values[clauses.wild] == TRUE
    return [capacity - int(np.count_nonzero(wild[:cells])) for cells, capacity in clauses.limits.tolist()]


def _rank(encoding: Encoding, values: Ints, gains: Floats, rule: Rule) -> Ints:
    """The open cells, best first."""
    clauses = encoding.clauses
    cells = np.flatnonzero((values.reshape(-1, 2 * clauses.variables_per_cell) == UNSET).any(axis=1))
    atoms = clauses.plain[cells]
    gains, unset = gains[atoms] + _FLOOR, values[atoms] == UNSET
    choices = unset.sum(axis=1)
    if rule is Rule.SUM:
        scores = np.log((gains * unset).sum(axis=1) / choices)
    else:
        scores = (np.log(gains) * unset).sum(axis=1) / choices
    scores -= CHOICE_PENALTY * np.log(np.log2(np.maximum(choices, 2)))
    if spare := spare_capacities(clauses, values):
        own = np.where(cells < clauses.limits[0, 0], min(spare), spare[-1])
        scores += LAST_COLOR_BONUS * (choices == 1) / np.maximum(own, 1) ** 2 - SPARE_PENALTY * own
    off_center = abs(2 * cells - len(encoding.folded) + 1)
    # Rounding keeps the last bits of a logarithm, which differ between machines, out of the tree.
    return cells[np.lexsort((off_center, -scores.round(6)))].astype(np.int32)
