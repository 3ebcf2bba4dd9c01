"""The coordinator's memory: learned clauses for later jobs, and failed assumptions that prune cubes."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field

from vdw.campaign.work import Advisor, Job, Outcome
from vdw.sat import tuning
from vdw.sat.formula import Clause, Cube, text_literals


@dataclass
class Lessons:
    """What a run found out about the formula itself, whatever its cube."""

    clauses: list[Clause] = field(default_factory=list)
    failures: list[Cube] = field(default_factory=list)
    pruned: int = 0


class ClauseStore:
    """The shortest clauses that fit into `capacity` literals; of equally long ones, the newest."""

    def __init__(self, capacity: int) -> None:
        self._room = capacity
        self._by_length: dict[int, dict[Clause, None]] = {}

    def add(self, clauses: Iterable[Clause]) -> None:
        units = self._by_length.setdefault(1, {})
        for clause in clauses:
            if any((literal,) in units for literal in clause):
                continue
            rest = tuple(sorted(literal for literal in clause if (-literal,) not in units))
            peers = self._by_length.setdefault(len(rest), {})
            if rest not in peers:
                peers[rest] = None
                self._room -= len(rest)
        for length in sorted(self._by_length, reverse=True):
            peers = self._by_length[length]
            while self._room < 0 and peers:
                del peers[next(iter(peers))]
                self._room += length

    def clauses(self) -> list[Clause]:
        return [clause for length in sorted(self._by_length) for clause in self._by_length[length]]


class Failures:
    """The latest partial cubes found to have no model. Old ones rarely matter to a depth-first search."""

    def __init__(self) -> None:
        self._cubes: deque[frozenset[int]] = deque(maxlen=tuning.KEPT_FAILURES)

    def add(self, cubes: Iterable[Cube]) -> None:
        self._cubes.extend(map(frozenset, cubes))

    def rule_out(self, cube: Cube) -> bool:
        return any(map(frozenset(cube).issuperset, self._cubes))


class SharingAdvisor(Advisor):
    """Hands the store to every job. `shared` counts the clauses received, `pruned` the cubes never run."""

    def __init__(self, store_literals: int) -> None:
        self.store = ClauseStore(store_literals)
        self.shared = self.pruned = 0
        self._failures = Failures()

    def observe(self, job: Job, outcome: Outcome) -> bool:
        lessons = outcome.lessons or Lessons()
        self.store.add(lessons.clauses)
        self._failures.add(lessons.failures)
        self.shared += len(lessons.clauses)
        self.pruned += lessons.pruned
        # Calling back a running job would cost its process the warm solver.
        return False

    def pointless(self, job: Job) -> bool:
        ruled_out = self._failures.rule_out(text_literals(job.state))
        self.pruned += ruled_out
        return ruled_out

    def hints(self, job: Job) -> list[Clause]:
        return self.store.clauses()
