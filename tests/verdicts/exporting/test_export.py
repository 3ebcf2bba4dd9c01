import errno
import fcntl
import json
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import dratify
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings

from vdw.campaign.ledger.standing import withdraw
from vdw.core.coloring import centered
from vdw.core.control import Control, Stop
from vdw.core.problem import SYMBOLS, Problem
from vdw.exact.overview import overview
from vdw.exact.runner import Setup
from vdw.exact.solve import solve
from vdw.solver import depth_first, hints
from vdw.verdicts.exporting import claim, proving
from vdw.verdicts.exporting.export import export
from vdw.verdicts.exporting.folder import check

ROOT = Path(__file__).parents[3]
NUMBERS = {(3,): 3, (1, 2): 2, (2, 4): 7, (3, 3): 9, (3, 4): 18, (2, 2, 2): 4, (2, 3, 2): 7, (2, 3, 3): 14}
EXPORT = ("export", "n.db", "-o", "out", "-j", 1)


def proved(folder):
    """The claim, by the steps of check.sh, but without a process for each part."""
    sentence, parts = check.read(Path(folder))
    for part, cnf in parts:
        dimacs, proof = check.formula(part), cnf.with_suffix(".drat")
        assert cnf.read_bytes() == dimacs and check.is_sealed(proof, dimacs)
        assert dratify.check_proof(dratify.parse_dimacs(dimacs.decode()), proof.read_text()).ok
    return sentence


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def ledger(vdw):
    assert vdw("solve", "-l", "2,2,3,3", "-n", 17, "--ledger", "n.db", "-j", 1).status == 0
    return Path("n.db")


@pytest.mark.parametrize(
    ("command", "sentence", "passages"),
    [
        ("number -l 1", "W(2,1) = 1", []),
        ("number -l 4", "W(2,4) = 35", []),
        ("number -l 3 --engine cadical", "W(2,3) = 9", []),
        ("number -l 2^3,4", "w(4;2^3,4) = 12", ["Merged colors", "The sparse half"]),
        ("number -l 3,5 --palindrome", "The palindromic pair of w(2;3,5) is (16, 21)", []),
        ("number -l 1 --palindrome", "The palindromic pair of W(2,1) is (0, 1)", []),
        ("solve -l 3 -n 8", "For W(2,3), there is a good coloring of 8 cells", []),
        ("solve -l 3 -n 9 --count", "For W(2,3), there is no good coloring of 9 cells", []),
        (
            "solve -l 2,2,3 -n 6 --pattern 01",
            'For w(3;2,2,3), there is a good coloring of 6 cells of the form "..01.."',
            [],
        ),
        (
            "solve -l 2,2,3 -n 7 --pattern 1",
            'For w(3;2,2,3), there is no good coloring of 7 cells of the form "...1..."',
            ["Merged colors"],
        ),
        (
            "solve -l 4 -n 25 --forbid 000,111 --rim 2",
            "For W(2,4), there is no good coloring of 25 cells without 000 or 111 in the central 21",
            [],
        ),
    ],
)
def test_a_ledger_becomes_a_folder_that_passes(command, sentence, passages, vdw, referee):
    assert vdw(*command.split(), "--ledger", "n.db", "-j", 1).status == 0
    before, done = Path("n.db").read_bytes(), vdw(*EXPORT, "--json")
    assert (done.status, done.json["claim"], done.json["finished"]) == (0, sentence, True)
    assert done.json["parts"] == len(list(Path("out").glob("parts/*.drat")))
    assert done.json["bytes"] == sum(map(len, contents("out").values()))
    assert done.err.startswith("The folder will take about") and Path("n.db").read_bytes() == before
    statement = Path("out/README.md").read_text()
    assert [name for name in ("Merged colors", "The sparse half") if name in statement] == passages
    assert "<!--" not in statement
    checked = referee("out")
    assert checked.returncode == 0 and checked.stdout.endswith(f"VERIFIED: {sentence}\n")


