"""How long a time slice is, how many jobs go into it, and how fast the work gets done."""

import time
from typing import NamedTuple

from vdw.campaign import tuning


class Slice(NamedTuple):
    """The time for a batch. Its jobs share it, unless it is `fixed`: then each gets it whole."""

    seconds: float
    fixed: bool = False


def short_slice(shortest: float, slots: int) -> float:
    return min(max(shortest, slots / tuning.BATCHES_PER_SECOND), tuning.MAX_SLICE_SECONDS)


def long_slice(shortest: float, slots: int, age: float) -> float:
    usual = min(age * tuning.SHARE_OF_AGE, tuning.USUAL_SLICE_SECONDS)
    return min(max(usual, tuning.LONG_TO_SHORT * short_slice(shortest, slots)), tuning.MAX_SLICE_SECONDS)


class Pacing:
    def __init__(self, fixed_slice: float | None = None) -> None:
        self._fixed_slice = fixed_slice
        self._start = time.monotonic()
        self._job_seconds: float | None = None

    @property
    def age(self) -> float:
        return time.monotonic() - self._start

    def slice(self, shortest: float, slots: int, waiting: int) -> Slice:
        """Short while too few jobs wait to keep the other slots fed, since a slice ends in a split."""
        if self._fixed_slice is not None:
            return Slice(self._fixed_slice, fixed=True)
        return Slice(
            short_slice(shortest, slots) if waiting < slots else long_slice(shortest, slots, self.age)
        )

    def batch_size(self, time_slice: Slice, slots: int, waiting: int, *, recallable: bool) -> int:
        """As many jobs as should fill the slice, but at most half of a fair share."""
        fitting = 1 if self._job_seconds is None else time_slice.seconds / max(self._job_seconds, 1e-6)
        if time_slice.fixed:
            # Such jobs get hints, which go stale while they wait in a batch.
            fitting /= 2
        elif recallable:
            fitting = max(fitting, tuning.AMPLE_BATCH)
        return max(
            1, int(min(fitting, waiting // (2 * slots), tuning.MAX_BATCH, tuning.MAX_JOBS_OUT // slots))
        )

    def observe(self, jobs: int, seconds: float) -> None:
        """A batch ran this many jobs. A round trip counts as work, so batches grow until it is negligible."""
        if jobs:
            latest = seconds / jobs
            self._job_seconds = latest if self._job_seconds is None else (self._job_seconds + latest) / 2


class Pace:
    """Core seconds of work for each second of this run, from its first result to its latest."""

    def __init__(self, core_seconds: float) -> None:
        self._start = self._first = self._latest = (0.0, core_seconds)
        self._age = self._awake = 0.0

    def observe(self, age: float, core_seconds: float) -> None:
        """Call it at every tick. A long gap between calls means that the run was suspended."""
        self._awake += min(age - self._age, tuning.PAUSE_SECONDS)
        self._age = age
        if core_seconds > self._latest[1]:
            self._latest = (self._awake, core_seconds)
            if self._first is self._start:
                self._first = self._latest

    @property
    def is_settled(self) -> bool:
        return self._latest[0] - self._first[0] >= tuning.SETTLING_SECONDS

    @property
    def rate(self) -> float:
        """Until it is settled, it counts the start-up too."""
        (since, before), (age, done) = self._first if self.is_settled else self._start, self._latest
        return (done - before) / max(age - since, 1e-9)
