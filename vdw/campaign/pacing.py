"""How long a time slice is, and how many jobs go into it."""

import time

#: A batch takes at most 1.5 slices, and is saved within a second: a crash loses under a minute.
MAX_SLICE = 30.0
USUAL_SLICE = 5.0
#: Slices grow with the cluster, so that the coordinator and a Dask scheduler keep up.
BATCHES_PER_SECOND = 400
#: Slices grow with the age of the run, so that a short run still shows progress.
SHARE_OF_AGE = 0.25
MAX_BATCH = 1000
#: A split leaves a few dozen jobs, most of them tiny, however long the job before them took.
AMPLE_BATCH = 32


class Pacing:
    def __init__(self, fixed_slice: float | None = None) -> None:
        self._fixed_slice = fixed_slice
        self._start = time.monotonic()
        self._job_seconds: float | None = None

    @property
    def age(self) -> float:
        return time.monotonic() - self._start

    def short_slice(self, shortest: float, slots: int) -> float:
        return self._fixed_slice or min(max(shortest, slots / BATCHES_PER_SECOND), MAX_SLICE)

    def slice(self, shortest: float, slots: int, waiting: int) -> float:
        """Short while too few jobs wait to keep the other slots fed, since a slice ends in a split."""
        short = self.short_slice(shortest, slots)
        if waiting < slots or self._fixed_slice:
            return short
        return min(max(short, min(self.age * SHARE_OF_AGE, USUAL_SLICE), 4 * short), MAX_SLICE)

    def batch_size(self, seconds: float, slots: int, waiting: int, *, recallable: bool) -> int:
        """As many jobs as should fill half the slice, but at most half of a fair share."""
        fitting = 1 if self._job_seconds is None else seconds / 2 / max(self._job_seconds, 1e-6)
        if recallable and not self._fixed_slice:
            fitting = max(fitting, AMPLE_BATCH)
        return max(1, min(int(fitting), waiting // (2 * slots), MAX_BATCH))

    def observe(self, jobs: int, seconds: float) -> None:
        """A batch ran this many jobs. A round trip counts as work, so batches grow until it is negligible."""
        if jobs:
            latest = seconds / jobs
            self._job_seconds = latest if self._job_seconds is None else (self._job_seconds + latest) / 2
