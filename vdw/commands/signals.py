"""A signal ends a command within two seconds, with its work saved and no file half made."""

import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from vdw.commands.display import can_draw
from vdw.core.control import Stop
from vdw.core.errors import Exit
from vdw.core.outputs import discard_unfinished

GRACE_SECONDS = 1.7
#: What a shell reports of a process that wrote to a closed pipe.
READER_GONE = 128 + signal.SIGPIPE

_ALWAYS = (signal.SIGINT, signal.SIGTERM)
# A lost terminal and batch systems send these. One that is ignored, as by nohup, stays so.
_IF_FATAL = (signal.SIGHUP, signal.SIGQUIT, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU, signal.SIGALRM)
_SHOW_CURSOR = "\x1b[?25h"


class Interruption:
    """A signal raises KeyboardInterrupt, until the command is `patient`. From then on it only sets `stop`."""

    def __init__(self) -> None:
        self.stop = Stop()
        self.patient = False
        #: Work that returns in time has obeyed its signal, and may take longer to save its result.
        self.returns = 0

    def handle(self, *_: object) -> None:
        # Signals often come in pairs, and the second must not break into the clean-up after the first.
        first = not self.stop
        self.stop.request()
        if first and not self.patient:
            raise KeyboardInterrupt


_current = Interruption()


def interruption() -> Interruption:
    """That of the command that is running."""
    return _current


@contextmanager
def signals_obeyed() -> Iterator[None]:
    global _current
    numbers = [*_ALWAYS, *(number for number in _IF_FATAL if signal.getsignal(number) == signal.SIG_DFL)]
    with _watchdog(numbers, _current):
        previous = {number: signal.signal(number, _current.handle) for number in numbers}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
            _current = Interruption()


@contextmanager
def _watchdog(numbers: list[signal.Signals], state: Interruption) -> Iterator[None]:
    """End the process if a signal is not obeyed in time, as while numba compiles."""
    # Python runs handlers only between bytecodes of the main thread; the wakeup socket hears at once.
    listener, sender = socket.socketpair()
    sender.setblocking(False)
    ended = threading.Event()

    def watch() -> None:
        with listener:
            while not ended.is_set() and (received := listener.recv(1)):
                returns = state.returns
                if received[0] in numbers and not ended.wait(GRACE_SECONDS) and returns == state.returns:
                    _give_up()

    previous = signal.set_wakeup_fd(sender.fileno())
    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        signal.set_wakeup_fd(previous)
        with sender:
            sender.shutdown(socket.SHUT_WR)
        thread.join()


def _give_up() -> NoReturn:
    # The main thread may hold the lock of sys.stderr, and the terminal may be gone or full.
    with suppress(OSError):
        if sys.__stderr__ and select.select([], [sys.__stderr__], [], 0)[1]:
            cursor = _SHOW_CURSOR * can_draw(sys.__stderr__)
            os.write(sys.__stderr__.fileno(), f"{cursor}vdw: interrupted\n".encode())
    exit_now(Exit.INTERRUPTED)


def exit_now(status: int) -> NoReturn:
    """End without the interpreter's shutdown, which crashes a thread that compiles or runs a kernel."""
    discard_unfinished()
    if status == READER_GONE:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.raise_signal(signal.SIGPIPE)
    os._exit(status)
