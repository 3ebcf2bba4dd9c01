"""The split strategy: a job is a cube, and each worker puts its cubes to one solver that keeps learning."""

import time
from dataclasses import dataclass

from vdw.campaign.work import Job, Outcome, descend
from vdw.core.control import Stop
from vdw.sat import tuning
from vdw.sat.budget import Budget
from vdw.sat.cnf_task import REFUTED, CnfTask, model_witness
from vdw.sat.formula import Clause, Cube, literals_text, negated, text_literals
from vdw.sat.oracle import Oracle
from vdw.sat.session import warm_session
from vdw.sat.sharing import Failures, Lessons
from vdw.sat.splitting import Splitter


@dataclass(frozen=True)
class SplitTask(CnfTask):
    """A state is a cube, written as its literals in the order of their choice."""

    store_literals = tuning.SPLIT_STORE_LITERALS

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        return warm_session(self, lambda: _Session(self)).run(job, seconds, stop)


class _Session:
    def __init__(self, task: SplitTask) -> None:
        self._settings = settings = task.settings
        self._oracle = Oracle(settings.engine, task.formula, traced=settings.longest_shared > 0)
        self._splitter = Splitter(task.formula, settings.split, settings.depth)
        self._budget = Budget(settings.conflicts)
        self._failures = Failures()
        self._known: set[Clause] = set()
        self._lessons = Lessons()
        self._witness: str | None = None
        self._settled = Stop()

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        start = time.perf_counter()
        self._lessons, self._witness, self._settled = Lessons(), None, stop.within(None)
        self._receive(job.hints or [])
        waiting = descend(text_literals(job.state), self._step, seconds, self._settled)
        self._known.update(self._lessons.clauses)
        return Outcome(
            remaining=tuple(map(literals_text, waiting)),
            decisions=self._oracle.take_decisions(),
            seconds=time.perf_counter() - start,
            witnesses=(self._witness,) if self._witness else (),
            lessons=self._lessons,
        )

    def _receive(self, store: list[Clause]) -> None:
        self._oracle.add(clause for clause in store if clause not in self._known)
        self._known = set(store)

    def _step(self, cube: Cube) -> list[Cube]:
        if self._failures.rule_out(cube):
            self._lessons.pruned += 1
            return []
        answer = self._oracle.solve(cube, self._budget.conflicts)
        self._budget.record(answer.decided)
        if answer.model is not None:
            self._settle(model_witness(answer.model))
            return []
        if answer.refuted and self._settings.prune:
            self._note_failure(cube, self._oracle.failed_part(cube))
        self._lessons.clauses += self._oracle.learned(self._settings.longest_shared, tuning.SHARED_PER_CUBE)
        return [] if answer.refuted else self._splitter.split(cube)

    def _note_failure(self, cube: Cube, part: Cube) -> None:
        if not part:
            self._settle(REFUTED)
        elif part != cube:
            self._failures.add([part])
            self._lessons.failures.append(part)
            if len(part) <= self._settings.longest_shared:
                self._lessons.clauses.append(tuple(sorted(negated(part))))

    def _settle(self, witness: str) -> None:
        self._witness = witness
        self._settled.request()
