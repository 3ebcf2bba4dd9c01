"""A board as the host sees it: it works on jobs, and all that it says is checked."""

import random
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from vdw.core.control import Stop
from vdw.core.errors import CheckFailed
from vdw.hdl.host.known_answers import KnownJob
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.protocol import Identity, Request
from vdw.hdl.job import BoardJob
from vdw.hdl.model import Answer

_FIRST_PAUSE, _LONGEST_PAUSE = 0.001, 0.05


class TooManyWindows(Exception):
    """The job has more solutions than the host means to hold, and the board cannot cut it short."""


@dataclass(frozen=True)
class Result:
    """The figures cover all of the job but the partial colorings that remain. The windows are unchecked."""

    cycles: int
    decisions: int
    conflicts: int
    windows: tuple[str, ...]
    remaining: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # A binary tree has one more leaf than it has forks, so a coloring lost on the board shows here.
        if self.conflicts + len(self.windows) + len(self.remaining) != self.decisions + 1:
            raise CheckFailed("its counters do not add up")

    def answer(self, job: BoardJob) -> Answer:
        return Answer(self.decisions, tuple(sorted(filter(job.admits, self.windows))))


@dataclass(frozen=True)
class Limits:
    """A job is cut short at `cut` or beyond `windows`. At `stop` it is given up, with all its work."""

    stop: Stop
    cut: Stop
    windows: int


class Board(ABC):
    """Raises BoardError for trouble that may pass, and CheckFailed for a wrong answer."""

    #: Whether it can cut a job short, and takes smaller windows and forbidden words.
    flexible: bool

    def __init__(self, link: Link, identity: Identity) -> None:
        self._link, self.identity = link, identity

    def close(self) -> None:
        self._link.close()

    def takes(self, window: int) -> bool:
        return window <= self.identity.n if self.flexible else window == self.identity.n

    @abstractmethod
    def run(self, job: BoardJob, limits: Limits, following: BoardJob | None = None) -> Result:
        """`following` is the job that will most likely be run next."""

    def test(self, tests: Iterable[KnownJob], stop: Stop) -> None:
        for job, expected, nodes in tests:
            try:
                result = self.run(job, Limits(stop, Stop(), windows=nodes))
                passed = not result.remaining and result.answer(job) == expected
            except (CheckFailed, TooManyWindows):
                passed = False
            if not passed:
                raise CheckFailed("it failed the known-answer test: its bitstream or its clock is bad")

    def _ask(self, request: Request, stop: Stop) -> bytes:
        reply = self._link.ask(request, stop)
        if reply.identity != self.identity:
            raise BoardError("it was reset")
        return reply.body


class Watch:
    """Paces the polls of one job, and notices when nothing moves."""

    def __init__(self, patience: float) -> None:
        self._patience, self._pause = patience, _FIRST_PAUSE
        self._progress: Any = None
        self._stuck_at = 0.0

    def observe(self, progress: Any, *, idle: bool) -> None:
        if progress != self._progress:
            self._progress, self._stuck_at = progress, time.monotonic() + self._patience
        elif time.monotonic() > self._stuck_at:
            raise BoardError("it answers, but its search hangs")
        if idle:
            time.sleep(self._pause)
        self._pause = min(2 * self._pause, _LONGEST_PAUSE) if idle else _FIRST_PAUSE


def first_job_number() -> int:
    """Never 0, which a board shows after a reset. It is random, to differ from those of the last host."""
    return random.SystemRandom().randrange(1, 2**31)
