"""The VHDL in both simulators, and its software model, against brute force."""

from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings

from vdw.core.control import Control, Stop
from vdw.hdl.design import Design
from vdw.hdl.host.board import Limits
from vdw.hdl.host.known_answers import known_jobs
from vdw.hdl.host.link import Link
from vdw.hdl.host.probe import identify
from vdw.hdl.host.protocol import (
    FrameReader,
    Kind,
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
from vdw.hdl.model import Model
from vdw.hdl.toolchain import simulator as simulators
from vdw.hdl.toolchain import sources
from vdw.hdl.toolchain.repair_verilog import repair
from vdw.hdl.toolchain.terminal import simulated_board

NO_LIMITS = Limits(Stop(), Stop(), 10**6)
SMALL = Layout(4, 24)
#: Its sets have more than 32 bits, where GHDL's Verilog needs mending, and where delays go into RAM.
WIDE = Layout(4, 40)


def swapped(word):
    return word.translate(str.maketrans("01", "10"))


@st.composite
def jobs(draw, sizes, given_cells, word_sizes):
    """Most words come in both colorings, as in a pattern file."""
    n = draw(sizes)
    cells = draw(st.dictionaries(st.integers(0, n - 1), st.sampled_from("01"), **given_cells))
    words = draw(st.lists(st.text("01", **word_sizes), max_size=10))
    avoid = (*words, *map(swapped, words[: draw(st.integers(1, 10))]))
    return BoardJob("".join(cells.get(cell, ".") for cell in range(n)), avoid, draw(st.integers(0, n // 2)))


def brute_force(length, job):
    zone = slice(job.rim, len(job.state) - job.rim)
    windows = good_colorings((length, length), job.state)
    return tuple(window for window in windows if not any(word in window[zone] for word in job.avoid))


@contextmanager
def connected(layout, simulator):
    design = Design(layout.length, layout.n)
    with simulated_board(design, simulator) as port, closing(Link(port, reply_seconds=60)) as link:
        yield identify(link, Stop())


def assert_exact(board, job):
    layout = Layout(board.identity.length, board.identity.n)
    answer = board.run(job, NO_LIMITS).answer(job)
    assert answer.windows == brute_force(layout.length, job)
    assert answer == Model(layout, job).answer()
    return answer


@given(
    st.integers(3, 5),
    st.integers(13, 16),
    jobs(st.integers(5, 11), {"max_size": 4}, {"min_size": 1, "max_size": 6}),
    st.booleans(),
)
def test_model(length, n, job, dynamic):
    assert Model(Layout(length, n), job, dynamic=dynamic).answer().windows == brute_force(length, job)


def test_scores_and_words_both_save_decisions():
    layout, state = Layout(5, 120), "0010011110100010".center(120, ".")
    fixed = Model(layout, BoardJob(state), dynamic=False).answer().decisions
    assert fixed > 2 * Model(layout, BoardJob(state)).answer().decisions > 0
    runs = BoardJob("." * 24, ("000", "111"))
    assert Model(SMALL, BoardJob(runs.state)).answer().decisions > 4 * Model(SMALL, runs).answer().decisions


@pytest.mark.parametrize(
    ("length", "state"),
    [(3, "..."), (3, "." * 8), (3, "." * 9), (5, "0.1..00.0.11.0100"), (8, "000.000.0000000.1.")],
)
def test_other_sizes(length, state):
    with connected(Layout(length, len(state)), "ghdl") as board:
        assert_exact(board, BoardJob(state))


def test_a_board_with_cells_beyond_its_zone(monkeypatch):
    job = BoardJob("0001".center(24, "."), ("01010", "10101", "0110", "1001"))
    unclipped = Model(Layout(4, 24), job).answer()
    files = sources.vhdl_files(Design(4, 24))
    files["pipeline_pkg.vhd"] = files["pipeline_pkg.vhd"].replace(":= 84;", ":= 13;")
    monkeypatch.setattr(simulators, "vhdl_files", lambda _: files)
    monkeypatch.setattr("vdw.hdl.layout._WIDEST_ZONE", 13)
    with connected(SMALL, "ghdl") as board:
        assert assert_exact(board, job).decisions > unclipped.decisions


@pytest.fixture(scope="module")
def wide_board():
    with connected(WIDE, "verilator") as board:
        yield board


@settings(max_examples=30)
@given(job=jobs(st.integers(30, WIDE.n), {"min_size": 3, "max_size": 6}, {"min_size": 4, "max_size": 13}))
def test_any_window_and_any_words(wide_board, job):
    if len(job.state) > 34:
        # Brute force would take long to find that there is no window.
        assert wide_board.run(job, NO_LIMITS).answer(job) == Model(WIDE, job).answer()
    else:
        assert_exact(wide_board, job)


def test_the_extreme_colorings_of_length_4(wide_board):
    assert len(wide_board.run(BoardJob("." * 34), NO_LIMITS).windows) == 28


def test_the_ring_is_kept_busy(wide_board):
    job = BoardJob("." * 35)
    passes = sum(settled.passes for settled, _ in Model(WIDE, job).depth_first())
    assert passes <= wide_board.run(job, NO_LIMITS).cycles < 1.1 * passes + 30 * wide_board.identity.stages


def finish(board, job, result):
    """The windows of a result and of all that remains of it."""
    windows, remaining = list(result.windows), list(result.remaining)
    while remaining:
        part = replace(job, state=remaining.pop())
        result = board.run(part, NO_LIMITS, replace(job, state=remaining[-1]) if remaining else None)
        windows += result.windows
        remaining += result.remaining
    return tuple(sorted(filter(job.admits, windows)))


@pytest.mark.parametrize("limits", [Limits(Stop(), Stop(0), 10**6), Limits(Stop(), Stop(), 5)])
def test_a_job_that_is_cut_short_hands_back_all_that_remains(wide_board, limits):
    job = BoardJob("." * 18, ("01010", "10101"), 3)
    result = wide_board.run(job, limits)
    assert len(result.remaining) > 1
    assert finish(wide_board, job, result) == brute_force(4, job)


def test_a_full_stack_is_handed_back(monkeypatch):
    monkeypatch.setattr(sources, "STACK_ENTRIES", 8)
    job = BoardJob("0001".center(24, "."))
    with connected(SMALL, "ghdl") as board:
        result = board.run(job, NO_LIMITS)
    assert len(result.remaining) > 2
    rest = [window for state in result.remaining for window in good_colorings((4, 4), state)]
    assert tuple(sorted([*result.windows, *rest])) == brute_force(4, job)


def test_a_queued_job_runs_unasked_and_gives_way_to_another(wide_board):
    first, second, third = (BoardJob(pattern.center(30, ".")) for pattern in ("0001", "0110", "0100"))
    for job, following in ((first, second), (second, first), (third, None)):
        assert wide_board.run(job, NO_LIMITS, following).answer(job) == Model(WIDE, job).answer()


def test_long_constants_are_mended():
    assert repair(f'x = "{"01" * 17}" & "01";') == f'x = 34\'b{"01" * 17} & "01";'


def test_wires_that_share_a_name_are_refused():
    wire = "  wire [3:0] queue_full;\n"
    assert repair(f"{wire}endmodule\n{wire}").count(wire) == 2
    with pytest.raises(ValueError, match="queue_full"):
        repair(wire * 2)


@pytest.mark.slow
def test_the_full_size_board_gives_the_known_answers():
    with connected(Layout(6, 240), "verilator") as board:
        for job, answer, _ in known_jobs(Layout(6, 240), Stop()):
            assert board.run(job, NO_LIMITS).answer(job) == answer


@pytest.mark.parametrize(("length", "n"), [(4, 24), (5, 120), (6, 240)])
def test_known_jobs_have_conflicts_solutions_and_words(length, n):
    known = known_jobs(Layout(length, n), Stop())
    assert all(answer.decisions > 5 for _, answer, _ in known)
    assert any(answer.windows for _, answer, _ in known)
    job, answer, _ = known[-1]
    assert Model(Layout(length, n), BoardJob(job.state)).answer() != answer


@pytest.fixture
def simulator():
    with simulators.open_simulator(Design(4, 24), Control(), "verilator") as running:
        ask(running, Request(Kind.ABORT, 4))
        yield running


def ask(simulator, request):
    (contents,) = FrameReader().feed(simulator.run(request.encode(0), 25_000)[0])
    return decode_status(decode_reply(contents).body)


def load(number, state="." * 24):
    return Request(Kind.LOAD, number, payload=encode_job(BoardJob(state), SMALL))


def read_records(simulator):
    stream = bytearray()
    while more := ask(simulator, read := Request(Kind.READ, 0, len(stream), 100)).stream:
        assert ask(simulator, read).stream == more
        stream += more
    return list(iter(lambda: take_record(stream, SMALL.n), None))


def test_results_wait_until_the_host_has_them(simulator):
    ask(simulator, load(5))
    assert ask(simulator, Request(Kind.READ)).running
    *records, end = read_records(simulator)
    windows = [BoardJob("." * 24).state_of(*numbers, 24) for _, numbers in records]
    assert sorted(windows) == good_colorings((4, 4), 24)
    assert end.kind is RecordKind.END


def test_requests_about_other_jobs_or_bytes_change_nothing(simulator):
    ask(simulator, load(5))
    kept = ask(simulator, Request(Kind.READ, 0, 10, 3)).stream
    assert len(kept) == 24
    for first in (9, 9999):
        assert ask(simulator, Request(Kind.READ, 0, first, 3)).stream == b""
    assert ask(simulator, Request(Kind.CUT, 6, 10, 3)).stream == kept
    assert ask(simulator, Request(Kind.ABORT, 9))[:3] == (9, False, False)
    assert read_records(simulator) == []


def test_jobs_are_taken_once_in_order_and_only_while_there_is_room(simulator):
    second = "0001".center(24, ".")
    loads = [load(6), load(5), load(5), load(6, second), load(7), load(6)]
    assert [ask(simulator, request).loaded for request in loads] == [4, 5, 5, 6, 6, 6]
    ask(simulator, Request(Kind.CUT, 6))
    records = read_records(simulator)
    decisions = [numbers[1] for kind, numbers in records if kind is RecordKind.END]
    assert decisions == [Model(SMALL, BoardJob(state)).answer().decisions for state in ("." * 24, second)]


def test_the_board_ignores_what_is_not_a_request(simulator):
    right = load(5)
    data, size = right.encode(0), len(right.payload)
    wrong_sizes = [Request(Kind.LOAD, 5, payload=bytes(n)).encode(0) for n in (0, size - 1, size + 1, 999)]
    damaged = [data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in range(1, len(data) - 1)]
    for data in (*wrong_sizes, *damaged, frame(bytes([9] * 11)), frame(b"\x04"), bytes(range(256))):
        assert simulator.run(data, 200) == (b"", False)
    assert ask(simulator, Request(Kind.READ)).loaded == 4
