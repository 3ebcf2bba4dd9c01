"""A board as the host sees it: it exhausts partial colorings, and all that it says is checked."""

import random
import time
from collections.abc import Iterable
from dataclasses import dataclass

from vdw.control import Stop
from vdw.errors import CheckFailed
from vdw.hdl.known_answers import KnownJob
from vdw.hdl.link import BoardError, Link
from vdw.hdl.model import Answer
from vdw.hdl.protocol import Kind, Reply, Request, State, set_bytes

_READ_BYTES = 2048
_MAX_READ = 255
_FIRST_PAUSE, _LONGEST_PAUSE = 0.001, 0.05


class TooManyWindows(Exception):
    """The job has more solutions than the host means to hold."""


@dataclass(frozen=True)
class Exhausted:
    answer: Answer
    cycles: int


class Board:
    """Raises BoardError for trouble that may pass, and CheckFailed for a wrong answer."""

    def __init__(self, link: Link, stop: Stop) -> None:
        self._link = link
        self.identity = link.ask(Request(Kind.IDENTIFY), stop).identity
        self._job: int | None = None

    def close(self) -> None:
        self._link.close()

    def test(self, jobs: Iterable[KnownJob], stop: Stop) -> None:
        for job in jobs:
            try:
                passed = self.exhaust(job.state, stop, len(job.answer.windows)).answer == job.answer
            except (CheckFailed, TooManyWindows):
                passed = False
            if not passed:
                raise CheckFailed("it failed the known-answer test: its bitstream or its clock is bad")

    def exhaust(self, state: str, stop: Stop, max_windows: int) -> Exhausted:
        if self._job is not None:
            # After a reset between two jobs it may hold another bitstream, which has passed no test.
            self._ask(Request(Kind.POLL), stop)
        previous, self._job = self._job, None
        job = _job_number_after(previous)
        try:
            self._link.ask(Request(Kind.LOAD, job, coloring=state), stop)
            self._job = job
            return self._collect(job, stop, max_windows)
        except BaseException:
            self._link.tell(Request(Kind.ABORT, job))
            raise

    def _collect(self, job: int, stop: Stop, max_windows: int) -> Exhausted:
        most = min(_READ_BYTES // set_bytes(self.identity.n), _MAX_READ)
        windows: list[str] = []
        pause, progress, stuck_at = _FIRST_PAUSE, None, 0.0
        while True:
            reply = self._ask(Request(Kind.READ, job, len(windows), most), stop)
            windows += reply.windows
            _require_plausible(reply, len(windows))
            if reply.solutions > max_windows:
                raise TooManyWindows
            if reply.state is State.DONE and len(windows) == reply.solutions:
                answer = Answer(reply.decisions, reply.conflicts, tuple(sorted(windows)))
                return Exhausted(answer, reply.cycles)
            previous, progress = progress, (reply.decisions, reply.conflicts, len(windows))
            if progress != previous:
                stuck_at = time.monotonic() + self._link.reply_seconds
            elif time.monotonic() > stuck_at:
                raise BoardError("it answers, but its search hangs")
            if not reply.windows:
                time.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)

    def _ask(self, request: Request, stop: Stop) -> Reply:
        reply = self._link.ask(request, stop)
        aborted = request.kind is Kind.READ and reply.state is State.IDLE
        if reply.identity != self.identity or reply.job != self._job or aborted:
            raise BoardError("it was reset")
        return reply


def _job_number_after(previous: int | None) -> int:
    """Never 0, which a board shows after a reset. A host starts at random, to differ from the last host."""
    largest = 2**32 - 1
    return (random.SystemRandom().randrange(largest) if previous is None else previous % largest) + 1


def _require_plausible(reply: Reply, received: int) -> None:
    if reply.state is State.FAILED:
        raise CheckFailed("its backtrack RAM overflowed, which a sound board's cannot")
    # A binary tree has one more leaf than it has forks, so a coloring that was lost on the board shows here.
    unbalanced = reply.state is State.DONE and reply.conflicts + reply.solutions != reply.decisions + 1
    if unbalanced or received > reply.solutions:
        raise CheckFailed("its counters do not add up")
