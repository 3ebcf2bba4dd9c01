"""One DRAT refutation, put together from the refutations of cubes.

Each cube has a solver of its own, which gets it as assumptions. The proof lists that solver's lemmas, then
the clause that rules out the cube, and then deletes the lemmas again. At the end these clauses are joined,
from the leaves of the tree up to the empty clause. Unit propagation checks each step before it is written.
"""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TextIO

from pysat.solvers import Minisat22

from vdw.campaign.work import Advisor, Job, Outcome
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed
from vdw.sat.budget import Budget
from vdw.sat.cnf_task import REFUTED, CnfTask, model_witness
from vdw.sat.formula import Clause, Cnf, Cube, literals_text, negated, text_literals
from vdw.sat.oracle import Oracle
from vdw.sat.session import warm_session
from vdw.sat.splitting import Splitter
from vdw.sat.tree import branchings


@dataclass(frozen=True)
class CubeProofTask(CnfTask):
    """States are cubes. The lessons of a refuted cube are its lines of the proof."""

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        start, settings, cube = time.perf_counter(), self.settings, text_literals(job.state)
        splitter, budget = warm_session(
            self, lambda: (Splitter(self.formula, settings.split, settings.depth), Budget(settings.conflicts))
        )
        oracle = Oracle(settings.engine, self.formula, traced=True)
        answer = oracle.solve(cube, budget.conflicts)
        budget.record(answer.decided)
        parts = [] if answer.decided else splitter.split(cube)
        lines = self._refutation(cube, oracle.lemmas(self.formula.variables)) if answer.refuted else None
        witnesses = [] if answer.model is None else [model_witness(answer.model)]
        return Outcome(
            remaining=tuple(map(literals_text, reversed(parts))),
            decisions=oracle.take_decisions(),
            seconds=time.perf_counter() - start,
            witnesses=(REFUTED,) if answer.refuted and not cube else tuple(witnesses),
            lessons=lines,
        )

    def _refutation(self, cube: Cube, lemmas: list[Clause]) -> str:
        derivation = _Derivation(self.formula)
        kept = [lemma for lemma in lemmas if lemma and derivation.extend(lemma)]
        if not derivation.extend(negated(cube)):
            raise CheckFailed(f"the proof trace of {self.settings.solver} has a gap; try another solver")
        lines = list(map(_line, kept))
        # Checkers disagree on what deleting a unit means, so units stay.
        deletions = ("d " + line for lemma, line in zip(kept, lines, strict=True) if cube and len(lemma) > 1)
        return "".join([*lines, _ruling_out(cube), *deletions])


class ProofWriter(Advisor):
    def __init__(self, formula: Cnf, stream: TextIO) -> None:
        self._formula, self._stream = formula, stream
        self._refuted: list[Cube] = []

    def observe(self, job: Job, outcome: Outcome) -> bool:
        if outcome.lessons is not None and () not in self._refuted[-1:]:
            self._stream.write(outcome.lessons)
            self._refuted.append(text_literals(job.state))
        return False

    def conclude(self, stop: Stop) -> bool:
        """Derive the empty clause once all cubes are refuted. False if the stop came first."""
        if () in self._refuted[-1:]:
            return True
        derivation = _Derivation(self._formula)
        derivation.assume(map(negated, self._refuted))
        for node in sorted(branchings(self._refuted), key=len, reverse=True):
            if stop:
                return False
            # A node on the way to a gap between the cubes of a file may not follow yet, and is not needed.
            if derivation.extend(negated(node)):
                self._stream.write(_ruling_out(node))
                if not node:
                    return True
        raise CheckFailed("the refuted cubes do not add up to a refutation of the formula")


class _Derivation:
    """Clauses that follow one after another by unit propagation, in a solver that never searches."""

    def __init__(self, formula: Cnf) -> None:
        self._solver = Minisat22(formula)

    def assume(self, clauses: Iterable[Clause]) -> None:
        self._solver.append_formula(clauses)

    def extend(self, clause: Clause) -> bool:
        """Add the clause if it follows."""
        consistent, _ = self._solver.propagate([-literal for literal in clause])
        if not consistent:
            self._solver.add_clause(clause)
        return not consistent


def _line(clause: Clause) -> str:
    return literals_text((*clause, 0)) + "\n"


def _ruling_out(cube: Cube) -> str:
    """No line for a cube that contradicts itself, since checkers trip over tautologies."""
    clause = dict.fromkeys(negated(cube))
    return "" if any(literal in clause for literal in cube) else _line(tuple(clause))
