"""How many decisions a running campaign has left, from samples of its remaining jobs."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from vdw.campaign.work import Weighted
from vdw.control import Stop, Stopped

#: A run that is shorter needs no forecast.
FIRST_SECONDS = 2.0
#: The share of one core that sampling takes: at first, while the forecast is crude, and then.
EARLY_LOAD, LOAD = 0.2, 0.03
EARLY_SAMPLES = 4


class Forecast:
    """Samples run on a thread of their own. Each is noisy, so they are averaged while the jobs are alike."""

    def __init__(self, sample: Callable[[Weighted, Stop], float], stop: Stop) -> None:
        self._sample, self._stop = sample, stop
        self._due = time.monotonic() + FIRST_SECONDS
        self._thread: threading.Thread | None = None
        self._samples, self._weight = 0, 0.0
        # The decisions made at the latest sample, and those left then.
        self._latest: tuple[int, float] | None = None

    def left(self, decisions: int) -> float | None:
        """Once this many are made. It nears zero rather than pass it, since work that outlasts it remains."""
        if self._latest is None:
            return None
        made, left = self._latest
        since = decisions - made
        return left - since if 2 * since <= left else left * left / (4 * since)

    def refresh(self, decisions: int, jobs: Callable[[], Weighted]) -> None:
        """Start a sample of the jobs that remain, if one is due."""
        if time.monotonic() >= self._due and not (self._thread and self._thread.is_alive()):
            self._thread = threading.Thread(target=self._take, args=(decisions, jobs()), daemon=True)
            self._thread.start()

    def _take(self, decisions: int, jobs: Weighted) -> None:
        start = time.monotonic()
        with suppress(Stopped):
            sampled, expected = self._sample(jobs, self._stop), self.left(decisions) or 0.0
            # The error of an older sample stays as large while the rest shrinks, so it counts for less.
            shrunk = expected / self._latest[1] if self._latest and self._latest[1] else 0.0
            self._weight = self._weight * shrunk**2 + 1
            self._latest = decisions, expected + (sampled - expected) / self._weight
        self._samples += 1
        self._due = start + (time.monotonic() - start) / (
            EARLY_LOAD if self._samples < EARLY_SAMPLES else LOAD
        )
