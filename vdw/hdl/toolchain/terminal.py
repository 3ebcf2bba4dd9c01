"""A simulated board behind a pseudo-terminal, which a host opens like any serial port."""

import os
import select
import threading
import time
import tty
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from vdw.core.control import Control, Stop
from vdw.hdl.design import Design
from vdw.hdl.toolchain.simulator import Simulator, open_simulator

_IDLE_SECONDS = 0.1
_BURST_SECONDS = 0.002
#: Longer than the board takes to begin a reply, and than any pause within one.
_MIN_BURST_CYCLES = 64
_MAX_BURST_CYCLES = 1 << 16
_MAX_BURST_BYTES = 128


class Terminal:
    """`port` is the path of the device."""

    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator
        # With the host's end kept open here too, hosts may come and go.
        self._board_end, self._host_end = os.openpty()
        tty.setraw(self._host_end)
        os.set_blocking(self._board_end, False)
        self.port = os.ttyname(self._host_end)

    def close(self) -> None:
        os.close(self._board_end)
        os.close(self._host_end)

    def serve(self, stop: Stop) -> None:
        """Carry bytes both ways until the stop signal. The clock stands still while nothing can happen."""
        cycles, active = _MIN_BURST_CYCLES, False
        while not stop:
            data = self._receive(0 if active else _IDLE_SECONDS)
            if not (data or active):
                continue
            start = time.perf_counter()
            answer, busy = self._simulator.run(data, cycles)
            # Like a real UART, this loses what nobody reads.
            with suppress(BlockingIOError):
                os.write(self._board_end, answer)
            active = bool(data or answer or busy)
            factor = 2 if (busy or answer) and time.perf_counter() - start < _BURST_SECONDS else 0.75
            cycles = min(max(int(cycles * factor), _MIN_BURST_CYCLES), _MAX_BURST_CYCLES)

    def _receive(self, seconds: float) -> bytes:
        readable, _, _ = select.select([self._board_end], [], [], seconds)
        with suppress(BlockingIOError):
            return os.read(self._board_end, _MAX_BURST_BYTES) if readable else b""
        return b""


@contextmanager
def simulated_board(design: Design, simulator: str | None = None) -> Iterator[str]:
    """The port of a board that runs in the background for as long as the block."""
    with open_simulator(design, Control(), simulator) as running, in_background(running) as port:
        yield port


@contextmanager
def in_background(simulator: Simulator) -> Iterator[str]:
    stop = Stop()
    with closing(Terminal(simulator)) as terminal:
        thread = threading.Thread(target=terminal.serve, args=(stop,), daemon=True)
        thread.start()
        try:
            yield terminal.port
        finally:
            stop.request()
            thread.join()
