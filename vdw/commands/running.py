"""The frame around a long command: progress, the timeout, Ctrl-C, and the exit status."""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import click

from vdw.commands.display import progress_display
from vdw.control import Control, Stop, available_cores
from vdw.errors import Exit

GRACE_SECONDS = 1.7

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_INTERRUPTED = "vdw.interrupted"
_SHOW_CURSOR = "\x1b[?25h"


@contextmanager
def running(jobs: int | None, timeout: float | None) -> Iterator[Control]:
    """Inside the block, Ctrl-C and SIGTERM raise the stop signal, so that work can return what it has."""
    stop = Stop(timeout)
    meta = click.get_current_context().meta

    def interrupt(*_: object) -> None:
        meta[_INTERRUPTED] = True
        stop.request()

    previous = {number: signal.signal(number, interrupt) for number in _SIGNALS}
    try:
        with _watchdog(), progress_display() as report:
            yield Control(jobs or available_cores(), stop, report)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def finish(decided: bool, status: int = Exit.ANSWERED) -> NoReturn:
    """Exit with `status` if the question was decided, and otherwise with the reason why it was not."""
    context = click.get_current_context()
    if decided:
        context.exit(status)
    context.exit(Exit.INTERRUPTED if context.meta.get(_INTERRUPTED) else Exit.UNDECIDED)


@contextmanager
def _watchdog() -> Iterator[None]:
    """End the process if a signal is not obeyed in time, as while numba compiles."""
    # Python runs handlers only between bytecodes of the main thread; the wakeup socket hears at once.
    listener, sender = socket.socketpair()
    sender.setblocking(False)
    ended = threading.Event()

    def watch() -> None:
        with listener:
            while received := listener.recv(1):
                if received[0] in _SIGNALS:
                    time.sleep(GRACE_SECONDS)
                    if not ended.is_set():
                        _exit_now()

    previous = signal.set_wakeup_fd(sender.fileno())
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        signal.set_wakeup_fd(previous)
        sender.close()


def _exit_now() -> NoReturn:
    from vdw.outputs import discard_unfinished

    discard_unfinished()
    os.write(2, f"{_SHOW_CURSOR * sys.stderr.isatty()}vdw: interrupted\n".encode())
    os._exit(Exit.INTERRUPTED)
