"""The unit of work. Running a job for a budget gives its result, or the jobs that remain of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from vdw.control import Stop


@dataclass(frozen=True)
class Job:
    """A part of root number `root`, such as a start pattern. Only its task reads `state`."""

    root: int
    state: str


@dataclass(frozen=True)
class Outcome:
    """What a run did. Its figures cover exactly the part of the job that is not in `remaining`."""

    remaining: tuple[str, ...] = ()
    count: int = 0
    decisions: int = 0
    seconds: float = 0.0
    witnesses: tuple[str, ...] = ()


class Task(Protocol):
    """A question that jobs are parts of. It is small and picklable, and threads may share it."""

    def describe(self) -> Mapping[str, Any]:
        """JSON data with a "kind", equal for two tasks exactly if one may resume the other's ledger."""

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        """Work for about `seconds`, always getting somewhere, or return at once when `stop` comes."""

    def check(self, job: Job, outcome: Outcome) -> None:
        """Raise CheckFailed unless the witnesses hold. The coordinator calls this before it records."""

    def settles(self, outcome: Outcome) -> bool:
        """Whether this outcome answers the question, so that no other job need run."""
