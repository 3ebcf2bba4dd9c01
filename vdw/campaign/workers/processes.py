"""Child processes as workers, for solvers that hold the GIL and cannot be interrupted."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from vdw.campaign.work import Job, Outcome, Task
from vdw.campaign.workers.worker import Worker, WorkerFailed, untouched
from vdw.core.control import Stop

POLL_SECONDS = 0.05

# The child finds modules where this process does, and not in the current folder.
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from vdw.campaign.workers.child_process import main; main(int(sys.argv[1]))"
)


class ProcessWorker(Worker):
    """Runs jobs in a child that is killed when the stop comes, and started again when needed.

    The child gets the task once and keeps it, so a task may cache a solver between jobs.
    """

    trusted = True

    def __init__(self, name: str = "process") -> None:
        self.name = name
        self._child: _Child | None = None

    def run(self, task: Task, job: Job, seconds: float, stop: Stop) -> Outcome:
        child = self._child = self._child or _Child()
        try:
            answer = child.ask(task, job, seconds, stop)
        except (EOFError, OSError):
            self._child = None
            raise WorkerFailed(f"it {_ending(child.end())}") from None
        if answer is None:
            self.close()
            return untouched(job)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.end()


class _Child:
    def __init__(self) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            command = [sys.executable, "-c", _START, str(theirs.fileno()), *map(str, sys.path)]
            try:
                # A session of its own keeps Ctrl-C from the solver, whose handler would raise an error.
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    pass_fds=[theirs.fileno()],
                    start_new_session=True,
                )
            except OSError as error:
                raise WorkerFailed(f"it could not start: {error.strerror}") from None
            self._line: Connection[Any, Any] = Connection(ours.detach())
        self._task: Task | None = None

    def ask(self, task: Task, job: Job, seconds: float, stop: Stop) -> Outcome | Exception | None:
        self._line.send((None if task is self._task else task, job, seconds))
        self._task = task
        while not self._line.poll(POLL_SECONDS):
            if stop:
                return None
        answer: Outcome | Exception = self._line.recv()
        return answer

    def end(self) -> int:
        assert self._process.stdin is not None
        self._process.stdin.close()
        status = self._process.wait()
        if status < 0:
            # The guard was killed before it could kill the process under it.
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
        return status


def _ending(status: int) -> str:
    return f"was killed by signal {status - 128}" if status > 128 else f"ended with status {status}"
