"""Starting from a coloring, cutting a search into parts, running ranges apart, and the gaps between them."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings

from vdw.colorings.formats.certificate import write_certificate
from vdw.core.control import Stop
from vdw.core.problem import Problem
from vdw.exact.start import start_from
from vdw.solver.depth_first import explore
from vdw.solver.instance import Instance
from vdw.solver.parts import parts_of_search

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.fixture
def run(vdw):
    return lambda command: vdw(*command.split(), "--json")


@settings(max_examples=30)
@given(st.sampled_from([((3, 4), 14), ((4, 4), 13), ((3, 3, 3), 7), ((2, 2, 3, 3), 7)]), st.integers(1, 40))
def test_the_parts_of_a_search_count_what_brute_force_does(asked, least):
    instance = Instance(Problem(asked[0]), asked[1])
    parts = parts_of_search(instance, ["." * instance.n], least, Stop()).states
    assert len(parts) >= min(least, 20)
    assert sum(explore(instance, part, 60, Stop()).count for part in parts) == len(good_colorings(*asked))


@pytest.mark.parametrize(
    ("asked", "key", "result"),
    [
        ("solve -l 3,9 -n 77", "status", "unsat"),
        ("solve -l 2,2,3,5 -n 43", "status", "unsat"),
        ("solve -l 4 -n 30 --count", "count", 152),
        ("number -l 3,9 --from c", "value", 77),
    ],
)
def test_ranges_are_searched_apart_and_merged(asked, key, result, run):
    run("number -l 3,9 -o c")
    counted = run(f"{asked} 0:0")
    total = counted.json["total"]
    assert (counted.status, counted.json["done"], total > 8) == (0, 0, True)
    for name, span, done in (("a", ":3", 3), ("b", "5:", total - 5), ("c2", "3:5", 2)):
        part = run(f"{asked} {span} --ledger {name}")
        assert (part.status, part.json["total"], part.json["done"]) == (0, total, done)
        assert part.json[key] != result
    gap = run("merge a b -o m").json
    assert gap["missing"] == run("status m").json["missing"] == [[3, 5]] and gap[key] != result
    run("certify m").assert_refused("no result")
    shutil.copy("m", "resumed")
    assert run(f"{asked} --ledger resumed").json[key] == result
    whole = run("merge c2 -o m").json
    assert (whole[key], whole["missing"]) == (result, [])
    assert run("certify m").json["certified"] is True


def test_ranges_of_a_search_with_a_leader(run, always_a_leader):
    halves = [
        run(f"solve -l 3,7 -n 46 {span} --ledger {name}").json for name, span in (("a", ":4"), ("b", "4:"))
    ]
    assert halves[0]["leader"] == halves[1]["leader"] is not None
    assert run("merge a b -o m").json["status"] == "unsat"
    assert run("certify m").json["certified"] is True


def test_a_range_that_finds_a_longer_coloring_states_no_value(run):
    write_certificate("c", Problem((3, 7)), run("number -l 3,7").json["coloring"][:40])
    found = run("number -l 3,7 --from c : --ledger l").json
    assert (found["value"], found["n"], run("status l").json["longest"]) == (None, 41, 41)
    run("number -l 3,7 --from c : --ledger l").assert_refused("longer coloring")
    assert run("number -l 3,7 --from c --ledger l").json["value"] == 46


def test_parts_that_no_search_has_begun_are_cut_anew(run, always_a_leader):
    """Those of another question, here one with a leader, would not cover this one."""
    run("solve -l 3,7 -n 45 0:9999 --ledger l").assert_refused("out of bounds")
    assert run("solve -l 3,7 -n 45 --no-leader --ledger l").json["status"] == "sat"
    assert run("solve -l 3,7 -n 45 --ledger l").json["status"] == "sat"


def test_a_stored_cut_resumes(run):
    shutil.copy(FIXTURES / "solve-parts-v1.db", "l")
    assert run("status l").json["missing"][0] == [0, 2]
    assert run("solve -l 3,9 -n 77 --ledger l").json["status"] == "unsat"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve -l 3,9 -n 77 0:9999", "out of bounds"),
        ("solve -l 3,9 -n 77 five --ledger l", "A:B"),
        ("solve -l 3,9 -n 77 0:1 --engine cadical --ledger l", "--engine"),
        ("solve -l 3,9 -n 77 0:1 --proof p", "range"),
        ("number -l 3,9 0:1 --ledger l", "--from"),
    ],
)
def test_a_bad_range_is_refused(command, cause, run):
    run(command).assert_refused(cause)
    assert not Path("l").exists()


def test_status_names_the_gaps_of_a_search_and_of_its_check(run, vdw):
    run("preprocess -l 5 -o p")
    run("search p :6 --ledger a")
    run("search p 8:14 --ledger b")
    for command in ("merge a b -o m", "status m"):
        shown = run(command).json
        assert (shown["missing"], shown["finished"], shown["done"]) == ([[6, 8], [14, 15]], False, 12)
    assert "missing from the search: 6:8 14:15" in vdw("status", "m").out
    run("search p --ledger m")
    run("certify m 2:9")
    assert run("status m").json["missing"] == [[0, 2], [9, 15]]
    assert "missing from the check: 0:2 9:15" in vdw("status", "m").out
    run("certify m")
    assert run("status m").json["missing"] == []


def test_the_gaps_of_a_pair_count_through_both_of_its_trees(run, small_pieces):
    run("number -l 3,9 --palindrome --ledger l")
    total = run("certify l 0:0").json["total"]
    run(f"certify l 1:{total - 1}")
    assert run("status l").json["missing"] == [[0, 1], [total - 1, total]]


def test_number_and_estimate_start_from_a_coloring_and_name_it(run, vdw, monkeypatch):
    coloring = run("number -l 3,9 -o c").json["coloring"]
    monkeypatch.setattr("vdw.exact.lengthening.Lengthening._cheaply", lambda *_: None)
    found = run("number -l 3,9 --from c --ledger l").json
    assert (found["value"], found["coloring"], found["from"]) == (77, coloring, "c")
    status = run("status l").json
    assert ([each["name"] for each in status["campaigns"]], status["from"]) == (["solve 77"], "c")
    assert run("number -l 9,3 --from c").json["coloring"] == coloring.translate({48: 49, 49: 48})
    for name in ("lookup", "our_record", "implied_lower"):
        monkeypatch.setattr(f"vdw.pattern_search.routes.{name}", lambda _: None)
    priced = run("estimate -l 3,9 --from c --seconds 0").json
    assert (priced["n"], priced["source"], "--from c" in priced["command"]) == (77, "c", True)


@pytest.mark.parametrize("mark", "0.")
def test_a_start_may_have_one_mark_for_all_colors_of_length_2(mark, vdw):
    Path("c").write_text("122022110112202211".replace("0", mark))
    assert start_from("c", Problem((2, 2, 2, 3, 3))).coloring == "344044331334424433"


@pytest.mark.parametrize("command", ["number -l 3,5 --ledger l", "estimate -l 3,5"])
def test_a_start_that_does_not_fit_gets_one_line(command, run):
    write_certificate("other", Problem((3, 4)), "0011")
    write_certificate("lopsided", Problem((3, 5)), "0011")
    Path("bad").write_text("0110110\n")
    run(f"{command} --from other").assert_refused("for w(2;3,4), not for w(2;3,5)")
    run(f"{command} --from bad").assert_refused("color 0 holds cells 1, 4, 7")
    run(f"{command} --from lopsided --palindrome").assert_refused("no palindrome")
    run(f"{command} --from nowhere").assert_refused("nowhere")
    assert not Path("l").exists()


@pytest.mark.parametrize(("wanted", "lines"), [("classes", 5), ("all", 48)])
def test_the_whole_list_is_saved(wanted, lines, run):
    found = run(f"number -k 3 -l 3 --list {wanted} --list-to f").json
    assert Path("f").read_text().split() == found["colorings"] and len(found["colorings"]) == lines
    assert (found["classes"], found["count"]) == (5, 48)


@pytest.mark.parametrize("lengths", [(2, 3, 3), (2, 2, 3), (2, 3, 2, 2), (2, 2, 2, 2, 3)])
def test_a_list_by_sparse_halves_is_that_of_brute_force(lengths, run):
    found = run(f"number -l {','.join(map(str, lengths))} --list all").json
    assert found["colorings"] == sorted(good_colorings(lengths, found["n"])) and found["count"] == len(
        found["colorings"]
    )
