"""What runs inside a Dask worker. An assignment is its part in one campaign."""

import pickle
import threading
import time
import zlib
from collections import defaultdict
from functools import cached_property

from vdw.campaign.pacing import Slice
from vdw.campaign.work import Job, Outcome, Task
from vdw.campaign.workers.batches import Batch, run_batch
from vdw.campaign.workers.processes import ProcessWorker
from vdw.campaign.workers.worker import ThreadWorker, WorkerFailed
from vdw.core.control import Stop
from vdw.core.errors import VdwError

#: An assignment ends by itself after this long without work, since a killed coordinator cannot end it.
IDLE_SECONDS = 300.0

_assignments: dict[str, "_Assignment"] = {}


def pack_batch(batch: Batch) -> bytes:
    """For `run`. Compressed, since client and scheduler each keep their last thousand messages."""
    return zlib.compress(pickle.dumps((batch.jobs, batch.slice)), 1)


def begin(token: str, task: bytes, processes: bool) -> None:
    if token not in _assignments:
        _assignments[token] = _Assignment(token, task, processes)


def run(token: str, key: bytes, batch: bytes) -> bytes | None:
    """The pickled outcomes or error, or None if the assignment is unknown here and must be begun again."""
    assignment = _assignments.get(token)
    if assignment is None:
        return None
    try:
        return pickle.dumps(assignment.run(key, *pickle.loads(zlib.decompress(batch))))
    except VdwError as error:
        return pickle.dumps(error)
    except Exception as error:
        return pickle.dumps(WorkerFailed(f"{type(error).__name__}: {error}"))


def halt(token: str, keys: list[bytes]) -> None:
    if assignment := _assignments.get(token):
        for key in keys:
            assignment.halt(key)


def end(token: str) -> None:
    if assignment := _assignments.pop(token, None):
        assignment.end()


class _Assignment:
    def __init__(self, token: str, task: bytes, processes: bool) -> None:
        self._token, self._pickled_task, self._processes = token, task, processes
        self._lock = threading.Lock()
        self._ended = Stop()
        self._wake = threading.Event()
        # A halt may overtake its batch, so whichever comes first makes the signal.
        self._stops: defaultdict[bytes, Stop] = defaultdict(lambda: Stop(parent=self._ended))
        self._spare: list[ProcessWorker] = []
        self._running, self._used = 0, time.monotonic()
        threading.Thread(target=self._close_when_over, daemon=True).start()

    @cached_property
    def _task(self) -> Task:
        # Not in `begin`, which runs on the worker's event loop: unpickling may import numba.
        task: Task = pickle.loads(self._pickled_task)
        return task

    def run(self, key: bytes, jobs: list[Job], time_slice: Slice) -> list[Outcome]:
        with self._lock:
            stop = self._stops[key]
            self._running += 1
            child = self._spare.pop() if self._spare else ProcessWorker()
        try:
            worker = child if self._processes else ThreadWorker()
            return run_batch(worker, self._task, jobs, time_slice, stop)
        finally:
            with self._lock:
                self._stops.pop(key, None)
                self._running, self._used = self._running - 1, time.monotonic()
                self._spare.append(child)
            if self._ended:
                child.close()

    def halt(self, key: bytes) -> None:
        with self._lock:
            self._stops[key].request()

    def end(self) -> None:
        self._ended.request()
        self._wake.set()

    def _close_when_over(self) -> None:
        while not self._wake.wait(IDLE_SECONDS / 4):
            if not self._running and time.monotonic() - self._used > IDLE_SECONDS:
                end(self._token)
        with self._lock:
            spare, self._spare = self._spare, []
        for child in spare:
            child.close()
