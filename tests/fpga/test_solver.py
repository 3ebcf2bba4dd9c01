"""The VHDL in both simulators, and its software model, against brute force."""

from contextlib import closing, contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings

from vdw.control import Control, Stop
from vdw.hdl import model
from vdw.hdl.board import Board
from vdw.hdl.design import MAX_STAGES, Design
from vdw.hdl.known_answers import known_jobs
from vdw.hdl.link import Link
from vdw.hdl.protocol import FrameReader, Kind, Request, State, decode_reply, frame
from vdw.hdl.repair_verilog import repair
from vdw.hdl.simulator import open_simulator
from vdw.hdl.terminal import simulated_board


def states(n):
    return st.text(st.sampled_from("......01"), min_size=n, max_size=n)


@contextmanager
def connected(design, simulator):
    with simulated_board(design, simulator) as port, closing(Link(port, reply_seconds=60)) as link:
        yield Board(link, Stop())


def assert_exact(board, state):
    length = board.identity.length
    answer = board.exhaust(state, Stop(), 10**6).answer
    assert list(answer.windows) == good_colorings((length, length), state)
    assert answer == model.search(length, state)


@given(st.integers(3, 5), st.integers(5, 13).flatmap(states))
def test_model(length, state):
    answer = model.search(length, state)
    assert list(answer.windows) == good_colorings((length, length), state)
    assert answer.conflicts + len(answer.windows) == answer.decisions + 1


@pytest.mark.parametrize("stages", range(1, MAX_STAGES + 1))
def test_every_depth_of_pipeline(stages):
    with connected(Design(4, 33, stages), "ghdl") as board:
        for pattern in ("0001", "0110", "0000"):
            assert_exact(board, pattern.center(33, "."))


@pytest.mark.parametrize(
    ("length", "state"),
    [(3, "..."), (3, "." * 8), (3, "." * 9), (5, "0.1..00.0.11.0100"), (8, "000.000.0000000.1.")],
)
def test_other_sizes(length, state):
    with connected(Design(length, len(state), stages=2), "ghdl") as board:
        assert_exact(board, state)


@pytest.fixture(scope="module")
def wide_board():
    """Its sets have more than 32 bits, where GHDL's Verilog needs mending."""
    with connected(Design(4, 34), "verilator") as board:
        yield board


@settings(max_examples=30)
@given(state=st.dictionaries(st.integers(0, 33), st.sampled_from("01"), min_size=2, max_size=6))
def test_any_partial_coloring(wide_board, state):
    assert_exact(wide_board, "".join(state.get(cell, ".") for cell in range(34)))


def test_the_extreme_colorings_of_length_4(wide_board):
    assert len(wide_board.exhaust("." * 34, Stop(), 100).answer.windows) == 28


def test_the_stages_are_kept_busy(wide_board):
    passes = sum(1 for _ in model.passes(4, "." * 34))
    assert passes <= wide_board.exhaust("." * 34, Stop(), 100).cycles < 1.1 * passes


def test_long_constants_are_mended():
    assert repair(f'x = "{"01" * 17}" & "01";') == f'x = 34\'b{"01" * 17} & "01";'


def test_wires_that_share_a_name_are_refused():
    wire = "  wire [3:0] queue_full;\n"
    assert repair(f"{wire}endmodule\n{wire}").count(wire) == 2
    with pytest.raises(ValueError, match="queue_full"):
        repair(wire * 2)


@pytest.mark.slow
def test_the_full_size_board_gives_the_known_answers():
    with connected(Design(6, 240), "verilator") as board:
        for job in known_jobs(6, 240, Stop()):
            assert board.exhaust(job.state, Stop(), 10**6).answer == job.answer


@pytest.mark.parametrize(("length", "n"), [(4, 24), (5, 120), (6, 240)])
def test_known_jobs_have_both_conflicts_and_solutions(length, n):
    answers = [job.answer for job in known_jobs(length, n, Stop())]
    assert sum(answer.conflicts for answer in answers) > 10
    assert any(answer.windows for answer in answers)


@pytest.fixture
def simulator():
    with open_simulator(Design(4, 24), Control(), "verilator") as running:
        yield running


def ask(simulator, request):
    (contents,) = FrameReader().feed(simulator.run(request.encode(0), 20_000)[0])
    return decode_reply(contents)


def test_solutions_wait_until_the_host_has_them(simulator):
    expected = good_colorings((4, 4), 24)
    ask(simulator, Request(Kind.LOAD, 5, coloring="." * 24))
    stalled = ask(simulator, Request(Kind.POLL))
    assert stalled.state is State.RUNNING
    assert stalled.solutions < len(expected)
    windows = []
    while len(windows) < len(expected):
        read = Request(Kind.READ, 5, len(windows), 100)
        first, again = ask(simulator, read).windows, ask(simulator, read).windows
        assert first == again != ()
        windows += first
    assert sorted(windows) == expected


def test_requests_about_other_jobs_or_numbers_change_nothing(simulator):
    ask(simulator, Request(Kind.LOAD, 5, coloring="." * 24))
    kept = ask(simulator, Request(Kind.READ, 5, 10, 3)).windows
    for request in (Request(Kind.READ, 6, 20, 3), Request(Kind.READ, 5, 9, 3), Request(Kind.READ, 5, 999, 3)):
        assert ask(simulator, request).windows == ()
    assert ask(simulator, Request(Kind.ABORT, 6)).state is State.RUNNING
    assert ask(simulator, Request(Kind.READ, 5, 10, 3)).windows == kept
    assert ask(simulator, Request(Kind.ABORT, 5)).state is State.IDLE


def test_a_load_replaces_a_running_job(simulator):
    state = "0001".center(24, ".")
    ask(simulator, Request(Kind.LOAD, 5, coloring="." * 24))
    ask(simulator, Request(Kind.LOAD, 6, coloring=state))
    reply, expected = ask(simulator, Request(Kind.READ, 6, 0, 255)), model.search(4, state)
    assert (reply.decisions, tuple(sorted(reply.windows))) == (expected.decisions, expected.windows)


def test_the_board_ignores_what_is_not_a_request(simulator):
    load = Request(Kind.LOAD, 5, coloring="." * 24).encode(0)
    wrong_sizes = [Request(Kind.LOAD, 5, coloring="." * n).encode(0) for n in (0, 16, 32, 999)]
    damaged = [
        load[:place] + bytes([load[place] ^ 1]) + load[place + 1 :] for place in range(1, len(load) - 1)
    ]
    for data in (*wrong_sizes, *damaged, frame(bytes([9] * 11)), frame(b"\x03"), bytes(range(256))):
        assert simulator.run(data, 200) == (b"", False)
    assert ask(simulator, Request(Kind.POLL)).job == 0
