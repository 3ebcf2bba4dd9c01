"""Stopping a reader, which cannot poll while it waits for a pipe or runs one long regular expression."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from vdw.core.control import Stop
from vdw.core.errors import Exit, VdwError

_POLL_SECONDS = 0.1
# Nothing else listens for it, and it is ignored if it comes late.
_WAKE = signal.SIGURG


class ReadingStopped(VdwError):
    """The stop signal came before the end of the file."""

    exit_status = Exit.UNDECIDED


@contextmanager
def stoppable(stop: Stop | None, name: str) -> Iterator[None]:
    """Raise ReadingStopped inside the block once `stop` is true. The block must only read.

    A thread polls, and wakes the reader with a signal. Only the main thread can be woken so.
    """
    if stop is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    ended, reader = threading.Event(), threading.get_ident()

    def poll() -> None:
        while not ended.wait(_POLL_SECONDS):
            if stop:
                signal.pthread_kill(reader, _WAKE)

    def give_up(*_: object) -> None:
        if stop and not ended.is_set():
            ended.set()
            raise ReadingStopped(f"stopped while reading {name}")

    previous = signal.signal(_WAKE, give_up)
    try:
        threading.Thread(target=poll, daemon=True).start()
        yield
    finally:
        ended.set()
        signal.signal(_WAKE, previous)
