"""How many decisions a campaign of unlike roots has left, from samples of its remaining jobs."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from vdw.campaign import tuning
from vdw.campaign.work import Weighted
from vdw.core.control import Stop, Stopped


def counted_down(expected: float, spent: float) -> float:
    """What is left of it. That nears zero rather than pass it, since work that outlasts it remains."""
    return expected - spent if 2 * spent <= expected else expected**2 / (4 * spent)


@dataclass(frozen=True)
class Outlook:
    """The samples so far of the roots `start` to `stop`, which a ledger keeps from run to run.

    When the campaign had `made` decisions, they said that `left` more would come.
    """

    start: int
    stop: int
    made: int = 0
    left: float = 0.0
    weight: float = 0.0
    samples: int = 0

    def decisions_left(self, made: int) -> float | None:
        return self._expected(made) if self.samples >= tuning.ENOUGH_SAMPLES else None

    def _expected(self, made: int) -> float:
        return counted_down(self.left, made - self.made)

    def with_sample(self, made: int, sampled: float) -> "Outlook":
        """The error of an older sample stays as large while the rest shrinks, so it counts for less."""
        expected = self._expected(made)
        weight = self.weight * (expected / self.left if self.left else 0.0) ** 2 + 1
        left = expected + (sampled - expected) / weight
        return replace(self, made=made, left=left, weight=weight, samples=self.samples + 1)


class Forecast:
    """Adds samples to an outlook, on a thread of its own."""

    def __init__(self, sample: Callable[[Weighted, Stop], float], outlook: Outlook, stop: Stop) -> None:
        self._sample, self.outlook, self._stop = sample, outlook, stop
        self._due = time.monotonic() + tuning.FIRST_SAMPLE_SECONDS
        self._thread: threading.Thread | None = None

    def refresh(self, made: int, jobs: Callable[[], Weighted]) -> None:
        """Start a sample of the jobs that remain, if one is due."""
        if time.monotonic() >= self._due and not (self._thread and self._thread.is_alive()):
            self._thread = threading.Thread(target=self._take, args=(made, jobs()), daemon=True)
            self._thread.start()

    def _take(self, made: int, jobs: Weighted) -> None:
        start = time.monotonic()
        with suppress(Stopped):
            self.outlook = self.outlook.with_sample(made, self._sample(jobs, self._stop))
        load = (
            tuning.EARLY_SAMPLING_LOAD
            if self.outlook.samples < tuning.ENOUGH_SAMPLES
            else tuning.SAMPLING_LOAD
        )
        self._due = start + (time.monotonic() - start) / load
