"""The portfolio strategy: budgeted runs on scrambled copies of the formula, each helped by those before."""

import time
from dataclasses import dataclass, replace

import numpy as np

from vdw.campaign.work import Job, Outcome
from vdw.core.control import Stop
from vdw.sat import tuning
from vdw.sat.budget import MAX_CONFLICTS
from vdw.sat.cnf_task import REFUTED, CnfTask, model_witness
from vdw.sat.formula import AtMost, Clause, Cnf, Model, text_literals
from vdw.sat.oracle import Answer, Oracle
from vdw.sat.sharing import ClauseStore, Lessons

#: The most runs that can be under way at once.
LANES = 4096


@dataclass(frozen=True)
class PortfolioTask(CnfTask):
    """The empty state opens the lanes. Any other is a lane and the number of runs that it has had."""

    store_literals = tuning.PORTFOLIO_STORE_LITERALS

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        if not job.state:
            return Outcome(remaining=tuple(f"{lane} 0" for lane in reversed(range(LANES))))
        start = time.perf_counter()
        lane, runs = text_literals(job.state)
        scramble = _Scramble(self.formula.variables, (self.settings.seed, lane, runs))
        oracle = Oracle(
            self.settings.engine, scramble.formula(self.formula), traced=self.settings.longest_shared > 0
        )
        oracle.add(map(scramble.clause, job.hints or []))
        budget = int(min(self.settings.conflicts * tuning.RUN_BUDGET_GROWTH ** min(runs, 100), MAX_CONFLICTS))
        answer, learned = self._solve(oracle, budget, stop)
        witness = REFUTED if answer.model is None else model_witness(scramble.original_model(answer.model))
        return Outcome(
            remaining=() if answer.decided else (f"{lane} {runs + 1}",),
            decisions=oracle.take_decisions(),
            seconds=time.perf_counter() - start,
            witnesses=(witness,) if answer.decided else (),
            lessons=Lessons(list(map(scramble.original_clause, learned))),
        )

    def _solve(self, oracle: Oracle, budget: int, stop: Stop) -> tuple[Answer, list[Clause]]:
        learned = ClauseStore(self.store_literals // 2)
        portion = tuning.CONFLICTS_PER_HARVEST if oracle.traced else budget
        for spent in range(0, budget, portion):
            answer = oracle.solve((), min(portion, budget - spent))
            if answer.decided or stop:
                return answer, []
            learned.add(oracle.learned(self.settings.longest_shared, tuning.SHARED_PER_HARVEST))
        return Answer(), learned.clauses()


class _Scramble:
    """Renames and negates variables and reorders clauses, which randomizes any solver."""

    def __init__(self, variables: int, random_seed: tuple[int, ...]) -> None:
        self._random = np.random.default_rng(random_seed)
        self._images = (self._random.permutation(variables) + 1) * self._random.choice([-1, 1], variables)
        # Both tables have the literal -v at index -v.
        self._forward = np.concatenate(([0], self._images, -self._images[::-1])).astype(np.int32)
        self._backward = np.zeros_like(self._forward)
        self._backward[self._forward] = np.concatenate((np.arange(variables + 1), np.arange(-variables, 0)))

    def formula(self, original: Cnf) -> Cnf:
        renamed = Cnf(original.variables, self._forward[original.literals], original.bounds)
        at_most = tuple(AtMost(self.clause(literals), bound) for literals, bound in original.at_most)
        return replace(renamed.select(self._random.permutation(len(original))), at_most=at_most)

    def clause(self, original: Clause) -> Clause:
        return tuple(self._forward.take(original).tolist()) if original else ()

    def original_clause(self, clause: Clause) -> Clause:
        return tuple(self._backward.take(clause).tolist()) if clause else ()

    def original_model(self, model: Model) -> Model:
        original: Model = model[np.abs(self._images) - 1] == (self._images > 0)
        return original
