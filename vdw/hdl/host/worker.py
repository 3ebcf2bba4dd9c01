"""A board as a worker of the campaign loop."""

import logging
import time
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from vdw.campaign.work import Job, Outcome, Task
from vdw.campaign.workers.worker import Worker, WorkerFailed, untouched
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed, InputError
from vdw.hdl.host.board import Board, Limits, TooManyWindows
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.probe import identify, require_known_answers
from vdw.hdl.job import BoardJob
from vdw.hdl.toolchain.tools import Stopped
from vdw.pattern_search.pattern_task import SearchTask
from vdw.solver.cubes import cubes

#: A job with more good windows than this is cut short, to bound the host's memory.
MAX_WINDOWS = 500_000
#: What such a job is cut into, for a board that cannot cut it itself.
PIECES = 16
#: Tries at one job, the later ones each on a new connection.
TRIES = 3
RECONNECT_PAUSE = 0.5
#: The time that a board has after a stop, to hand back what remains.
GRACE_SECONDS = 1.5

log = logging.getLogger("vdw")


@dataclass(frozen=True)
class Needs:
    """What a search asks of its boards."""

    length: int
    windows: Collection[int]


class _Grace(Stop):
    """Comes GRACE_SECONDS after another signal was first seen."""

    def __init__(self, signal: Stop) -> None:
        super().__init__()
        self._signal = signal
        self._late: Stop | None = None

    def __bool__(self) -> bool:
        if self._late is None and self._signal:
            self._late = Stop(GRACE_SECONDS)
        return bool(self._late)


class BoardWorker(Worker):
    """`lied` tells whether a failure was a wrong answer."""

    #: A cut leaves hundreds of jobs, most of which take less time than their trip to the board.
    shortest_slice = 10.0

    def __init__(self, port: str, needs: Needs, open_link: Callable[[str], Link]) -> None:
        self.name, self._port = f"board {port}", port
        self._needs, self._open_link = needs, open_link
        self._board: Board | None = None
        self._windows: set[int] = set()
        self._following: Job | None = None
        self.lied = False

    def connect(self, stop: Stop) -> Board:
        """Open the port, and make sure that the board suits the search and passes its test."""
        with ExitStack() as on_failure:
            board = identify(on_failure.enter_context(closing(self._open_link(self._port))), stop)
            windows = self._windows_for(board)
            require_known_answers(board, stop)
            on_failure.pop_all()
        self._board, self._windows = board, windows
        self.splits = self.stops_freely = board.flexible
        return board

    def _windows_for(self, board: Board) -> set[int]:
        """The sizes that it takes. After a new connection, those that it took before."""
        length, n, sizes = board.identity.length, board.identity.n, self._windows or self._needs.windows
        windows = set(filter(board.takes, sizes))
        if length != self._needs.length or not windows or windows < self._windows:
            needed = f">= {min(sizes)}" if board.flexible else "= " + " or ".join(map(str, sorted(sizes)))
            raise BoardError(
                f"it is built for L = {length}, n = {n}, "
                f"and the patterns need L = {self._needs.length}, n {needed}"
            )
        return windows

    def close(self) -> None:
        board, self._board = self._board, None
        if board:
            board.close()

    def accepts(self, job: Job) -> bool:
        return len(job.state) in self._windows

    def foresee(self, job: Job | None) -> None:
        self._following = job

    def run(self, task: Task, job: Job, seconds: float, stop: Stop) -> Outcome:
        if not isinstance(task, SearchTask):
            raise InputError("a board can only search start patterns")
        try:
            return self._run_with_retries(task, job, max(seconds, self.shortest_slice), stop)
        except Stopped:
            self.close()
            return untouched(job)
        except TooManyWindows:
            return Outcome(remaining=tuple(cubes(task.instance(job.root), job.state, PIECES)))
        except CheckFailed as error:
            self.close()
            self.lied = True
            raise WorkerFailed(f"{error}; check its earlier results with vdw audit") from None

    def _run_with_retries(self, task: SearchTask, job: Job, seconds: float, stop: Stop) -> Outcome:
        causes: list[str] = []
        while len(causes) < TRIES:
            if causes:
                log.warning("vdw: %s: %s; connecting again", self.name, causes[-1])
                time.sleep(RECONNECT_PAUSE)
            try:
                return self._run_once(task, job, seconds, stop)
            except BoardError as error:
                self.close()
                causes.append(str(error))
        raise WorkerFailed(", and then ".join(dict.fromkeys(causes)))

    def _run_once(self, task: SearchTask, job: Job, seconds: float, stop: Stop) -> Outcome:
        board = self._board or self.connect(stop)
        limits = Limits(_Grace(stop) if board.flexible else stop, stop.within(seconds), MAX_WINDOWS)
        following = _for_board(task, self._following) if self._following else None
        start = time.perf_counter()
        result = board.run(_for_board(task, job), limits, following)
        spent = time.perf_counter() - start
        outcome = task.outcome_of_windows(job, result.windows, limits.stop, result.decisions, spent)
        return outcome if outcome.remaining else replace(outcome, remaining=result.remaining)


def _for_board(task: SearchTask, job: Job) -> BoardJob:
    instance = task.instance(job.root)
    return BoardJob(job.state, instance.avoid, instance.avoid_rim)
