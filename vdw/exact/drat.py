"""A DRAT refutation of `vdw cnf`'s formula, written straight from the search tree. It uses no symmetry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from vdw.campaign.loop import run_campaign
from vdw.campaign.totals import Report
from vdw.campaign.work import Advisor, Campaign, Job, Outcome
from vdw.campaign.workers.opening import open_workers
from vdw.check.formula import formula_of, numbers, truth
from vdw.check.propagation import COMPLETE, Words, branch, propagate
from vdw.check.question import Question
from vdw.check.tree import BATCH, Counterexample
from vdw.core.cnf import Formula
from vdw.core.coloring import OPEN_SYMBOL, completes, to_text
from vdw.core.control import Control, Stop, Stopped
from vdw.core.errors import CheckFailed
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path
from vdw.core.problem import SYMBOLS, Problem
from vdw.exact import tuning
from vdw.exact.drat_text import DEAD, lemma_lines
from vdw.jit.clock import core_time
from vdw.solver.hints import Outgrown, SearchHints, question_of
from vdw.solver.instance import Instance


def follows_by_propagation(problem: Problem) -> bool:
    """The kernel counts the cells of several colors of length 2, which unit propagation cannot follow."""
    return problem.colors <= 2 or problem.lengths.count(2) <= 1


def write_refutation(
    instance: Instance, start: str, path: PathLike, control: Control, scheduler: str | None = None
) -> Report:
    """The file appears only if the report is complete and has no witness."""
    try:
        with (
            atomic_path(path) as scratch,
            scratch.open("wb") as stream,
            open_workers(control, scheduler) as workers,
        ):
            writer = _Writer(stream)
            campaign = Campaign(
                TreeProofTask(instance, start),
                1,
                lambda _: start,
                advisor=writer,
                seconds=tuning.PROOF_SLICE_SECONDS,
            )
            report = run_campaign(campaign, control, workers=workers, stage="writing the proof")
            if report.witnesses or not report.complete:
                raise Stopped
            stream.writelines(reversed(writer.splits))
    except Stopped:
        pass
    return report


class _Writer(Advisor):
    """The lemma of a job that was split waits for those of its parts, which come later."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.splits: list[bytes] = []

    def observe(self, job: Job, outcome: Outcome) -> bool:
        if outcome.lessons:
            (self.splits.append if outcome.remaining else self._stream.write)(outcome.lessons)
        return False


@dataclass(frozen=True)
class TreeProofTask:
    """States are partial colorings below `start`. A job's lessons end with the lemma that rules it out."""

    instance: Instance
    start: str

    def describe(self) -> Mapping[str, Any]:
        return {"kind": "proof", "start": self.start, **self.instance.describe()}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        begun, hints = core_time(), SearchHints(stop, symmetry=False)
        try:
            remaining, lines = self._step(job.state, hints)
        except Outgrown:
            remaining, lines = self._step(job.state, SearchHints(Stop(), must_split=True, symmetry=False))
        except Stopped:
            return Outcome((job.state,))
        except Counterexample as found:
            return Outcome((job.state,), 0, hints.decisions, core_time() - begun, (found.coloring,))
        return Outcome(remaining, 0, hints.decisions, core_time() - begun, lessons=lines)

    def check(self, job: Job, outcome: Outcome) -> None:
        for coloring in outcome.witnesses:
            self.instance.require_solution(coloring)
            if not completes(coloring, self.start):
                raise CheckFailed(f"a worker returned a coloring without the pattern: {coloring}")

    def settles(self, outcome: Outcome) -> bool:
        return bool(outcome.witnesses)

    def _step(self, cells: str, hints: SearchHints) -> tuple[tuple[str, ...], bytes]:
        problem, question = self.instance.problem, question_of(self.instance)
        cnf = Formula.of(self.instance)
        decided = "".join(
            cell if given == OPEN_SYMBOL else OPEN_SYMBOL
            for given, cell in zip(self.start, cells, strict=True)
        )
        prefix = "".join(f"{-literal} " for literal in cnf.literals(decided)).encode()
        for cell in hints.split(question, cells):
            parts = (cells[:cell] + color + cells[cell + 1 :] for color in SYMBOLS[: problem.colors])
            return tuple(parts), prefix + b"0\n"
        return (), lemmas(question, cells, hints, cnf.literal, prefix)


def lemmas(
    question: Question, cells: str, hints: SearchHints, has: Callable[[int, int], int], prefix: bytes = b""
) -> bytes:
    """The lines that refute a partial coloring in one piece. Raises Counterexample at a solution.

    `has(cell, color)` is a literal of a formula in which unit propagation finds all that the checker's does.
    """
    formula = formula_of(question)
    literals = np.zeros(formula.atoms, np.int64)
    for (cell, color), atom in np.ndenumerate(formula.has):
        literals[atom] = has(cell, color)
        literals[atom ^ 1] = -literals[atom]
    return lemma_lines(_tree(question, cells, hints), literals, prefix)


def _tree(question: Question, cells: str, hints: SearchHints) -> Words:
    """Each node's atom to branch on, or DEAD, breadth first."""
    formula, start = formula_of(question, question.word(cells)), numbers(cells)[None]
    if not len(level := formula.root(cells)):
        return np.array([DEAD])
    clauses, choose, tree = formula.clauses_given(truth(level[0])), hints.chooser(question, start), []
    while len(level):
        below = []
        for nodes in np.array_split(level, len(level) // BATCH + 1):
            hints.pulse()
            alive = propagate(clauses, nodes)
            chosen, children = branch(nodes[alive], choose(nodes[alive]), formula.atoms)
            if COMPLETE in chosen:
                raise Counterexample(to_text(formula.colorings(nodes[alive][chosen == COMPLETE])[0]))
            tree.append(np.full(len(nodes), DEAD))
            tree[-1][alive] = chosen
            below.append(children)
        level = np.concatenate(below)
    return np.concatenate(tree)
