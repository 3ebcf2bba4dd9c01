"""The tree checker. It finds all solutions that complete a partial coloring, whatever its hints are.

Hints say where to branch and which symmetry to use. Bad ones can only cost time.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from vdw.check.formula import Colorings, formula_of, numbers, truth
from vdw.check.job import Job, Step, _step, halved
from vdw.check.propagation import COMPLETE, Clauses, Words, branch, propagate
from vdw.check.question import OPEN, Question
from vdw.core.errors import CheckFailed, VdwError
from vdw.core.problem import SYMBOLS, Problem

BATCH = 16384
#: As a cell to split on: the leader's range of places.
HALVE = -1
#: Lengths, cells and good colorings. They take in every size of clause that has code of its own.
_KNOWN_ANSWERS = (((4, 4), 34, 28), ((4, 4), 35, 0), ((5, 6), 12, 3015), ((2, 2, 3, 7), 9, 7355))


class Hints:
    """These give no advice."""

    def split(self, question: Question, cells: str) -> list[int]:
        """One or two cells to try in every color. With none, the job is finished in one go."""
        return []

    def symmetry(self, question: Question, cells: str) -> tuple[bool, str]:
        """A reflection and a renaming, meant to take images of each other to the same one."""
        return False, ""

    def chooser(self, question: Question, colorings: Colorings) -> Callable[[Words], Words]:
        """A function that names an atom to branch on, for each node below these partial colorings."""
        return lambda nodes: np.full(len(nodes), COMPLETE)

    def urgent(self, question: Question, colorings: Colorings, clauses: Clauses) -> NDArray[np.bool_]:
        """Which clauses are worth applying twice in each pass, below these partial colorings."""
        return np.zeros(0, np.bool_)

    def pulse(self) -> None:
        """Called often. Like the others, it may raise an exception to give up the step."""


class Counterexample(CheckFailed):
    def __init__(self, coloring: str) -> None:
        super().__init__(
            f"the checker found a good coloring of {len(coloring)} cells that the claim rules out: {coloring}"
        )
        self.coloring = coloring


class Broken(VdwError):
    """The checker itself is at fault, which says nothing about any claim."""


def step(job: Job, hints: Hints) -> Step:
    """Finish the job, or split it."""
    require_known_answers()
    question, colors = job.question, SYMBOLS[: job.question.problem.colors]
    if len(job.cells) != question.n or not set(job.cells) <= set(colors + OPEN):
        raise CheckFailed(f"{job.cells} is no partial coloring of {question.n} cells")
    hinted = hints.split(question, job.cells)[:2]
    if HALVE in hinted and question.leader and question.leader.slack:
        return halved(job)
    choices = [colors if place in hinted and cell == OPEN else cell for place, cell in enumerate(job.cells)]
    if choices == list(job.cells):
        return _finish(job, hints)
    children = map("".join, product(*choices))
    images = Counter(question.image(child, *hints.symmetry(question, child)) for child in children)
    return _step(
        job, [replace(job, cells=cells, weight=job.weight * times) for cells, times in images.items()]
    )


@cache
def require_known_answers() -> None:
    """Once in each process, since the kernels are machine code that was compiled or loaded for it."""
    for lengths, n, solutions in _KNOWN_ANSWERS:
        job = Job(Question(Problem(lengths), n), OPEN * n)
        if _finish(job, Hints()) != _step(job, [], solutions):
            raise Broken(f"the checker miscounts the colorings of {job.question.problem}: reinstall vdw")


def _finish(job: Job, hints: Hints) -> Step:
    question = job.question
    formula = formula_of(question, question.word(job.cells))
    if not len(root := formula.root(job.cells)):
        return _step(job, [])
    clauses, solutions, windows = formula.clauses_given(truth(root[0])), 0, []
    for nodes in _complete_nodes(question, clauses, numbers(job.cells)[None], root, hints):
        if question.leader and not question.leader.slack:
            raise Counterexample(_first(formula.colorings(nodes)))
        solutions += formula.count(nodes, job.cells)
        windows += [formula.colorings(nodes)] if job.limit is not None or question.leader else []
    if windows and question.leader:
        shared = _shared_cells(np.concatenate(windows), question.leader.place)
        return _step(job, [part for cells in shared for part in halved(replace(job, cells=cells)).parts])
    if windows and job.limit is not None:
        wider = Question(question.problem, job.limit, job.banned)
        _refute_places(wider, np.concatenate(windows), range(job.limit - question.n + 1), hints)
    return _step(job, [], solutions)


def _shared_cells(colorings: Colorings, center: int) -> Iterator[str]:
    """Each coloring completes one of these, however they are grouped. Central cells make for tight groups."""
    differing = np.flatnonzero((colorings != colorings[0]).any(axis=0))
    central = differing[np.argsort(abs(differing - center), kind="stable")[:6]]
    keys = colorings[:, central] @ len(SYMBOLS) ** np.arange(len(central))
    for group in (colorings[keys == key] for key in np.unique(keys)):
        yield "".join(SYMBOLS[column[0]] if (column == column[0]).all() else OPEN for column in group.T)


def _complete_nodes(
    question: Question, clauses: Clauses, colorings: Colorings, nodes: Words, hints: Hints
) -> Iterator[Words]:
    """Every complete node below the nodes of the colorings, depth first and a batch at a time."""
    stack, choose = [nodes], hints.chooser(question, colorings)
    clauses = clauses.repeating(hints.urgent(question, colorings, deepcopy(clauses)))
    atoms = formula_of(question).atoms
    while stack:
        hints.pulse()
        nodes = stack.pop()
        while stack and len(nodes) < BATCH:
            nodes = np.concatenate([stack.pop(), nodes])
        if len(nodes) > BATCH:
            stack.append(nodes[:-BATCH])
        nodes = nodes[-BATCH:]
        nodes = nodes[propagate(clauses, nodes)]
        chosen, children = branch(nodes, choose(nodes.copy()), atoms)
        if len(children):
            stack.append(children)
        if COMPLETE in chosen:
            yield nodes[chosen == COMPLETE]


def _refute_places(wider: Question, windows: Colorings, starts: range, hints: Hints) -> None:
    """Show that no solution of `wider` holds a window from one of the cells `starts` on.

    Wherever it starts, a window has at least `left` and `right` cells beside it. One that propagation rules
    out with that many is done with. The others are tried in each half of the starts, and at last searched.
    """
    left, right = starts[0], wider.n - windows.shape[1] - starts[-1]
    formula, survivors = formula_of(replace(wider, n=left + windows.shape[1] + right)), []
    for some in np.array_split(windows, len(windows) // BATCH + 1):
        hints.pulse()
        padded = np.pad(some, ((0, 0), (left, right)), constant_values=-1)
        alive = propagate(formula.clauses, nodes := formula.nodes(padded))
        survivors.append(some[alive])
        if len(starts) == 1 and alive.any():
            for found in _complete_nodes(wider, formula.clauses, padded[alive], nodes[alive], hints):
                raise Counterexample(_first(formula.colorings(found)))
    if len(starts) > 1 and len(windows := np.concatenate(survivors)):
        _refute_places(wider, windows, starts[: len(starts) // 2], hints)
        _refute_places(wider, windows, starts[len(starts) // 2 :], hints)


def _first(colorings: Colorings) -> str:
    return "".join(SYMBOLS[color] for color in colorings[0])
