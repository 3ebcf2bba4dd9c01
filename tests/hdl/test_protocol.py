import struct
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vdw.core.control import Control
from vdw.hdl.design import Design
from vdw.hdl.host import version_1
from vdw.hdl.host.protocol import (
    MAX_FRAME_BYTES,
    FrameReader,
    Identity,
    Kind,
    ProtocolError,
    RecordKind,
    Request,
    decode_reply,
    decode_status,
    encode_job,
    frame,
    take_record,
)
from vdw.hdl.job import BoardJob
from vdw.hdl.layout import Layout
from vdw.hdl.toolchain.simulator import open_simulator

FIXTURES = Path(__file__).parents[1] / "fixtures"
NUMBER = 0x7D7E
REQUESTS_1 = [
    Request(Kind.IDENTIFY),
    Request(Kind.LOAD, NUMBER, payload=version_1.encode_job(BoardJob("00......"))),
    Request(Kind.POLL),
    Request(Kind.READ, NUMBER, first=0, most=9),
    Request(Kind.ABORT, NUMBER),
]
JOB = BoardJob("00......", ("0101", "1010"), rim=1)
REQUESTS_2 = [
    Request(Kind.IDENTIFY),
    Request(Kind.ABORT, NUMBER - 1),
    Request(Kind.LOAD, NUMBER, payload=encode_job(JOB, Layout(3, 9))),
    Request(Kind.READ, first=0, most=9),
    Request(Kind.CUT, NUMBER, first=22, most=9),
]

contents = st.lists(st.sampled_from(b"\x7e\x7d\x5e\x5d\x00\xff") | st.integers(0, 255), min_size=1).map(bytes)


@given(st.lists(contents), st.integers(1, 9))
def test_frames_survive_any_cutting(messages, size):
    stream, reader = b"".join(map(frame, messages)), FrameReader()
    pieces = (stream[start : start + size] for start in range(0, len(stream), size))
    assert [found for piece in pieces for found in reader.feed(piece)] == messages


@given(contents, contents, st.data())
def test_a_fault_costs_its_own_frame_only(first, second, data):
    damaged = bytearray(frame(first))
    place = data.draw(st.integers(1, len(damaged) - 2))
    if flip := data.draw(st.integers(0, 255)):
        damaged[place] ^= flip
    else:
        del damaged[place]
    assert [found for found in FrameReader().feed(damaged + frame(second)) if found] == [second]


def test_an_endless_frame_is_given_up():
    reader = FrameReader()
    reader.feed(b"\x7eab")
    assert reader.is_receiving(b"ab")
    reader.feed(bytes(MAX_FRAME_BYTES))
    assert not reader.is_receiving(b"ab")
    assert reader.feed(frame(b"next")) == [None, b"next"]


@given(st.binary(max_size=80), st.integers(1, 20), st.booleans())
def test_any_contents_give_records_or_an_error(noise, n, with_header):
    header = struct.pack("<BBBBHBI", 0x84, 0, 2, 3, n, 1, 1) + bytes(9) if with_header else b""
    try:
        stream = bytearray(decode_status(decode_reply(header + noise).body).stream)
        assert all(record.kind in RecordKind for record in iter(lambda: take_record(stream, n), None))
    except ProtocolError as error:
        assert "malformed" in str(error) or "version" in str(error)


def test_a_newer_version_is_refused():
    with pytest.raises(ProtocolError, match="version 3 of the protocol"):
        decode_reply(bytes([0x81, 0, 3]))


def transcript(version, direction):
    lines = (FIXTURES / f"fpga-protocol-v{version}.txt").read_text().splitlines()
    return [bytes.fromhex(line[1:]) for line in lines if line.startswith(direction)]


def replies(version, requests):
    assert [request.encode(tag) for tag, request in enumerate(requests)] == transcript(version, ">")
    return [decode_reply(*FrameReader().feed(data)) for data in transcript(version, "<")]


def test_the_host_speaks_version_1():
    identities, bodies = zip(*replies(1, REQUESTS_1), strict=True)
    assert set(identities) == {Identity(3, 8, 2, 50_000, protocol=1)}
    statuses = [version_1.decode_status(body, 8) for body in bodies[1:]]
    assert [status.state.name for status in statuses] == ["RUNNING", "DONE", "DONE", "IDLE"]
    assert statuses[2].windows == ("00110011",)


def test_the_host_speaks_version_2():
    identities, bodies = zip(*replies(2, REQUESTS_2), strict=True)
    assert set(identities) == {Identity(3, 9, 14, 100_000, protocol=2)}
    statuses = list(map(decode_status, bodies[1:]))
    assert [status.loaded for status in statuses] == [NUMBER - 1, NUMBER, NUMBER, NUMBER]
    stream = bytearray(b"".join(status.stream for status in statuses))
    window, end = iter(lambda: take_record(stream, 9), None)
    assert (window.kind, end.kind) == (RecordKind.WINDOW, RecordKind.END)
    assert JOB.state_of(*window.numbers, 9) == "00110011"


def test_the_board_speaks_version_2():
    with open_simulator(Design(3, 9), Control(), "ghdl") as board:
        assert [board.run(request, 700)[0] for request in transcript(2, ">")] == transcript(2, "<")
