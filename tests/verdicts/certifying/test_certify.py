"""`certify` on every kind of ledger, and what `status` and `merge` say before and after."""

import getpass
import json
import shutil
import socket
from dataclasses import replace
from pathlib import Path

import pytest

import vdw as package
from vdw.campaign.ledger.provenance import source_digest
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.writing import open_ledger
from vdw.core.control import Control, Stop
from vdw.core.problem import Problem
from vdw.exact import checking
from vdw.exact.overview import overview
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover, Lemma
from vdw.preprocess.pattern_file import write_patterns

FIXTURES = Path(__file__).parents[2] / "fixtures"
W24 = Problem((4, 4))


def run(vdw, command):
    return vdw(*command.split(), "--json")


@pytest.mark.parametrize(
    ("question", "claim"),
    [
        ("number -l 3,7", "w(2;3,7) = 46"),
        ("number -k 3 -l 3 --list classes", "W(3,3) = 27"),
        ("number -l 2,3,2,3", "w(4;2,3,2,3) = 17"),
        ("number -l 3,5 --palindrome", "palindromic pair of w(2;3,5) is (16, 21)"),
        ("number -l 1 --palindrome", "is (0, 1)"),
        ("number -l 1", "W(2,1) = 1"),
        ("number -l 3,5 --engine cadical -j 1", "w(2;3,5) = 22"),
        ("solve -l 4 -n 35", "there is no good coloring of 35 cells"),
        ("solve -l 4 -n 34", "there is a good coloring of 34 cells"),
        ("solve -l 4 -n 34 --count", "exactly 28"),
        ("solve -l 3,3,3 -n 26 --count", "exactly 48"),
        ("solve -l 3,4 -n 20 --palindrome", "no good palindrome of 20 cells"),
        (
            "solve -l 3,4 -n 17 --pattern 0.01",
            "of 17 cells of the form",
        ),
        ("solve -l 4 -n 25 --forbid 000,111 --rim 2", "25 cells without 000 or 111 in the central 21"),
        ("unavoidable -l 4 000", "every good coloring of 21 cells holds 000"),
        ("unavoidable -l 4 010101", "W(2,4) = 35, and a longest good coloring avoids 010101"),
    ],
)
def test_the_ledgers_of_exact_commands(question, claim, vdw, small_pieces):
    searched = run(vdw, f"{question} --ledger l").json
    before = run(vdw, "status l").json
    assert before["certified"] is None
    assert all(before[key] == searched[key] for key in ("value", "pair", "n0", "status") if key in searched)
    result = run(vdw, "certify l")
    assert (result.status, result.json["certified"], result.json["value"]) == (0, True, searched.get("value"))
    assert claim in result.json["claim"]
    assert result.json["checked"] == result.json["total"]
    after = run(vdw, "status l").json
    assert (after["certified"], after["claim"]) == (True, result.json["claim"])
    assert run(vdw, f"{question} --ledger l").json == searched


@pytest.mark.parametrize(
    ("options", "claim"),
    [
        ("-l 5", "W(2,5) = 178"),
        ("-k 3 -l 3 --size 5", "W(3,3) = 27"),
        ("-l 2,2,3,3 --size 3", "w(4;2,2,3,3) = 17"),
        ("-l 4 --seed 0001 --size 12", "W(2,4) = 35"),
        ("-l 4 --window 30 --seed 000", "34 < W(2,4) <= "),
        ("-l 4 --avoid 000 --window 12", "every good coloring of 21 cells holds 000"),
        ("-l 4 --seed 010101 --window 12", "no good coloring of more than 34 cells holds one"),
    ],
)
def test_the_ledger_of_a_search_needs_no_pattern_file(options, claim, vdw):
    run(vdw, f"preprocess {options} -o p")
    searched = run(vdw, "search p --ledger l").json
    Path("p").unlink()
    result = run(vdw, "certify l").json
    assert (result["certified"], result["value"], result["checked"]) == (
        True,
        searched["value"],
        searched["total"],
    )
    assert claim in result["claim"]
    assert run(vdw, "status l").json["certified"] is True


def test_it_ends_with_a_paragraph_to_quote(vdw):
    run(vdw, "number -l 4 --ledger l")
    paragraph = " ".join(vdw("certify", "l").out.split("\n\n")[-1].split())
    assert paragraph.startswith(
        f"W(2,4) = 35. This was certified by the checker of vdw {package.__version__}"
    )
    assert "good coloring of 34 cells" in paragraph
    assert "certified: yes" in vdw("status", "l").out


