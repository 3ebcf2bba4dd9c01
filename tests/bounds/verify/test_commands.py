import gzip
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from reference import is_good

from vdw.bounds.verify.other_readings import good_reading
from vdw.colorings.formats.certificate import write_certificate
from vdw.colorings.formats.reading import Hints, Reading
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.tables.known import beside_record, lookup, records

FIXTURES = Path(__file__).parents[2] / "fixtures"


def test_verify_a_good_and_a_bad_coloring(vdw):
    write_certificate("good.txt", Problem((3, 3)), "00110011")
    good = vdw("verify", "good.txt", "--json")
    assert (good.status, good.json["good"], good.json["n"], good.json["progression"]) == (0, True, 8, None)
    assert "W(2,3) > 8" in vdw("verify", "good.txt").out
    Path("bad.txt").write_text("001100110")
    bad = vdw("verify", "bad.txt", "-l", 3, "--json")
    assert (bad.status, bad.json["good"], bad.json["progression"]["cells"]) == (1, False, [1, 5, 9])


def test_a_bad_coloring_gets_no_certificate(vdw):
    with pytest.raises(CheckFailed):
        write_certificate("out.txt", Problem((3, 3)), "000")
    Path("bad.txt").write_text("000")
    assert vdw("convert", "bad.txt", "-l", 3, "-o", "out.txt").status == 1
    assert not Path("out.txt").exists()


def test_verify_refuses_in_one_line(vdw):
    Path("bare.txt").write_text("00110011")
    vdw("verify", "bare.txt").assert_refused("give -l")
    vdw("verify", "bare.txt", "-l", 3, "-n", 9).assert_refused("bare.txt: the coloring has 8 cells")
    vdw("verify", "missing.txt", "-l", 3).assert_refused("cannot read missing.txt")
    vdw("verify", ".", "-l", 3).assert_refused("cannot read .")


def test_verify_points_to_another_order_of_lengths(vdw):
    finished = vdw("verify", FIXTURES / "certificate-v1.txt", "-l", "4,3", "--ignore-header")
    assert finished.status == 1
    assert "in the order 3,4" in finished.out


@pytest.mark.parametrize(
    ("text", "flags", "change"),
    [
        ("0001234", ("-l", "3,3,3,3,4"), "the lengths in the order 4,3,3,3,3"),
        ("aacbbc", ("-l", "2^2,3,3"), "the symbol of cell 1 for each color of length 2"),
        ("00110021", ("-l", "2^2,3,3"), "--symbols 0123 and the lengths in the order 3,3,2,2"),
        ("2 4 5 7", ("-l", 3, "-n", 8, "--first-cell", 0), "--first-cell 1"),
        ("0^21^2", ("-l", 3, "--format", "exponents"), "--format tex"),
        ("001100110", ("-l", 3), None),
        (".11.22.1", ("-l", "2^2,3,3"), None),
        (".111.22", ("-l", "2^2,3,4"), "the lengths in the order 2,2,4,3"),
    ],
)
def test_a_bad_verdict_names_a_reading_that_is_good(vdw, text, flags, change):
    Path("c").write_text(text)
    finished = vdw("verify", "c", *flags, "--json")
    assert (finished.status, finished.json["reason"]) == (1, change and f"it is good with {change}")
    assert (f"good with {change}" in vdw("show", "c", *flags).err) == bool(change)


@given(st.lists(st.integers(3, 5), min_size=3, max_size=3), st.text("012", min_size=5, max_size=20))
def test_a_good_order_of_the_lengths_is_found_if_there_is_one(lengths, coloring):
    assume(not is_good(lengths, coloring))
    remark = good_reading(Reading(coloring, 3, Problem(lengths), ""), Hints())
    orders = [order for order in permutations(lengths) if is_good(order, coloring)]
    assert (remark and tuple(map(int, remark.split()[-1].split(",")))) in (orders or [None])


def test_a_timeout_is_no_verdict(vdw):
    Path("long.txt").write_text("(" + "0" * 999 + "1" * 999 + ")^{20}")
    finished = vdw("verify", "long.txt", "-l", 1000, "--timeout", 0, "--json")
    assert (finished.status, finished.json["good"]) == (3, None)


def test_verify_reads_compressed_standard_input_without_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "vdw", "verify", "-", "-l", "3"]
    finished = subprocess.run(command, input=gzip.compress(b"aabbaabb"), capture_output=True, timeout=60)
    assert finished.returncode == 0
    assert b"Good: 8 cells" in finished.stdout
    assert b"numpy" not in finished.stderr


def test_convert(vdw):
    Path("in.txt").write_text("aabbaabb")
    assert vdw("convert", "in.txt", "--to", "exponents").out == "0^{2}1^{2}0^{2}1^{2}\n"
    assert vdw("convert", "in.txt", "-l", 3).out == "vdw certificate 1\nlengths 3 3\ncells 8\n00110011\n"
    vdw("convert", "in.txt", "-l", 3, "-o", "out.json.gz")
    assert gzip.decompress(Path("out.json.gz").read_bytes()).startswith(b'{"format": "vdw coloring"')
    assert vdw("verify", "out.json.gz").status == 0


def test_show_marks_the_progression(vdw):
    Path("bad.txt").write_text("001100110")
    rows = vdw("show", "bad.txt", "-l", 3, "--width", 5).out.splitlines()[1:]
    assert rows == ["1 00110", "  ^   ^", "6 0110", "     ^"]


def test_show_draws_a_picture(vdw):
    Path("bad.txt").write_text("012012012")
    assert vdw("show", "bad.txt", "-l", 3, "-o", "bad.png").status == 0
    assert Path("bad.png").read_bytes().startswith(b"\x89PNG")
    vdw("show", "bad.txt", "-o", "bad.doc").assert_refused("must end in .png")


def test_known_for_one_problem(vdw):
    exact, lower = vdw("known", "-l", "12,3", "--json").json, vdw("known", "-k", 3, "-l", 5, "--json").json
    assert (exact["kind"], exact["value"], lower["kind"], lower["value"]) == ("exact", 135, "lower", 2173)
    assert "Kouril & Paul 2008" in vdw("known", "-l", 6).out
    assert vdw("known", "-l", 99, "--json").json["value"] is None


def test_known_grid_fits_a_narrow_terminal(vdw, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    grid = vdw("known").out
    assert ">115,957,444,078" in grid
    assert max(len(line) for line in grid.splitlines() if line.startswith(("L=", "b="))) <= 40
    assert sum("(ours" not in line for line in vdw("known", "--credits").out.splitlines()) == len(records())


def test_every_record_can_be_looked_up():
    assert all(lookup(Problem(record.problem.lengths[::-1])) is record for record in records())


def test_a_result_is_labeled_beside_the_record():
    assert "matches" in beside_record(Problem((6, 6)), 1131)
    assert "1 below" in beside_record(Problem((7, 7)), 3702)
    assert beside_record(Problem((7, 7)), 3704).endswith("above the table we ship.")
    assert "one of the two is wrong" in beside_record(Problem((6, 6)), 1132)
