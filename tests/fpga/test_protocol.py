import struct
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vdw.control import Control
from vdw.hdl.design import Design
from vdw.hdl.protocol import (
    MAX_FRAME_BYTES,
    FrameReader,
    Identity,
    Kind,
    ProtocolError,
    Reply,
    Request,
    State,
    decode_reply,
    frame,
)
from vdw.hdl.simulator import open_simulator

TRANSCRIPT = Path(__file__).parents[1] / "fixtures" / "fpga-protocol-v1.txt"
REQUESTS = [
    Request(Kind.IDENTIFY),
    Request(Kind.LOAD, 0x7D7E, coloring="00......"),
    Request(Kind.POLL),
    Request(Kind.READ, 0x7D7E, first=0, most=9),
    Request(Kind.ABORT, 0x7D7E),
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


@given(st.binary(max_size=80), st.integers(0, 20), st.booleans())
def test_any_contents_give_a_reply_or_an_error(noise, n, with_header):
    header = struct.pack("<BBBBHBI", 0x84, 0, 1, 3, n, 1, 1) + bytes(5) if with_header else b""
    try:
        assert isinstance(decode_reply(header + noise), Reply)
    except ProtocolError as error:
        assert "malformed" in str(error) or "version" in str(error)


def test_a_newer_version_is_refused():
    with pytest.raises(ProtocolError, match="version 2 of the protocol"):
        decode_reply(bytes([0x81, 0, 2]))


def transcript(direction):
    lines = TRANSCRIPT.read_text().splitlines()
    return [bytes.fromhex(line[1:]) for line in lines if line.startswith(direction)]


def test_the_host_speaks_version_1():
    assert [request.encode(tag) for tag, request in enumerate(REQUESTS)] == transcript(">")
    replies = [decode_reply(*FrameReader().feed(data)) for data in transcript("<")]
    assert {reply.identity for reply in replies} == {Identity(3, 8, 2, 50_000)}
    assert [reply.state for reply in replies[1:]] == [State.RUNNING, State.DONE, State.DONE, State.IDLE]
    assert replies[3].windows == ("00110011",)


def test_the_board_speaks_version_1():
    with open_simulator(Design(3, 8, stages=2), Control(), "ghdl") as board:
        assert [board.run(request, 700)[0] for request in transcript(">")] == transcript("<")
