"""The unit of work. Running a job for a budget gives its result, or the jobs that remain of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias, TypeVar

from vdw.core.control import Stop


@dataclass(frozen=True)
class Job:
    """A part of root number `root`, such as a start pattern. Only its task reads `state`.

    `hints` come from an Advisor. They are picklable, never stored, and the job is sound without them.
    """

    root: int
    state: str
    hints: Any = field(default=None, compare=False)


@dataclass(frozen=True)
class Outcome:
    """What a run did. Its figures cover exactly the part of the job that is not in `remaining`.

    The last remaining state runs first. `lessons` go to the Advisor; they are picklable and never stored.
    """

    remaining: tuple[str, ...] = ()
    count: int = 0
    decisions: int = 0
    seconds: float = 0.0
    witnesses: tuple[str, ...] = ()
    lessons: Any = field(default=None, compare=False)


#: Jobs, each with the number of jobs that it stands for.
Weighted: TypeAlias = Sequence[tuple[float, Job]]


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


Part = TypeVar("Part")


def descend(start: Part, step: Callable[[Part], Sequence[Part]], seconds: float, stop: Stop) -> list[Part]:
    """Work depth-first for a time. `step` returns what is left of a part. The result's last part is next."""
    waiting, late = [start], stop.within(seconds)
    while waiting and not stop:
        waiting += reversed(step(waiting.pop()))
        if late:
            break
    return waiting


class Advisor:
    """Carries what outcomes teach to later jobs. It lives on the coordinator, and starts anew at a resume."""

    def observe(self, job: Job, outcome: Outcome) -> bool:
        """Learn from a checked outcome. True if it may have made running jobs pointless."""
        return False

    def pointless(self, job: Job) -> bool:
        """Whether the job is proved to hold no solution. It is then recorded as done, and not run."""
        return False

    def hints(self, job: Job) -> Any:
        """What the job carries in `Job.hints`, asked as it is sent out."""
        return None


DEFAULT_NAME = "main"
DEFAULT_KEEP = 100


@dataclass(frozen=True)
class Campaign:
    """A task over `total` roots. `first_state(root)` is called on the coordinator, as roots are needed.

    `name` tells the campaigns of one ledger apart. Of the best witnesses (see `totals.merit`), the first
    `keep` in alphabetical order are kept, or all if it is None. `seconds` fixes the time slice, for a task
    whose jobs take it as a budget. `forecast` guesses the decisions of some jobs; without it, the time left
    takes the roots to be alike.
    """

    task: Task
    total: int
    first_state: Callable[[int], str]
    name: str = DEFAULT_NAME
    keep: int | None = DEFAULT_KEEP
    advisor: Advisor = field(default_factory=Advisor)
    seconds: float | None = None
    forecast: Callable[[Weighted, Stop], float] | None = None
