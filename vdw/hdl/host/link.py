"""Requests and replies over a serial port, sent again until one gets through."""

import errno
import logging
import os
import random
import re
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache

from vdw.core.control import Stop
from vdw.core.errors import VdwError, import_extra
from vdw.hdl.design import DEFAULT_BAUD, DEFAULT_REPLY_SECONDS, MAX_BAUD_ON_MACOS, too_fast_for_macos
from vdw.hdl.host.protocol import FrameReader, ProtocolError, Reply, Request, decode_reply
from vdw.hdl.toolchain.tools import Stopped

_READ_SECONDS = 0.05
_WRITE_SECONDS = 0.5
_FIRST_RESEND_SECONDS = 0.2
_RESEND_GROWTH = 1.3
_PSEUDO_TERMINAL = re.compile(r"/dev/(pts/|ttys)\d+")
#: A pseudo-terminal has no speed, and macOS refuses to give it one that is not among the classic few.
_ANY_BAUD = 9600
_OPEN_FAILURES = {
    errno.ENOENT: "there is no such port",
    errno.EAGAIN: "the port is busy",
    errno.EBUSY: "the port is busy",
    errno.EACCES: "no permission to open the port: join its group, as docs/fpga.md says",
}


class BoardError(VdwError):
    """Trouble with a board or its port that leaves earlier results beyond doubt."""


@cache
def _warn_of_speed(baud: int) -> None:
    """Once, however often ports are opened. It is no error, since another driver may do better."""
    logging.getLogger("vdw").warning("vdw: the board may not answer: %s", too_fast_for_macos(baud))


class Link:
    """A port, held exclusively. Every request of the protocol is safe to repeat."""

    def __init__(
        self, port: str, baud: int = DEFAULT_BAUD, reply_seconds: float = DEFAULT_REPLY_SECONDS
    ) -> None:
        self._serial = import_extra("serial", "fpga")
        self.reply_seconds = reply_seconds
        self._frames = FrameReader()
        self._tag = random.SystemRandom().randrange(256)
        if _PSEUDO_TERMINAL.fullmatch(os.path.realpath(port)):
            baud = _ANY_BAUD
        beyond_driver = sys.platform == "darwin" and baud > MAX_BAUD_ON_MACOS
        try:
            self._port = self._serial.Serial(
                port, baud, timeout=_READ_SECONDS, write_timeout=_WRITE_SECONDS, exclusive=True
            )
        except (ValueError, OverflowError) as error:
            raise BoardError(f"cannot set up the port: {error}") from None
        except OSError as error:
            if beyond_driver and error.errno == errno.EINVAL:
                raise BoardError(too_fast_for_macos(baud)) from None
            cause = os.strerror(error.errno) if error.errno else "it is not a serial port"
            raise BoardError(_OPEN_FAILURES.get(error.errno or 0, f"cannot open it: {cause}")) from None
        if beyond_driver:
            _warn_of_speed(baud)
        # An FTDI chip holds a short reply for 16 ms. Linux can lower that to 1 ms, and elsewhere it stays.
        with suppress(AttributeError, NotImplementedError, ValueError, OSError):
            self._port.set_low_latency_mode(True)

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()

    def tell(self, request: Request) -> None:
        """Send a request whose loss does no harm, and do not wait."""
        with suppress(OSError):
            self._send(request, self._next_tag())

    def ask(self, request: Request, stop: Stop) -> Reply:
        try:
            return decode_reply(self._exchange(request, stop))
        except ProtocolError as error:
            raise BoardError(str(error)) from None
        except OSError:
            raise BoardError("it was unplugged") from None

    def _exchange(self, request: Request, stop: Stop) -> bytes:
        tag = self._next_tag()
        expected, heard = request.reply_start(tag), False
        quiet_seconds, patience = _FIRST_RESEND_SECONDS, self.reply_seconds
        while patience > 0:
            self._send(request, tag)
            contents, damaged = self._listen(expected, min(quiet_seconds, patience), stop)
            if contents:
                return contents
            heard |= damaged
            patience -= _READ_SECONDS if damaged else quiet_seconds
            if not damaged:
                quiet_seconds *= _RESEND_GROWTH
            # On a noisy line a short reply has the better chance.
            request = replace(request, most=(request.most + 1) // 2)
        if heard:
            raise BoardError("it sends no intact reply: check the cable, the bitstream and --baud")
        raise BoardError(f"it did not answer within {self.reply_seconds:g} s")

    def _listen(self, expected: bytes, seconds: float, stop: Stop) -> tuple[bytes | None, bool]:
        """The reply if it comes, and whether a damaged frame came instead."""
        deadline = time.monotonic() + seconds
        while not stop:
            data = self._port.read(self._port.in_waiting or 1)
            frames = self._frames.feed(data)
            for contents in frames:
                if contents and contents.startswith(expected):
                    return contents, False
            if data and self._frames.is_receiving(expected):
                deadline = time.monotonic() + seconds
            elif None in frames or time.monotonic() > deadline:
                return None, None in frames
        raise Stopped("stopped while waiting for a board")

    def _next_tag(self) -> int:
        self._tag = (self._tag + 1) % 256
        return self._tag

    def _send(self, request: Request, tag: int) -> None:
        # A device that takes no bytes is as good as silent.
        with suppress(self._serial.SerialTimeoutException):
            self._port.write(request.encode(tag))
