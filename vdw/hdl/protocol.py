"""The serial protocol as bytes, without any input or output. docs/fpga.md describes it."""

import struct
import zlib
from dataclasses import dataclass
from enum import IntEnum

VERSION = 1
MAX_FRAME_BYTES = 1 << 16

_MARK, _ESCAPE = b"\x7e", b"\x7d"
_ESCAPED_MARK, _ESCAPED_ESCAPE = b"\x7d\x5e", b"\x7d\x5d"
_REPLY_BIT = 0x80
_CRC_BYTES = 4
_REQUEST = struct.Struct("<BBIIB")
_IDENTITY = struct.Struct("<BBBBHBI")
_STATUS = struct.Struct("<IBQQQI")


class ProtocolError(ValueError):
    """An intact reply that this version cannot understand."""


class Kind(IntEnum):
    IDENTIFY = 1
    LOAD = 2
    POLL = 3
    READ = 4
    ABORT = 5


class State(IntEnum):
    IDLE = 0
    RUNNING = 1
    DONE = 2
    FAILED = 3


@dataclass(frozen=True)
class Request:
    """READ asks for at most `most` solutions from number `first` on. LOAD carries a partial coloring."""

    kind: Kind
    job: int = 0
    first: int = 0
    most: int = 0
    coloring: str = ""

    def encode(self, tag: int) -> bytes:
        header = _REQUEST.pack(self.kind, tag, self.job, self.first, self.most)
        size = set_bytes(len(self.coloring))
        sets = (cells_with(self.coloring, color).to_bytes(size, "little") for color in "01")
        return frame(header + b"".join(sets))

    def reply_start(self, tag: int) -> bytes:
        return bytes([self.kind | _REPLY_BIT, tag])


@dataclass(frozen=True)
class Identity:
    length: int
    n: int
    stages: int
    clock_khz: int


@dataclass(frozen=True)
class Reply:
    """The reply to IDENTIFY has the identity only."""

    identity: Identity
    job: int = 0
    state: State = State.IDLE
    cycles: int = 0
    decisions: int = 0
    conflicts: int = 0
    solutions: int = 0
    windows: tuple[str, ...] = ()


def decode_reply(contents: bytes) -> Reply:
    if len(contents) > 2 and contents[2] != VERSION:
        raise ProtocolError(
            f"it speaks version {contents[2]} of the protocol, and this vdw version {VERSION}"
        )
    try:
        kind, _, _, *fields = _IDENTITY.unpack_from(contents)
        identity = Identity(*fields)
        if kind == Kind.IDENTIFY | _REPLY_BIT:
            return Reply(identity)
        job, state, cycles, decisions, conflicts, solutions = _STATUS.unpack_from(contents, _IDENTITY.size)
        sets = struct.iter_unpack(f"{set_bytes(identity.n)}s", contents[_IDENTITY.size + _STATUS.size :])
        windows = tuple(window_of(int.from_bytes(ones, "little"), identity.n) for (ones,) in sets)
        return Reply(identity, job, State(state), cycles, decisions, conflicts, solutions, windows)
    except (struct.error, ValueError):
        raise ProtocolError("its reply is malformed") from None


def set_bytes(n: int) -> int:
    return (n + 7) // 8


def cells_with(coloring: str, color: str) -> int:
    """The cells of one color, with cell i as bit i."""
    return sum(1 << cell for cell, own in enumerate(coloring) if own == color)


def window_of(ones: int, n: int) -> str:
    return f"{ones:0{n}b}"[::-1]


def frame(contents: bytes) -> bytes:
    summed = contents + zlib.crc32(contents).to_bytes(_CRC_BYTES, "little")
    return _MARK + summed.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(_MARK, _ESCAPED_MARK) + _MARK


class FrameReader:
    """Cuts a stream of bytes into frames. A fault costs the frame that it is in, and no other."""

    def __init__(self) -> None:
        self._partial = b""

    def feed(self, data: bytes) -> list[bytes | None]:
        """The contents of each frame that ends in `data`, or None for a damaged one."""
        *whole, partial = (self._partial + data).split(_MARK)
        self._partial = partial[:MAX_FRAME_BYTES]
        return [_checked(_unescaped(escaped)) for escaped in whole if escaped]

    def is_receiving(self, start: bytes) -> bool:
        """Whether a frame that begins like this is under way."""
        return len(self._partial) < MAX_FRAME_BYTES and _unescaped(self._partial).startswith(start)


def _unescaped(data: bytes) -> bytes:
    return data.replace(_ESCAPED_MARK, _MARK).replace(_ESCAPED_ESCAPE, _ESCAPE)


def _checked(data: bytes) -> bytes | None:
    contents, crc = data[:-_CRC_BYTES], data[-_CRC_BYTES:]
    return contents if contents and zlib.crc32(contents) == int.from_bytes(crc, "little") else None
