"""The far side of a ProcessWorker: a guard process, and under it the process that runs the jobs.

A solver that holds the GIL cannot notice that its parent is gone. The guard does nothing but wait for the
end of its standard input, which comes when the parent closes it or dies in any way, and then kills it.
"""

import os
import signal
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from vdw.core.control import Stop


def main(descriptor: int) -> None:
    runner = os.fork()
    if runner == 0:
        with suppress(EOFError, OSError):
            _serve(Connection(descriptor))
        os._exit(0)
    os.close(descriptor)
    signal.signal(signal.SIGTERM, lambda *_: os.kill(runner, signal.SIGKILL))
    os.read(0, 1)
    os.kill(runner, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(runner, 0)[1])
    os._exit(status if status >= 0 else 128 - status)


def _serve(line: "Connection[Any, Any]") -> None:
    # What Python code prints is seen, unlike the chatter of solvers, and stays apart from the results.
    sys.stdout = sys.stderr
    task = None
    while True:
        new_task, job, seconds = line.recv()
        task = task if new_task is None else new_task
        try:
            answer = task.run(job, seconds, Stop())  # type: ignore[union-attr]
        except Exception as error:
            error.add_note(traceback.format_exc())
            answer = error
        line.send(answer)