@pytest.mark.parametrize("making", [["number -l 3,7"], ["preprocess -l 4 -o p", "search p"]])
def test_ranges_are_certified_apart_and_merged(making, vdw, small_pieces):
    for command in [*making[:-1], making[-1] + " --ledger a"]:
        value = run(vdw, command).json.get("value")
    assert run(vdw, "merge a -o b").json["value"] == value
    first, second = run(vdw, "certify a :3"), run(vdw, "certify b 2:")
    assert (first.status, first.json["certified"], first.json["value"], first.json["checked"]) == (
        0,
        None,
        None,
        3,
    )
    assert (second.json["certified"], second.json["checked"]) == (None, second.json["total"] - 2)
    assert run(vdw, "status a").json["certified"] is None
    merged = run(vdw, "merge a b -o m").json
    assert (merged["certified"], merged["value"]) == (True, value)
    run(vdw, "certify a 0:99999").assert_refused("out of bounds")


def test_a_range_is_certified_before_the_rest_is_searched(vdw):
    run(vdw, "preprocess -l 4 -o p")
    run(vdw, "search p 4:9 --ledger l")
    assert (run(vdw, "certify l 4:9").status, run(vdw, "certify l").status) == (0, 3)
    assert (run(vdw, "certify l").json["checked"], run(vdw, "status l").json["certified"]) == (5, None)
    assert run(vdw, "search p --ledger l").json["certified"] is None
    assert run(vdw, "certify l").json["value"] == 35


def test_a_stop_is_unknown_and_the_same_call_resumes(vdw, small_pieces, monkeypatch):
    run(vdw, "number -l 3,7 --ledger l")
    shutil.copy("l", "whole")
    stopped = run(vdw, "certify l --timeout 0")
    assert (stopped.status, stopped.json["certified"], stopped.json["value"]) == (3, None, None)
    honest, runs, found = checking._step, 0, None
    while found is None or not found.certified:
        stop, steps = Stop(), iter(range(7))

        def stopping(job, its_stop, stop=stop, steps=steps):
            if next(steps, None) is None:
                stop.request()
            return honest(job, its_stop)

        monkeypatch.setattr(checking, "_step", stopping)
        found, runs = package.certify("l", Control(1, stop)), runs + 1
        assert found.certified is not False
    monkeypatch.setattr(checking, "_step", honest)
    assert runs > 2
    assert found.decisions == package.certify("whole").decisions


def test_a_lemma_is_certified_with_the_search_that_rests_on_it(vdw):
    write_patterns("p", grow_cases([Step("0001", 12)], Cover(W24, (), Lemma("0001", None)), 8, Control(1)))
    run(vdw, "search p --ledger l")
    alone = run(vdw, "certify l").json
    assert (alone["value"], alone["claim"][:34]) == (None, "If every good coloring of 27 cells")
    run(vdw, "unavoidable -l 4 000 --ledger direct")
    run(vdw, "preprocess -l 4 --avoid 000 --window 12 -o q")
    run(vdw, "search q --ledger by-cases")
    for lemma in ("direct", "by-cases"):
        assert run(vdw, f"status l --lemma {lemma}").json["certified"] is None
        both = run(vdw, f"certify l --lemma {lemma}").json
        assert (both["certified"], both["value"]) == (True, 35)
        assert "every good coloring of 21 cells holds 000" in both["statement"]
        assert run(vdw, f"status l --lemma {lemma}").json["certified"] is True


@pytest.mark.parametrize(
    ("fixture", "key", "result"),
    [
        ("number-v1.db", "value", 25),
        ("unavoidable-v1.db", "n0", 21),
        ("search-finished-v1.ledger", "value", 35),
        ("half-certified-v1.db", "value", 46),
    ],
)
def test_stored_ledgers_are_certified(fixture, key, result, vdw):
    shutil.copy(FIXTURES / fixture, "l")
    before = run(vdw, "status l").json
    assert (before[key], before["certified"]) == (result, None)
    assert Path("l").read_bytes() == (FIXTURES / fixture).read_bytes()
    assert run(vdw, "certify l").json["certified"] is True
    assert run(vdw, "status l").json[key] == result


def test_a_search_that_began_without_a_sparse_half_goes_on_without_one(vdw):
    shutil.copy(FIXTURES / "solve-wild-v1.db", "old")
    for ledger, sparse_half in (("old", None), ("new", True)):
        assert run(vdw, f"solve -l 2,2,4,5 -n 75 --ledger {ledger}").json["status"] == "unsat"
        assert overview(ledger).campaigns[0].task.get("sparse_half") is sparse_half
        assert run(vdw, f"certify {ledger}").json["certified"] is True


@pytest.mark.parametrize("edited", ["check/tree.py", "solver/depth_first.py", "core/problem.py"])
def test_the_source_digest_covers_the_whole_package(edited, monkeypatch):
    read = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * path.match(f"vdw/{edited}"))
    changed = source_digest.__wrapped__()
    monkeypatch.undo()
    assert changed != source_digest()


