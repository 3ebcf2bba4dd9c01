"""A board with a bitstream of protocol version 1. It finishes a job or loses it, and knows no words."""

import struct
from enum import IntEnum
from typing import NamedTuple

from vdw.core.control import Stop
from vdw.core.errors import CheckFailed
from vdw.hdl.host.board import Board, Limits, Result, TooManyWindows, Watch, first_job_number
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.protocol import MAX_MOST, Identity, Kind, Request, encode_set, set_bytes
from vdw.hdl.job import BoardJob

_READ_BYTES = 2048
_STATUS = struct.Struct("<IBQQQI")


class State(IntEnum):
    IDLE = 0
    RUNNING = 1
    DONE = 2
    FAILED = 3


class Status(NamedTuple):
    job: int
    state: State
    cycles: int
    decisions: int
    conflicts: int
    solutions: int
    windows: tuple[str, ...]


def decode_status(body: bytes, n: int) -> Status:
    try:
        job, state, cycles, decisions, conflicts, solutions = _STATUS.unpack_from(body)
        sets = struct.iter_unpack(f"{set_bytes(n)}s", body[_STATUS.size :])
        windows = tuple(f"{int.from_bytes(ones, 'little'):0{n}b}"[::-1] for (ones,) in sets)
        return Status(job, State(state), cycles, decisions, conflicts, solutions, windows)
    except (struct.error, ValueError):
        raise BoardError("its reply is malformed") from None


def encode_job(job: BoardJob) -> bytes:
    n = len(job.state)
    return b"".join(encode_set(job.cells_of(color, n), n) for color in "01")


class FirstBoard(Board):
    flexible = False

    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._number: int | None = None

    def run(self, job: BoardJob, limits: Limits, following: BoardJob | None = None) -> Result:
        if self._number is not None:
            # After a reset between two jobs it may hold another bitstream, which has passed no test.
            self._status(Request(Kind.POLL), limits.stop)
        number = first_job_number() if self._number is None else self._number + 1
        self._number = None
        try:
            self._link.ask(Request(Kind.LOAD, number, payload=encode_job(job)), limits.stop)
            self._number = number
            return self._collect(number, limits)
        except BaseException:
            self._link.tell(Request(Kind.ABORT, number))
            raise

    def _collect(self, number: int, limits: Limits) -> Result:
        most = min(_READ_BYTES // set_bytes(self.identity.n), MAX_MOST)
        windows: list[str] = []
        watch = Watch(self._link.reply_seconds)
        while True:
            status = self._status(Request(Kind.READ, number, len(windows), most), limits.stop)
            windows += status.windows
            if status.state is State.FAILED:
                raise CheckFailed("its backtrack RAM overflowed, which a sound board's cannot")
            if len(windows) > status.solutions:
                raise CheckFailed("its counters do not add up")
            if status.solutions > limits.windows:
                raise TooManyWindows
            if status.state is State.DONE and len(windows) == status.solutions:
                return Result(status.cycles, status.decisions, status.conflicts, tuple(windows))
            watch.observe((status.decisions, status.conflicts, len(windows)), idle=not status.windows)

    def _status(self, request: Request, stop: Stop) -> Status:
        status = decode_status(self._ask(request, stop), self.identity.n)
        aborted = request.kind is Kind.READ and status.state is State.IDLE
        if status.job != self._number or aborted:
            raise BoardError("it was reset")
        return status
