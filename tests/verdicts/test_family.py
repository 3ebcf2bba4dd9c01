"""`vdw table`."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from vdw.core.control import Control, Stop
from vdw.core.problem import Problem
from vdw.tables.known import lookup, records
from vdw.verdicts import family


@pytest.mark.parametrize(
    ("options", "values"),
    [("-l 3,3..6", [9, 18, 22, 32]), ("-l 2^0..3,3,3", [9, 14, 17, 20]), ("-l 1..3 -k 3", [1, 4, 27])],
)
def test_each_term_is_computed_and_certified(options, values, vdw):
    done = vdw("table", *options.split(), "--certify", "--json")
    terms = done.json["terms"]
    assert (done.status, [term["value"] for term in terms]) == (0, values)
    assert all(
        term["certified"] and term["n"] == term["value"] - 1 and not term["disagrees"] for term in terms
    )


def test_a_term_starts_from_the_one_before_and_its_ledger_resumes(vdw, monkeypatch):
    first = vdw("table", "-l", "3,4..6", "--ledgers", "runs", "--json").json
    assert sorted(path.name for path in Path("runs").glob("*.db")) == ["w-3-4.db", "w-3-5.db", "w-3-6.db"]
    assert vdw("status", "runs/w-3-6.db", "--json").json["from"] == "w(2;3,5)"
    monkeypatch.setattr("vdw.exact.kernel_task.explore", None)
    assert vdw("table", "-l", "3,4..6", "--ledgers", "runs", "--json").json == first


def test_an_unfinished_term_is_a_bound_and_ends_the_bfile(vdw):
    for lengths in ("3,3..4", "3,6..6"):
        vdw("table", "-l", lengths, "--ledgers", "runs")
    stopped = ("table", "-l", "3,3..6", "--ledgers", "runs", "--timeout", 0)
    done = vdw(*stopped, "--to", "bfile")
    assert (done.status, done.out) == (3, "3 9\n4 18\n# a(5) > 17\n")
    assert "w(2;3,5) > 17" in vdw(*stopped).out
    assert [term.value for term in family.table("3,3..4", Control(1, Stop(0)))] == [None, None]


def test_a_term_is_certified_only_as_the_checker_has_it():
    (term,) = family.table("3,4..4", Control(1), certify=True)
    assert (term.certified, term.theorem.claim) == (True, "w(2;3,4) = 18")
    for change in ({"value": 19}, {"problem": Problem((3, 5))}, {"coloring": "0"}, {"theorem": None}):
        assert replace(term, **change).certified is None


def test_every_form_marks_a_disagreement(vdw, monkeypatch):
    def misprinted(problem):
        return replace(lookup(problem), value=21, credit="A & B") if 5 in problem.lengths else lookup(problem)

    monkeypatch.setattr("vdw.commands.table.lookup", misprinted)
    forms = {
        form: vdw("table", "-l", "3,4..5", "--to", form, "-o", form).out
        for form in ("text", "csv", "tex", "bfile")
    }
    assert all(Path(form).read_text() == text for form, text in forms.items())
    assert [row["disagrees"] for row in csv.DictReader(forms["csv"].splitlines())] == ["False", "True"]
    assert all(forms[form].count("DISAGREES") == 1 for form in ("text", "tex", "bfile"))
    assert forms["tex"].splitlines()[-2] == r"$w(2;3,5) = 22$ &  & $= 21$ & DISAGREES with A \& B \\"


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        ("3,5", "one range"),
        ("3..4,5..6", "one range"),
        ("3,6..4", "upward"),
        ("3,0..2", "from 1"),
        ("2^0..40,3", "colors"),
    ],
)
def test_a_bad_family_is_refused(lengths, cause, vdw):
    vdw("table", "-l", lengths, "--ledgers", "runs").assert_refused(cause)
    assert not Path("runs").exists()


def test_no_row_of_the_published_table_lacks_its_credit():
    assert all(record.attribution for record in records())
