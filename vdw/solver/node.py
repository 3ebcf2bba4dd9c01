"""One node of the upper search tree: a partial coloring, propagated, with its open cells ranked."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numpy as np

from vdw.coloring import OPEN_SYMBOL, to_cells
from vdw.problem import SYMBOLS
from vdw.solver.instance import Instance
from vdw.solver.nogoods import FALSE, UNSET, Encoding, Ints, encode
from vdw.solver.residual import simplify
from vdw.solver.symmetry import Symmetry

# What an atom gains from a live nogood, by the number of its atoms that are missing.
_WEIGHTS = np.array([0, 0, *[4.0**-i for i in range(30)]], float)
_FLOOR = 1e-30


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
    spare_wild_colors: list[int]
    ranked_cells: Ints

    @classmethod
    def at(cls, instance: Instance, cells: str, rule: Rule = Rule.PRODUCT) -> Node | None:
        """None if propagation shows that no solution completes the cells."""
        encoding = encode(instance)
        start = encoding.values(to_cells(cells))
        if start is None:
            return None
        values, spare = start
        consistent, live, gains = simplify(encoding.nogoods, values, len(encoding.wild_colors), _WEIGHTS)
        if not consistent:
            return None
        return cls(encoding, cells, values, live, spare, _rank(encoding, values, gains, rule))

    def children(self, symmetry: Symmetry) -> list[tuple[str, int]]:
        """The partial colorings that split this node, each with the number of its images among them all."""
        cell = int(self.ranked_cells[0])
        children = self._colored([self.cells], cell)
        # Deciding the mirror cell as well makes children that are reflections of each other.
        mirror = len(self.cells) - 1 - cell
        if mirror != cell and self.cells[mirror] == OPEN_SYMBOL and symmetry.is_own_reflection(self.cells):
            children = self._colored(children, mirror)
        classes: dict[str, list[str]] = {}
        for child in children:
            classes.setdefault(symmetry.canonical(child), []).append(child)
        return [(members[0], len(members)) for members in classes.values()]

    def _colored(self, parents: list[str], cell: int) -> list[str]:
        allowed = np.flatnonzero(self.values[self.encoding.has_color[cell]] != FALSE)
        return [
            parent[:cell] + SYMBOLS[color] + parent[cell + 1 :] for parent in parents for color in allowed
        ]


def _rank(encoding: Encoding, values: Ints, gains: np.ndarray, rule: Rule) -> Ints:
    per_cell = encoding.nogoods.variables_per_cell
    atoms = slice(None) if per_cell == 1 else slice(1, None, 2)
    width = max(per_cell, 2)
    unset = values[atoms].reshape(-1, width) == UNSET
    gains = gains[atoms].reshape(-1, width) + _FLOOR
    choices = unset.sum(axis=1)
    cells = np.flatnonzero(choices)
    gains, unset, choices = gains[cells], unset[cells], choices[cells]
    if encoding.wild_colors:
        gains[:, encoding.nogoods.wild] = gains.max(initial=0)
    if rule is Rule.SUM:
        scores = (gains * unset).sum(axis=1) / choices
    else:
        scores = np.exp((np.log(gains) * unset).sum(axis=1) / choices)
    scores /= np.log2(choices) ** 1.5
    off_center = abs(2 * cells - len(encoding.folded) + 1)
    # Rounding keeps the last bits of exp and log, which differ between machines, out of the tree.
    return cells[np.lexsort((off_center, -scores.astype(np.float32)))].astype(np.int32)
