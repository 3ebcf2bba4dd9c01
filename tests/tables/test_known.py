"""Powers in `-l`, the bounds that follow from the table, and the table as TeX."""

from functools import cache

import pytest

from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tables.implied import implied_lower, implied_upper
from vdw.tables.known import (
    OUR_CREDIT,
    beside_record,
    last_search,
    our_records,
    passes_published,
    records,
    unread_bound,
)


@pytest.mark.parametrize(
    ("text", "lengths", "name"),
    [
        ("2^12,3,4", (2,) * 12 + (3, 4), "w(14;2^12,3,4)"),
        ("2^2, 3^2", (2, 2, 3, 3), "w(4;2,2,3,3)"),
        ("12,2^{3},22", (12, 2, 2, 2, 22), "w(5;12,2^3,22)"),
        ("12,2,2,25", (12, 2, 2, 25), "w(4;12,2,2,25)"),
        ("2^0,3,4", (3, 4), "w(2;3,4)"),
        ("3^4", (3,) * 4, "W(4,3)"),
    ],
)
def test_powers_are_read_and_written(text, lengths, name):
    problem = Problem.parse(text)
    assert (problem.lengths, str(problem), Problem.parse(problem.short_lengths)) == (lengths, name, problem)


@pytest.mark.parametrize("text", ["2^", "^3", "2^-1,3", "2^3^2", "2^99999999999,3", "2^0"])
def test_bad_powers_are_refused(text):
    with pytest.raises(InputError):
        Problem.parse(text)


def test_no_implied_bound_contradicts_the_table(monkeypatch):
    monkeypatch.setattr("vdw.tables.implied.our_records", cache(our_records))
    for record in (*records(), *our_records()):
        lower, upper = implied_lower(record.problem), implied_upper(record.problem)
        assert upper is None or record.longest < upper.value
        assert lower is None or record.kind == "lower" or lower.value < record.value


def test_known_gives_the_bounds_that_follow(vdw):
    assert implied_lower(Problem((6, 2, 6))).value >= 1132
    assert implied_upper(Problem((4, 1, 4))).value <= 40
    found = vdw("known", "-l", "6,2,6", "--json").json
    assert (found["published"], found["implied"]["lower"]["from"]["lengths"]) == (None, [6, 6])
    assert "w(3;6,2,6) > 1,132 follows from W(2,6) = 1,132" in vdw("known", "-l", "6,2,6").out
    assert vdw("known", "-l", 6, "--json").json["implied"] == {}


def test_tex_escapes_the_credits(vdw):
    assert r"$w(5;2^{3},3,3) = 20$ & Landman, Robertson \& Culver 2005 \\" in vdw("known", "--tex").out
    assert r"$\mathrm{pdw}(2;3,9) = (62, 77)$ &" in vdw("known", "-l", "9,3", "--palindrome", "--tex").out
    rows = vdw("known", "-k", 3, "--tex").out.splitlines()[3:-1]
    assert rows and all(row.replace(r"\&", "").count("&") == 1 for row in rows)


def test_no_row_is_beaten_by_what_another_row_implies(monkeypatch):
    monkeypatch.setattr("vdw.tables.implied.our_records", list)
    beaten = [
        record.problem
        for record in records()
        if (lower := implied_lower(record.problem)) and lower.value > record.longest
    ]
    assert [problem for problem in beaten if not unread_bound(problem)] == []


def test_a_rounded_row_claims_no_more_than_its_figure():
    rounded = [record for record in records() if record.rounded]
    assert rounded and all(
        record.value <= float(record.rounded) < record.longest_at_most for record in rounded
    )
    assert all(float(f"{record.value + 1:.2e}") == float(record.rounded) for record in rounded)


@pytest.mark.parametrize(
    ("lengths", "n", "said"),
    [
        ("9^3", 1_004_713, "(Kim 2026, arXiv:2610.32000; unrefereed); this result is 2,997,992 below it."),
        (
            "9^6",
            20_549_999_999,
            "about 2.06e10 (Kim 2026, arXiv:2610.32000; unrefereed); this result is below it.",
        ),
        ("9^6", 20_550_000_000, "too coarse to compare with this result."),
        ("9^6", 20_699_999_999, "too coarse to compare with this result."),
        ("9^6", 20_700_000_000, f"published by {last_search()}, is above the table we ship."),
        ("22,3", 463, "this result matches it."),
        ("22,3", 464, "It refutes the conjectured value 464."),
        ("3,29", 869, "is above the table we ship."),
    ],
)
def test_a_result_is_compared_as_far_as_the_figure_allows(lengths, n, said):
    assert beside_record(Problem.parse(lengths), n).endswith(said)


@pytest.mark.parametrize("lengths", ["12^4", "12^6", "28^3"])
def test_nothing_passes_a_bound_that_we_could_not_read(lengths, vdw):
    problem = Problem.parse(lengths)
    assert not passes_published(problem, 10**30)
    said = beside_record(problem, 10**30)
    assert "longer than" not in said and "could not read another bound (Kim" in said
    assert "could not read another bound (Kim" in vdw("known", "-l", lengths).out


@pytest.mark.parametrize(
    ("lengths", "value", "refuted_by"),
    [("3,23", 516, None), ("3,22", 464, OUR_CREDIT), ("3,29", 868, "Chowdhury, Codel & Heule 2023")],
)
def test_known_says_how_a_conjecture_stands(lengths, value, refuted_by, vdw):
    credit = "Ahmed, Kullmann & Snevily 2014"
    shown = vdw("known", "-l", lengths, "--json").json
    assert shown["conjecture"] == {"value": value, "credit": credit, "refuted_by": refuted_by}
    ending = f", which is refuted ({refuted_by})" if refuted_by else ""
    assert f"Conjecture: w(2;{lengths}) = {value} ({credit}){ending}\n" in vdw("known", "-l", lengths).out


def test_the_whole_table_carries_its_marks_and_its_date(vdw):
    grids = vdw("known").out
    assert {"?>515", ">463", ">868", "*>115,261", "*>~1.40e13"} <= set(grids.split())
    assert f"Last searched on {last_search()}." in grids
    assert vdw("known", "--json").json["searched"] == last_search()
    listed = vdw("known", "-k", 2).out
    assert "; conjectured to be 516\n" in listed and "; the conjectured value 464 is refuted\n" in listed
    assert r"$W(6,11) > 1.40 \cdot 10^{13}$ & Kim" in vdw("known", "-k", 6, "--tex").out
