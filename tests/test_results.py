"""What `known` calls ours and exact has a certified ledger, and docs/results.md shows just that."""

import re
import shutil

import pytest
from reference import is_good

from benchmarks.results import kept
from benchmarks.results.page import page
from vdw import read_coloring, status
from vdw.colorings.formats.certificate import certificate_text
from vdw.core.problem import Problem
from vdw.tables.known import (
    last_search,
    lookup,
    our_pairs,
    our_record,
    our_records,
    palindrome_paths,
    record_path,
)

VALUES = [ours for ours in our_records() if ours.kind == "exact"]


def certified(ledger, vdw):
    """The stored theorem must be the claim as it stands."""
    shutil.copy(ledger, "copy")
    assert status(ledger).certified is True
    answer = vdw("certify", "copy", "--json").json
    assert answer["certified"] is True and answer["checked"] == answer["total"] > 0
    return answer


def colorings(paths, problem):
    readings = list(map(read_coloring, paths))
    assert all(each.problem == problem and is_good(problem.lengths, each.coloring) for each in readings)
    return tuple(each.coloring for each in readings)


@pytest.mark.parametrize("ours", VALUES, ids=lambda ours: ours.problem.short_lengths)
def test_an_exact_value_has_its_ledger_and_its_coloring(ours, vdw):
    ledger = kept.ledger_of(ours.problem)
    assert certified(ledger, vdw)["value"] == ours.value
    assert status(ledger).question["lengths"] == list(ours.problem.lengths)
    assert colorings([record_path(ours.problem)], ours.problem) == (status(ledger).coloring,)
    shown = vdw("known", "-l", ours.problem.short_lengths, "--json").json
    assert (shown["kind"], shown["value"], shown["ours"]["value"]) == ("exact", ours.value, ours.value)
    assert ("ours" in shown["credit"]) == (lookup(ours.problem) is None)


@pytest.mark.parametrize("ours", our_pairs(), ids=lambda ours: ours.problem.short_lengths)
def test_a_pair_has_its_ledger_and_its_palindromes(ours, vdw):
    ledger = kept.ledger_of(ours.problem, palindrome=True)
    assert certified(ledger, vdw)["pair"] == list(ours.pair)
    assert status(ledger).question["lengths"] == list(ours.problem.lengths)
    assert colorings(palindrome_paths(ours.problem), ours.problem) == status(ledger).palindromes
    shown = vdw("known", "-l", ours.problem.short_lengths, "--palindrome", "--json").json
    assert (shown["kind"], shown["pair"], "ours" in shown["credit"]) == ("exact", list(ours.pair), True)


def test_no_ledger_is_without_its_record():
    listed = {kept.ledger_of(ours.problem) for ours in VALUES}
    listed |= {kept.ledger_of(ours.problem, palindrome=True) for ours in our_pairs()}
    assert set(kept.ROOT.glob("results/*.db*")) == listed != set()


def test_known_marks_ours(vdw):
    assert "= 79 (ours: computed and certified by vdw), in no table" in vdw("known", "-l", "7,3,2^4").out
    assert "which agrees with the published one" in vdw("known", "-l", "2^4,4,5").out
    assert r"$w(6;2^{4},3,7) = 79$ & ours" in vdw("known", "--tex").out
    listed = vdw("known", "--palindrome", "-k", 4, "--json").json
    assert listed["records"] == [] and [3, 3, 3, 3] in [each["lengths"] for each in listed["ours"]]


def test_the_page_is_up_to_date():
    assert kept.PAGE.read_text(encoding="utf-8") == page()


def test_the_readme_and_the_manual_follow_the_table():
    text = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", (kept.ROOT / "README.md").read_text(encoding="utf-8"))
    readme = " ".join(text.split())
    unlisted = sum(lookup(ours.problem) is None for ours in VALUES)
    large = sum(bool(lookup(ours.problem)) and 2 not in ours.problem.lengths for ours in VALUES)
    longer = sum(ours.longest > record.longest for ours in our_records() if (record := lookup(ours.problem)))
    assert f" {unlisted} values in no table" in readme
    assert f" {large} large published values" in readme
    assert f" {len(our_pairs())} palindromic pairs" in readme
    assert f" {longer} colorings longer than any that we found published by {last_search()}," in readme
    example = Problem((3, 36))
    assert f"{example} > {our_record(example).value:,} against {lookup(example).value:,}," in readme
    assert last_search() in (kept.ROOT / "docs" / "constructions.md").read_text(encoding="utf-8")


def test_the_shipped_theorems_are_those_of_the_ledgers():
    assert kept.THEOREMS.read_text(encoding="utf-8") == kept.theorems()


def test_a_record_is_exact_by_a_theorem_and_not_by_its_header(monkeypatch, tmp_path):
    path, problem = tmp_path / "w-3-4.txt", Problem((3, 4))
    path.write_text("# vdw certify w-3-4.db\n" + certificate_text(problem, "0011"))
    monkeypatch.setattr("vdw.tables.known.record_path", lambda _: path)
    assert our_record(problem).kind == "lower"


@pytest.mark.slow
def test_the_command_for_3_22_repeats(vdw):
    ours = our_record(Problem((3, 22)))
    (command,) = ours.commands
    assert vdw(*command.partition("  (")[0].split()[1:], "--json").json["n"] == ours.longest == 465