@settings(max_examples=40)
@given(st.data())
def test_the_folder_proves_what_brute_force_finds(tmp_path_factory, data):
    lengths, home = data.draw(st.sampled_from(sorted(NUMBERS))), tmp_path_factory.mktemp("solve")
    n, colors = NUMBERS[lengths] - data.draw(st.integers(0, 1)), SYMBOLS[: len(lengths)]
    pattern = data.draw(st.none() | st.text(colors + ".", min_size=1, max_size=min(n, 3)))
    forbid = data.draw(st.lists(st.text(colors, min_size=2, max_size=3), max_size=1))
    palindrome = data.draw(st.booleans())
    asked = {"pattern": pattern, "forbid": forbid, "palindrome": palindrome}
    solve(Problem(lengths), n, Control(1), Setup(ledger=home / "n.db"), **asked)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(depth_first, "PIECE_DECISIONS", data.draw(st.sampled_from([8, 2**20])))
        found = export(home / "n.db", home / "out", Control(1))
    exists = any(
        (coloring == coloring[::-1] or not palindrome) and not any(word in coloring for word in forbid)
        for coloring in good_colorings(lengths, centered(pattern or "", n))
    )
    assert found.claim == proved(home / "out") and ("there is a " in found.claim) == exists


def test_a_shipped_pair_is_exported_at_about_the_size_that_was_said(tmp_path):
    said = []
    found = export(ROOT / "results" / "pdw-3-3-4.db", tmp_path, Control(1), announce=said.append)
    assert found.claim.endswith(str(overview(ROOT / "results" / "pdw-3-3-4.db").pair))
    assert said == [found.expected_bytes] and found.bytes / 2 < said[0] < found.bytes * 2


def test_a_piece_that_outgrows_its_sample_is_split(ledger, monkeypatch):
    whole = export(ledger, "whole", Control(1))
    monkeypatch.setattr(hints, "PIECE_DECISIONS", 2)
    assert export(ledger, "out", Control(1)).parts > whole.parts and proved("out") == whole.claim


def test_two_threads_write_the_same_folder_as_one(ledger, small_parts):
    assert export(ledger, "one", Control(1)) == export(ledger, "two", Control(2))
    assert contents("one") == contents("two")


def test_a_stopped_run_resumes_and_keeps_its_parts(ledger, small_parts, monkeypatch, referee):
    stop, written, write = Stop(), [], proving._write

    def write_two(dimacs, lines, cnf, proof):
        write(dimacs, lines, cnf, proof)
        written.append(proof.name)
        if len(written) == 2:
            stop.request()

    monkeypatch.setattr(proving, "_write", write_two)
    stopped = export(ledger, "out", Control(1, stop))
    assert (stopped.finished, stopped.claim) == (False, None)
    assert "not finished" in referee("out").stderr
    found = export(ledger, "out", Control(1))
    assert len(written) == len(set(written)) == found.parts > stopped.parts >= 2
    assert proved("out") == found.claim


def test_a_timeout_means_unknown(ledger, vdw):
    done = vdw(*EXPORT, "--timeout", 1e-9)
    assert done.status == 3 and done.out.startswith("unknown") and not Path("out/cover.json").exists()


def test_a_second_run_mends_the_folder_and_spares_other_files(ledger, small_parts):
    export(ledger, "out", Control(1))
    others = ["notes.txt", "parts/core.drat", ".notes.txt.01234567.part", "0123456789abcdef.cnf"]
    for name in others:
        Path("out", name).write_text("mine")
    before, (cut, lost, *_) = contents("out"), Path("out/parts").glob("?" * 16 + ".drat")
    cut.write_bytes(cut.read_bytes()[:-2])
    lost.unlink()
    for name in (f"parts/.{lost.name}.01234567.part", "parts/0123456789abcdef.drat", "check.py"):
        Path("out", name).write_text("left over")
    assert export(ledger, "out", Control(1)).finished and contents("out") == before


