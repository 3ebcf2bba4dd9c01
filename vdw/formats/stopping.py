"""Stopping a reader, which cannot poll while it waits for a pipe or runs one long regular expression."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from vdw.control import Stop
from vdw.errors import Exit, VdwError

_POLL_SECONDS = 0.2


class ReadingStopped(VdwError):
    """The stop signal came before the end of the file."""

    exit_status = Exit.UNDECIDED


@contextmanager
def stoppable(stop: Stop | None, name: str) -> Iterator[None]:
    """Raise ReadingStopped inside the block once `stop` is true. The block must only read.

    A timer signal does the polling, so this works on the main thread only, and only if the timer is free.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if stop is None or not is_main or signal.getitimer(signal.ITIMER_REAL)[0]:
        yield
        return

    def poll(*_: object) -> None:
        if stop:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise ReadingStopped(f"stopped while reading {name}")

    previous = signal.signal(signal.SIGALRM, poll)
    signal.setitimer(signal.ITIMER_REAL, _POLL_SECONDS, _POLL_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
