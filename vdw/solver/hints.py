"""The search as a guide for the tree checker: where it would branch, and which symmetry it would use."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from vdw.check.formula import Colorings, formula_of
from vdw.check.propagation import Clauses, Words
from vdw.check.question import Question
from vdw.check.tree import HALVE, Hints
from vdw.core.coloring import OPEN, to_text
from vdw.core.control import Stop, Stopped
from vdw.core.problem import SYMBOLS
from vdw.solver.depth_first import excess, is_too_narrow, max_solutions
from vdw.solver.gains import NO_COLOR, heaviest
from vdw.solver.instance import Instance
from vdw.solver.lanes.advice import Adviser
from vdw.solver.lanes.piece import build_piece
from vdw.solver.leader import Leader, Window
from vdw.solver.node import Node
from vdw.solver.subtree import Subtree, Visit
from vdw.solver.symmetry import Symmetry, symmetry_of
from vdw.solver.tuning import PIECE_DECISIONS, TOLERANCE, URGENT_SHARE


class Outgrown(Exception):
    """A piece turned out far larger than its sample. One that is `too_narrow` is best halved."""

    def __init__(self, too_narrow: bool) -> None:
        super().__init__()
        self.too_narrow = too_narrow


def instance_of(question: Question) -> Instance:
    if leader := question.leader:
        return Instance(
            question.problem, question.n + leader.slack, leader=Leader(leader.order, leader.size, leader.rim)
        )
    return Instance(
        question.problem, question.n, question.avoid, question.palindrome, question.rim, question.sparse_half
    )


def state_of(question: Question, cells: str) -> str:
    return str(Window(cells, question.leader.place, question.leader.slack)) if question.leader else cells


def question_of(instance: Instance) -> Question:
    return Question(
        instance.problem,
        instance.n,
        instance.avoid,
        instance.avoid_rim,
        instance.palindrome,
        instance.sparse_half,
    )


class SearchHints(Hints):
    """The hints for one step. `decisions` counts the branches. With `must_split`, the step is a split."""

    def __init__(self, stop: Stop, *, must_split: bool = False, symmetry: bool = True) -> None:
        self._stop, self._must_split, self._symmetry = stop, must_split, symmetry
        self._piece: Question | None = None
        self.decisions = self._solutions = 0

    def split(self, question: Question, cells: str) -> list[int]:
        leader = question.leader
        if leader and leader.slack and question.n == 2 * leader.rim + 1:
            return [HALVE]
        node, group = _node(question, cells), self._group(question)
        if leader and (node is None or node.cells != cells):
            return _word_goes_on(question, cells)
        if node is None or not len(node.ranked_cells):
            return []
        if leader or not self._must_split:
            sample = Subtree(node).sample(self._stop)
            if is_too_narrow(node, sample):
                return [HALVE]
            if not self._must_split and excess(node, sample, group) <= 1:
                self._piece = question
                return []
        self.pulse()
        self.decisions += 1
        return node.branch_cells(group)

    def symmetry(self, question: Question, cells: str) -> tuple[bool, str]:
        group, colors = self._group(question), SYMBOLS[: question.problem.colors]
        reflect = group.canonical(cells) != group.renamed(cells)
        return reflect, group.renamed((cells[::-1] if reflect else cells) + colors)[len(cells) :]

    def chooser(self, question: Question, colorings: Colorings) -> Callable[[Words], Words]:
        node = _node_above(question, colorings)
        adviser = None if node is None else _adviser(node, question)

        def choose(nodes: Words) -> Words:
            atoms = adviser(nodes) if adviser else np.zeros(len(nodes), np.int64)
            solutions = int(np.count_nonzero(atoms < 0))
            self._solutions += solutions
            self.decisions += len(nodes) - solutions
            if node and question == self._piece:
                _require_small(node, Visit(decisions=self.decisions, solutions=self._solutions))
            return atoms

        return choose

    def urgent(self, question: Question, colorings: Colorings, clauses: Clauses) -> NDArray[np.bool_]:
        """The heaviest of each color, and those that give a cell a color."""
        node, formula = _node_above(question, colorings), formula_of(question)
        # An empty clause has no weight, and leaves nothing to search.
        if node is None or not np.diff(clauses.starts).all() or not len(clauses.atoms):
            return np.zeros(0, np.bool_)
        factors, color_of = np.ones(formula.atoms), np.full(formula.atoms, NO_COLOR)
        factors[formula.has] = node.factors[node.encoding.has_color[node.encoding.folded]]
        color_of[formula.has] = np.arange(question.problem.colors)
        firsts = clauses.starts[:-1].astype(np.intp)
        weights, colors = (
            np.multiply.reduceat(factors[clauses.atoms], firsts),
            color_of[clauses.atoms[firsts]],
        )
        (marked,) = heaviest(weights, colors, URGENT_SHARE)
        return np.asarray(marked | (colors == NO_COLOR))

    def pulse(self) -> None:
        if self._stop:
            raise Stopped

    def _group(self, question: Question) -> Symmetry:
        return symmetry_of(instance_of(question)) if self._symmetry else Symmetry()


def _require_small(piece: Node, so_far: Visit) -> None:
    if so_far.decisions > TOLERANCE * PIECE_DECISIONS or so_far.solutions > max_solutions(piece):
        raise Outgrown(is_too_narrow(piece, so_far))


def _node_above(question: Question, colorings: Colorings) -> Node | None:
    agreed = (colorings == colorings[0]).all(axis=0) & (colorings[0] >= 0)
    return _node(question, to_text(np.where(agreed, colorings[0].view(np.uint8), np.uint8(OPEN))))


def _word_goes_on(question: Question, cells: str) -> list[int]:
    """The search has read on in the leader's word by propagation, which the checker does only by a split."""
    leader, word = question.leader, question.word(cells)
    if leader is None or not len(formula_of(question, word).root(cells)):
        return []
    return [leader.place + offset for offset in leader.offsets[len(word) :][:1]]


@lru_cache(maxsize=16)
def _node(question: Question, cells: str) -> Node | None:
    return Node.at(instance_of(question), state_of(question, cells))


def _adviser(node: Node, question: Question) -> Adviser:
    formula, encoding = formula_of(question), node.encoding
    piece, original = build_piece(node)
    foreign, ours = np.zeros(len(node.values), np.int32), encoding.has_color[encoding.folded]
    foreign[ours ^ 1], foreign[ours] = formula.has ^ 1, formula.has
    return Adviser.of(piece, foreign[original], formula.atoms // 64 + 1)
