"""A board that holds a job behind the running one, and sends its results as one stream of records."""

from collections.abc import Iterator

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed, excerpt
from vdw.hdl.host.board import Board, Limits, Result, Watch, first_job_number
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.protocol import (
    MAX_MOST,
    Identity,
    Kind,
    ProtocolError,
    Record,
    RecordKind,
    Request,
    Status,
    decode_status,
    encode_job,
    take_record,
)
from vdw.hdl.job import BoardJob
from vdw.hdl.layout import Layout


class StreamingBoard(Board):
    flexible = True

    def __init__(self, link: Link, identity: Identity) -> None:
        super().__init__(link, identity)
        self._layout = Layout(identity.length, identity.n)
        #: The jobs that it took, and whose results are yet to be read. None while that is unknown.
        self._held: list[BoardJob] | None = None
        self._loaded = self._bytes_read = 0
        self._stream = bytearray()

    def close(self) -> None:
        if self._held != []:
            self._link.tell(Request(Kind.ABORT))
        super().close()

    def run(self, job: BoardJob, limits: Limits, following: BoardJob | None = None) -> Result:
        jobs = [job, following] if following else [job]
        try:
            if self._held is None or self._held != jobs[: len(self._held)]:
                self._start_afresh(limits.stop)
            return self._collect(jobs, limits)
        except BaseException as error:
            self._held = None
            if isinstance(error, ProtocolError):
                raise CheckFailed(str(error)) from None
            raise

    def _start_afresh(self, stop: Stop) -> None:
        if self._loaded:
            # After a reset it may hold another bitstream, which has passed no test.
            self._status(Request(Kind.READ, first=self._bytes_read), stop)
        self._loaded, self._bytes_read = first_job_number(), 0
        self._status(Request(Kind.ABORT, self._loaded), stop)
        self._held, self._stream = [], bytearray()

    def _collect(self, jobs: list[BoardJob], limits: Limits) -> Result:
        assert self._held is not None
        job, watch = jobs[0], Watch(self._link.reply_seconds)
        found: dict[RecordKind, list[str]] = {RecordKind.WINDOW: [], RecordKind.REST: []}
        windows, remaining = found.values()
        while True:
            cutting = bool(limits.cut) or len(windows) > limits.windows
            held = len(self._held)
            status = self._exchange(jobs, cutting, limits.stop)
            for kind, numbers in self._records():
                if kind is RecordKind.END:
                    _require_parts(self._held.pop(0), remaining)
                    cycles, decisions, conflicts = numbers
                    # The first to come back are the smallest, and the last that remains runs first.
                    return Result(cycles, decisions, conflicts, tuple(windows), tuple(remaining[::-1]))
                found[kind].append(job.state_of(numbers[0], numbers[1], self.identity.n))
            idle = not status.stream and len(self._held) == held
            watch.observe((status.pulse, self._bytes_read), idle=idle)

    def _exchange(self, jobs: list[BoardJob], cutting: bool, stop: Stop) -> Status:
        """Load the next job, or cut the first, or neither. Each of these brings what the stream has."""
        assert self._held is not None
        held = len(self._held)
        if held and cutting:
            kind, number, payload = Kind.CUT, self._loaded - held + 1, b""
        elif held < len(jobs):
            kind, number, payload = Kind.LOAD, self._loaded + 1, encode_job(jobs[held], self._layout)
        else:
            kind, number, payload = Kind.READ, 0, b""
        status = self._status(Request(kind, number, self._bytes_read, MAX_MOST, payload), stop)
        if status.loaded != self._loaded:
            self._loaded = status.loaded
            self._held.append(jobs[held])
        self._bytes_read += len(status.stream)
        self._stream += status.stream
        return status

    def _status(self, request: Request, stop: Stop) -> Status:
        status = decode_status(self._ask(request, stop))
        if status.loaded != self._loaded and (request.kind, request.job) != (Kind.LOAD, status.loaded):
            raise BoardError("it was reset")
        return status

    def _records(self) -> Iterator[Record]:
        while record := take_record(self._stream, self.identity.n):
            yield record


def _require_parts(job: BoardJob, states: list[str]) -> None:
    if len(set(states)) < len(states):
        raise CheckFailed("it handed a job back twice")
    given = [(cell, color) for cell, color in enumerate(job.state) if color != OPEN_SYMBOL]
    for state in states:
        if state.strip("01" + OPEN_SYMBOL) or any(state[cell] != color for cell, color in given):
            raise CheckFailed(f"it handed back {excerpt(state)}, which is no part of its job")