def test_provenance_names_the_code_and_neither_host_nor_path(vdw):
    shutil.copy(FIXTURES / "search-v1.ledger", "old")
    shutil.copy(FIXTURES / "start-v1.patterns", "p")
    assert [origin["version"] for origin in run(vdw, "status old").json["provenance"]] == [None]
    run(vdw, "search p --ledger new")
    run(vdw, "certify new")
    resumed, merged = run(vdw, "merge old new -o both").json, run(vdw, "search p --ledger old").json
    for found in (resumed, merged):
        searched = [origin for origin in found["provenance"] if origin["work"] == "search"]
        assert [origin["version"] for origin in searched] == [None, package.__version__]
        assert all(searched[1].values())
    assert resumed["provenance"][-1]["work"] == "certify"
    text = json.dumps(resumed["provenance"])
    assert "/" not in text and f'"{socket.gethostname()}"' not in text and getpass.getuser() not in text


def test_merging_the_ledgers_of_number_keeps_the_longer_coloring(vdw):
    run(vdw, "number -l 4 --ledger short --timeout 0")
    run(vdw, "number -l 4 --ledger whole")
    assert run(vdw, "merge short -o m").json["value"] is None
    assert run(vdw, "merge whole -o m").json["value"] == 35
    assert vdw("status", "m", "-o", "c").status == 0
    assert run(vdw, "verify c").json["n"] == 34


def test_what_has_no_result_is_refused(vdw):
    run(vdw, "number -l 4 --ledger n --timeout 0")
    run(vdw, "certify n").assert_refused("no result to certify yet")
    run(vdw, "certify n --lemma n2").assert_refused("--lemma")
    run(vdw, "certify missing").assert_refused("no such file")
    assert not Path("missing").exists()
    shutil.copy(FIXTURES / "sat" / "split-v1.ledger", "s")
    run(vdw, "certify s").assert_refused("cannot check")
    assert run(vdw, "merge s -o copy").status == 0


def rewritten(patterns, cases):
    """A file with other cases and a right checksum. Each keeps as many of its records as it counts."""
    kept = [
        replace(words, data=words.data[: len(words.data) // len(words) * case.count], patterns=case.count)
        for case, words in zip(cases, patterns.words, strict=False)
    ]
    write_patterns(
        "p", replace(patterns, cover=replace(patterns.cover, cases=tuple(cases), witness=""), words=kept)
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda case: replace(case, count=case.count - 1), "miss the good word {last}"),
        (lambda case: replace(case, count=0), "miss the good word 0"),
        (lambda case: replace(case, avoid=(*case.avoid, "01101")), "the word 01101 is forbidden"),
        (lambda case: replace(case, reach=case.reach - 1), "need a margin"),
    ],
)
def test_a_pattern_file_that_does_not_cover_fails_before_the_search(change, cause, vdw, monkeypatch):
    patterns = package.make_patterns(Problem((5, 5)))
    first, *rest = patterns.cover.cases
    rewritten(patterns, [change(first), *rest])
    failed = vdw("search", "p", "--ledger", "l")
    assert (failed.status, failed.out) == (1, "")
    last = patterns.words[0][-1]
    assert any(cause.format(last=word) in failed.err for word in (last, last.translate({48: 49, 49: 48})))
    assert run(vdw, "status l").json["done"] == 0
    assert "cover:" not in vdw("status", "l").out

    # As release 0.1 did, search it all the same.
    with monkeypatch.context() as patch:
        patch.setattr("vdw.pattern_search.covering.check_cover", lambda *_: 0)
        assert run(vdw, "search p --ledger old").json["upper_bound"]
    with open_ledger("old", description("old")) as ledger:
        ledger.set_note("covered", None)
    for command in ("status old", "audit old", "merge old -o m", "search p --ledger old"):
        failed = run(vdw, command)
        assert (failed.status, failed.out) == (1, "")
    Path("p").rename("moved")
    shown = run(vdw, "status old")
    assert shown.status == 1 or shown.json["upper_bound"] is None
    assert run(vdw, "certify old --patterns moved").json["certified"] is False
    assert run(vdw, "status old").json["certified"] is False


def description(path):
    with read_ledger(path) as ledger:
        return ledger.description


def test_the_ledger_remembers_that_its_patterns_passed(vdw, monkeypatch):
    run(vdw, "preprocess -l 4 -o p")
    run(vdw, "search p :1 --ledger l")
    monkeypatch.setattr("vdw.check.patterns.margin", None)
    assert run(vdw, "search p --ledger l").json["value"] == run(vdw, "status l").json["value"] == 35
