"""The loop's view of workers: runners that take batches of jobs, and answer with events on one queue."""

from __future__ import annotations

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import zip_longest
from queue import SimpleQueue
from typing import TypeAlias

from vdw.campaign.pacing import Slice
from vdw.campaign.work import Job, Outcome, Task
from vdw.campaign.workers.worker import Worker, WorkerFailed
from vdw.core.control import Stop


@dataclass(eq=False)
class Batch:
    """Jobs to run in order within one time slice."""

    runner: BatchRunner
    jobs: list[Job]
    slice: Slice
    stop: Stop = field(default_factory=Stop)
    sent: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class Joined:
    runner: BatchRunner


@dataclass(frozen=True)
class Returned:
    """The outcomes of the first jobs of a batch. The others were not started."""

    batch: Batch
    outcomes: Sequence[Outcome]


@dataclass(frozen=True)
class Left:
    """A runner is gone, with the batches that it held."""

    runner: BatchRunner
    reason: str


#: An exception among the events ends the campaign.
Event: TypeAlias = Joined | Returned | Left | Exception
Post: TypeAlias = Callable[[Event], None]


class BatchRunner(ABC):
    """A place that runs up to `slots` batches at once. No method blocks. The rest is as in Worker."""

    name: str
    slots = 1
    shortest_slice = Worker.shortest_slice
    splits = True
    stops_freely = False
    trusted = False

    def accepts(self, job: Job) -> bool:
        return True

    @abstractmethod
    def start(self, batch: Batch) -> None:
        """Sooner or later, post Returned for this batch or Left for this runner."""

    def halt(self, batch: Batch) -> None:
        """Have the batch come back now."""
        batch.stop.request()

    @abstractmethod
    def retire(self, reason: str) -> None:
        """Take no part in this or any later campaign."""


class Cluster(ABC):
    """Workers that come and go. While a campaign has a cluster, it waits for workers rather than fail."""

    @abstractmethod
    def capacity(self) -> int:
        """How many jobs it could run at once just now."""

    @abstractmethod
    def serve(self, task: Task, post: Post) -> AbstractContextManager[None]:
        """Inside the block, post Joined for each runner as it appears."""


Workers: TypeAlias = Sequence[Worker | Cluster]


def run_batch(
    worker: Worker, task: Task, jobs: Sequence[Job], time_slice: Slice, stop: Stop
) -> list[Outcome]:
    """The outcomes of the first jobs, as many as start within the slice."""
    outcomes: list[Outcome] = []
    left = time_slice.seconds
    deadline = time.monotonic() + left
    for job, following in zip_longest(jobs, jobs[1:]):
        if stop:
            break
        worker.foresee(following)
        outcomes.append(worker.run(task, job, time_slice.seconds if time_slice.fixed else left, stop))
        left = deadline - time.monotonic()
        if left <= 0 or task.settles(outcomes[-1]):
            break
    return outcomes


class LocalRunner(BatchRunner):
    """A Worker on a thread that starts with its first batch."""

    def __init__(self, worker: Worker, task: Task, post: Post) -> None:
        self.name, self.splits = worker.name, worker.splits
        self.stops_freely, self.trusted = worker.stops_freely, worker.trusted
        self.shortest_slice = worker.shortest_slice
        self._worker, self._task, self._post = worker, task, post
        self._inbox: SimpleQueue[Batch | None] = SimpleQueue()
        # A daemon, since a thread that is compiling a kernel must not hold up the exit.
        self._thread = threading.Thread(target=self._work, name=self.name, daemon=True)

    def accepts(self, job: Job) -> bool:
        return self._worker.accepts(job)

    def start(self, batch: Batch) -> None:
        self._inbox.put(batch)
        if self._thread.ident is None:
            self._thread.start()

    def retire(self, reason: str) -> None:
        self._worker.failure = reason

    def close(self) -> None:
        self._inbox.put(None)

    def _work(self) -> None:
        while batch := self._inbox.get():
            try:
                outcomes = run_batch(self._worker, self._task, batch.jobs, batch.slice, batch.stop)
            except WorkerFailed as error:
                self.retire(str(error))
                self._post(Left(self, str(error)))
            except Exception as error:
                self._post(Returned(batch, ()))
                self._post(error)
            else:
                self._post(Returned(batch, outcomes))
