"""Samples or exhausts the subtree below a node in the lanes, and reads the solutions back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import permutations
from math import perm

import numpy as np

from vdw.core.coloring import OPEN, Cells, to_cells, to_text
from vdw.core.control import Stop
from vdw.solver.clauses import TRUE
from vdw.solver.lanes import batch
from vdw.solver.lanes.piece import build_piece
from vdw.solver.lanes.planes import Words
from vdw.solver.node import Node, Rule
from vdw.solver.tuning import ABUNDANT, ATOMS_PER_CALL, ATOMS_PER_EMPTY_STEP


@dataclass
class Visit:
    """What a pass over a subtree met. The figures of a sample are unbiased estimates."""

    exact: bool = False  # every node was visited
    decisions: float = 0
    solutions: float = 0
    visited: int = 0  # the decisions really made
    rows: list[Words] = field(default_factory=list)

    @property
    def abounds(self) -> bool:
        return self.solutions > self.decisions * ABUNDANT


class Subtree:
    def __init__(self, node: Node, rule: Rule = Rule.PRODUCT) -> None:
        self._node = node
        self._by_sum = rule is Rule.SUM
        self._piece, self._original = build_piece(node)

    def sample(self, stop: Stop, random_seed: int = 0) -> Visit:
        """Keep a random vector's worth of each level, and carry the weight of the rest."""
        return self._visit(stop, random_seed, np.inf, np.inf)

    def exhaust(self, stop: Stop, max_decisions: float, max_solutions: float) -> Visit:
        return self._visit(stop, None, max_decisions, max_solutions)

    def _visit(
        self, stop: Stop, random_seed: int | None, max_decisions: float, max_solutions: float
    ) -> Visit:
        piece, visit, status = self._piece, Visit(), batch.PAUSED
        work = batch.new_workspace(piece, random_seed or 0)
        steps = 1 + ATOMS_PER_CALL // (len(piece.strips) + len(piece.scored.others) + ATOMS_PER_EMPTY_STEP)
        while status == batch.PAUSED and not stop:
            status = batch.advance(piece, work, steps, self._by_sum, random_seed is not None)
            visit.decisions, visit.solutions = work.tallies[batch.DECISIONS], work.tallies[batch.SOLUTIONS]
            if solved := work.tops[batch.SOLVED]:
                visit.rows.append(work.stacks[batch.SOLVED, :, :solved].T.copy())
                work.tops[batch.SOLVED] = 0
            if visit.decisions > max_decisions or visit.solutions >= max_solutions:
                break
        visit.visited = int(work.tallies[batch.VISITED])
        visit.exact = status == batch.FINISHED and work.tallies[batch.WEIGHT] == 1
        return visit

    def count(self, visit: Visit) -> int:
        """The colorings that the solutions stand for: wild cells take the spare colors in every way."""
        spare = len(self._node.spare_wild_colors)
        if not spare:
            return int(visit.solutions)
        wild_cells = (self._merged(rows)[1].sum(axis=1) for rows in visit.rows)
        tallies = (enumerate(np.bincount(cells)) for cells in wild_cells)
        return sum(perm(spare, cells) * int(times) for tally in tallies for cells, times in tally)

    def example(self, visit: Visit) -> str | None:
        return (
            to_text(next(self._colorings(visit.rows[0][:1], every_naming=False))[0]) if visit.rows else None
        )

    def colorings(self, visit: Visit, *, every_naming: bool) -> Cells:
        """The solutions, with the spare wild colors in order or in every arrangement."""
        return np.concatenate([part for rows in visit.rows for part in self._colorings(rows, every_naming)])

    def _colorings(self, rows: Words, every_naming: bool) -> Iterator[Cells]:
        colorings, wild = self._merged(rows)
        spare, wild_cells = self._node.spare_wild_colors, wild.sum(axis=1)
        for cells in np.flatnonzero(np.bincount(wild_cells)).tolist():
            alike = wild_cells == cells
            for names in permutations(spare, cells) if every_naming else [spare[:cells]]:
                named = colorings[alike]
                named[wild[alike]] = np.tile(names, len(named))
                yield named

    def _merged(self, rows: Words) -> tuple[Cells, np.ndarray]:
        """The colorings, and which of their cells are wild but have no color of their own yet."""
        node, given = self._node, to_cells(self._node.cells)
        true = np.tile(node.values == TRUE, (len(rows), 1))
        bits = np.unpackbits(rows.astype("<i8").view(np.uint8), axis=1, bitorder="little")
        true[:, self._original] = bits[:, : len(self._original)]
        colorings = np.where(given == OPEN, node.encoding.colorings(true), given)
        return colorings, np.isin(colorings, node.encoding.wild_colors) & (given == OPEN)