def test_a_folder_with_other_content_is_refused(ledger, vdw):
    Path("out").mkdir()
    Path("out/README.md").write_text("mine")
    vdw(*EXPORT).assert_refused("is not empty")
    assert contents("out") == {Path("README.md"): b"mine"}
    vdw("export", ledger, "-o", "out/README.md").assert_refused("file")
    vdw("number", "-l", 3, "--ledger", "other.db", "-j", 1)
    assert vdw("export", "other.db", "-o", "other", "-j", 1).status == 0
    before = contents("other")
    vdw("export", ledger, "-o", "other").assert_refused("no export of this result")
    assert contents("other") == before


def test_a_folder_in_use_is_refused(ledger, vdw):
    Path("out").mkdir()
    descriptor = os.open("out", os.O_RDONLY)
    fcntl.flock(descriptor, fcntl.LOCK_EX)
    done = vdw(*EXPORT)
    os.close(descriptor)
    done.assert_refused("is in use")


def test_what_the_disk_cannot_hold_is_refused_with_the_figure(vdw, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=5 * 10**9))
    done = vdw("export", ROOT / "results" / "w-2-2-2-2-3-8.db", "-o", "out")
    done.assert_refused(" GB, and the disk has room for 5.0 GB")
    assert not Path("out").exists()


def test_a_disk_that_fills_up_leaves_no_half_file(ledger, vdw, monkeypatch):
    def fsync(descriptor):
        if any(Path("out").glob("parts/.*.drat.*")):
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        done = vdw(*EXPORT)
    assert done.status == 2 and "No space left" in done.err.splitlines()[-1]
    assert {path.suffix for path in Path("out/parts").iterdir()} == {".cnf"}
    assert vdw(*EXPORT, "--json").json["claim"] == proved("out")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("number -l 6 --timeout 0.05", "no result to export yet"),
        ("solve -l 6 -n 1132 --timeout 1e-9", "no result to export yet"),
        ("solve -l 3 -n 8 --count", "holds a count"),
        ("unavoidable -l 3 00", "a ledger of 'unavoidable'"),
    ],
)
def test_a_ledger_without_such_a_result_gets_one_line(command, cause, vdw):
    vdw(*command.split(), "--ledger", "n.db", "-j", 1)
    vdw(*EXPORT).assert_refused(cause)
    assert not Path("out").exists()


def test_other_files_get_one_line(vdw):
    vdw(*EXPORT).assert_refused("n.db")
    Path("n.db").write_text("no ledger")
    vdw(*EXPORT).assert_refused("n.db")
    shutil.copy(ROOT / "tests" / "fixtures" / "search-finished-v1.ledger", "n.db")
    vdw(*EXPORT).assert_refused("export takes those of number and solve")


def test_a_withdrawn_result_gets_one_line(ledger, vdw):
    withdraw(ledger, "a planted reason")
    done = vdw(*EXPORT)
    assert done.status == 1 and done.err.count("\n") == 1 and "withdrawn" in done.err
    assert not Path("out").exists()


def test_a_false_result_is_not_exported(vdw, monkeypatch):
    vdw("number", "-l", 3, "--ledger", "n.db", "-j", 1)
    shorter = overview("n.db").coloring[1:]
    monkeypatch.setattr(claim, "_stated", lambda found: ({"kind": "number", "n": 8}, [shorter]))
    done = vdw(*EXPORT)
    assert done.status == 1 and "a good coloring of 8 cells" in done.err
    assert not Path("out/cover.json").exists()


@pytest.mark.parametrize(("lengths", "value"), [("3,6", 32), ("3,3,3", 27), ("2,2,3,3", 17)])
def test_a_refutation_with_a_leader_is_exported_with_its_proof(lengths, value, vdw, always_a_leader):
    assert vdw("number", "-l", lengths, "--ledger", "n.db", "--json").json["leader"]
    assert vdw(*EXPORT).status == 0
    assert proved("out").endswith(f" = {value}")
    assert "**The leader**" in Path("out/README.md").read_text(encoding="utf-8")
    cover = json.loads(Path("out/cover.json").read_bytes())
    assert [check.HALVE] in cover["splits"].values()
    cover["reductions"]["leader"]["rim"] -= 1
    Path("out/cover.json").write_text(json.dumps(cover))
    with pytest.raises((OSError, ValueError)):
        proved("out")
