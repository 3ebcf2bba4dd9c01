"""What the loop needs of a worker, and the plainest one: a thread."""

from abc import ABC, abstractmethod

from vdw.campaign.work import Job, Outcome, Task
from vdw.core.control import Stop
from vdw.core.errors import VdwError


class WorkerFailed(VdwError):
    """A worker cannot go on, through no fault of its job. The message gives the cause."""


class Worker(ABC):
    """Runs one job at a time. The loop calls `run` on a thread of its own, so it may block.

    If `run` raises WorkerFailed, or its outcome fails the task's check, the worker is named in a warning
    and retired, and the job goes to another. Any other exception ends the campaign.
    """

    name = "worker"
    #: The least time worth a round trip to it.
    shortest_slice = 0.05
    #: False for one that can only finish a job or give it back whole.
    splits = True
    #: True if a stop costs next to none of its work. The loop then uses stops to get jobs split.
    stops_freely = False
    #: True if a failed check means a fault in vdw itself, which ends the campaign.
    trusted = False
    #: Why it was retired, set by the loop. It then takes no part in later campaigns.
    failure: str | None = None

    def accepts(self, job: Job) -> bool:
        """Whether it can run this job. Called often, on the coordinator's thread."""
        return True

    def foresee(self, job: Job | None) -> None:  # noqa: B027
        """Called before each `run` with the job that follows in its batch. That job may never come."""

    @abstractmethod
    def run(self, task: Task, job: Job, seconds: float, stop: Stop) -> Outcome:
        """As `Task.run`. One that cannot split ignores `seconds`, and meets `stop` with `untouched`."""


class ThreadWorker(Worker):
    """A thread of this process, for kernels that release the GIL."""

    shortest_slice = 0.005
    stops_freely = True
    trusted = True

    def __init__(self, name: str = "thread") -> None:
        self.name = name

    def run(self, task: Task, job: Job, seconds: float, stop: Stop) -> Outcome:
        return task.run(job, seconds, stop)


def threads(count: int) -> list[Worker]:
    return [ThreadWorker(f"thread {number + 1}") for number in range(count)]


def untouched(job: Job) -> Outcome:
    """The outcome that gives a job back whole."""
    return Outcome(remaining=(job.state,))
