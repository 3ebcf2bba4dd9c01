import io
import random
from itertools import combinations, product
from math import comb
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNFPlus
from reference import good_colorings, is_good

from vdw.campaign.work import Job, Outcome
from vdw.core.cnf import Formula
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed, InputError
from vdw.core.problem import Problem
from vdw.sat import cardinality, solving, tuning
from vdw.sat.cnf_task import REFUTED
from vdw.sat.dimacs import parse_dimacs
from vdw.sat.engines import ENGINES
from vdw.sat.formula import Cnf, at_least, model_literals, negated
from vdw.sat.oracle import Oracle
from vdw.sat.portfolio_task import PortfolioTask
from vdw.sat.settings import SPLITS, SatSettings
from vdw.sat.split_task import SplitTask
from vdw.sat.splitting import Splitter


def random_formula(seed, variables=7, clauses=4):
    """Its constraints have any bound, and repeat literals in both signs."""
    rng = random.Random(seed)

    def row(most):
        return [rng.randint(1, variables) * rng.choice((1, 1, -1)) for _ in range(rng.randint(1, most))]

    rows = [row(8) for _ in range(3)]
    bounds = [rng.randint(-1, len(each) + 1) if rng.random() < 0.2 else (len(each) + 1) // 2 for each in rows]
    return Cnf.of([row(4) for _ in range(clauses)], variables, zip(rows, bounds, strict=True))


def models_by(engine, formula):
    oracle, found = Oracle(ENGINES[engine], formula), []
    while (model := oracle.solve((), 10**6).model) is not None:
        found.append(frozenset(model_literals(model)))
        oracle.add([negated(found[-1])])
    return found


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_counts_the_models_of_brute_force(formulas, engine):
    cases = [random_formula(seed) for seed in range(25)]
    assert 3 <= sum(not formulas.models(formula) for formula in cases) <= 15
    for formula in cases:
        assert sorted(map(sorted, models_by(engine, formula))) == sorted(
            map(sorted, formulas.models(formula))
        )


@given(st.integers(0, 999))
def test_the_encoding_for_large_bounds_counts_as_well(formulas, seed):
    formula = random_formula(seed)
    with mock.patch.object(tuning, "LARGEST_COUNTER", 0):
        assert len(models_by("minisat22", formula)) == len(formulas.models(formula))


@pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
def test_only_engines_that_cannot_count_get_an_encoding(monkeypatch, engine):
    calls = []
    monkeypatch.setattr(
        "vdw.sat.oracle.encoded", lambda formula: calls.append(1) or cardinality.encoded(formula)
    )
    assert Oracle(engine, Cnf.of([[1], [2], [3]], at_most=[([1, 2, 3, 4], 2)])).solve((), 100).refuted
    assert bool(calls) == (engine.name not in ("minicard", "gluecard3", "gluecard4"))


@given(st.integers(0, 999))
def test_the_check_of_a_model_is_that_of_brute_force(formulas, seed):
    formula = random_formula(seed)
    passed = filter(formula.is_satisfied_by, map(np.array, product((False, True), repeat=7)))
    assert {frozenset(model_literals(model)) for model in passed} == set(formulas.models(formula))


def test_a_model_that_breaks_only_a_constraint_fails_the_check():
    task = SplitTask(Cnf.of([[1, 2]], at_most=[([1, 2, 3], 1)]), SatSettings())
    with pytest.raises(CheckFailed):
        task.check(Job(0, ""), Outcome(witnesses=("m101",)))


@pytest.mark.parametrize("method", SPLITS)
@given(st.integers(0, 999), st.integers(1, 5), st.lists(st.integers(-7, 7).filter(bool), max_size=2))
def test_each_model_of_a_cube_lies_in_exactly_one_part(formulas, method, seed, depth, cube):
    formula = random_formula(seed)
    parts = Splitter(formula, method, depth).split(tuple(cube))
    for model in formulas.models(formula):
        assert sum(map(model.issuperset, parts)) == model.issuperset(cube)


def pigeons(count, holes, room):
    places = [range(holes * pigeon + 1, holes * (pigeon + 1) + 1) for pigeon in range(count)]
    return Cnf.of(places, at_most=[(hole, room) for hole in zip(*places, strict=True)])


def test_splits_follow_the_constraints():
    tight = Cnf.of([], at_most=[(range(1, 9), 4), (range(9, 13), 1), ((-11, 13, 14, 15), 2)])
    assert set(Splitter(tight, "equal", 1).split(())) == {(11,), (-11,)}
    exactly_one = Cnf.of([], at_most=[((1, 2, 3), 1), ((-1, -2, -3), 2)])
    assert sorted(Splitter(exactly_one, "equal", 1).split(())) == [(1,), (2,), (3,)]


@pytest.mark.parametrize("solver", ["minicard", "gluecard4", "ergo", "cadical300", "kissat404"])
@pytest.mark.parametrize("task", [SplitTask, PortfolioTask])
def test_both_strategies_decide_and_share_only_what_follows(task, solver):
    settings = SatSettings("split" if task is SplitTask else "portfolio", solver, budget=2, share=8)
    for count in (6, 7):
        formula = pigeons(count, 3, 2)
        running, waiting, witnesses = task(formula, settings), [""], ()
        models = models_by("minicard", formula)
        while waiting and not witnesses:
            outcome = running.run(Job(0, waiting.pop()), 0, Stop())
            running.check(Job(0, ""), outcome)
            shared = outcome.lessons.clauses if outcome.lessons else []
            assert not any(model.isdisjoint(clause) for model in models for clause in shared)
            waiting, witnesses = [*waiting, *outcome.remaining], outcome.witnesses
        assert (witnesses not in ((), (REFUTED,))) == (count == 6)
        assert len(models) == (comb(6, 2) * comb(4, 2) if count == 6 else 0)


@pytest.mark.parametrize(
    "text",
    [
        "p cnf+ 5 3\n1 -2 3 <= 1\n4 5 0\n1 4 4 5 >= 2\n",
        "a title\nP CNF+ 5 3\n1\n-2\nc between\n3<=1\n4 5 0 1 4\n4 5\n>= +2",
        "p knf 5 3\nk 2 -1 2 -3 0\n4 5 0\nk 2 1 4 4 5 0\n",
        "P KNF 5 3\nK\t2 -1\n2\n-3 0\n4\n5 0\nk 2\n1 4 4 5\n0\n%\n0",
    ],
    ids=["cnf+", "cnf+ wrapped", "knf", "knf wrapped"],
)
@pytest.mark.parametrize("block", [0, 5, 10**6])
def test_both_formats_give_the_same_formula(monkeypatch, text, block):
    monkeypatch.setattr("vdw.sat.dimacs._BLOCK_CHARACTERS", block)
    formula = parse_dimacs(text).formula
    assert (list(formula), formula.at_most) == ([[4, 5]], (((1, -2, 3), 1), ((-1, -4, -4, -5), 2)))


@pytest.mark.parametrize("bound", range(-1, 6))
def test_an_equality_is_one_constraint_with_both_bounds(bound):
    models = models_by("minisat22", parse_dimacs(f"p cnf+ 4 2\n1 2 3 4 = {bound}\n-1 0\n").formula)
    trues = [tuple(sorted(literal for literal in model if literal > 0)) for model in models]
    assert sorted(trues) == (list(combinations((2, 3, 4), bound)) if bound >= 0 else [])


@pytest.mark.parametrize(("n", "bounds"), [(0, []), (3, []), (4, []), (5, ["1"])])
def test_knf_has_no_bound_of_zero(n, bounds):
    text = "".join(Formula(Problem.parse("2^4,3,4"), n, cardinality="knf").dimacs())
    assert [line.split()[1] for line in text.splitlines() if line[0] == "k"] == bounds
    assert len(parse_dimacs(text).formula.at_most) == len(bounds)


@given(st.integers(0, 999))
def test_what_pysat_writes_reads_back(seed):
    formula, theirs, stream = random_formula(seed), CNFPlus(), io.StringIO()
    theirs.extend(list(formula))
    for literals, bound in formula.at_most:
        theirs.append([list(literals), bound], is_atmost=True)
    theirs.to_fp(stream)
    ours = parse_dimacs(stream.getvalue()).formula
    assert (list(ours), ours.at_most) == (list(formula), formula.at_most)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p cnf 3 1\n1 2 3 <= 1\n", 2, "needs the header 'p cnf\\+'"),
        ("p inccnf\n1 2 3 <= 1\n", 2, "needs the header 'p cnf\\+'"),
        ("p knf 3 1\n1 2 3 <= 1\n", 2, "needs the header 'p cnf\\+'"),
        ("p cnf+ 3 1\nk 2 1 2 3 0\n", 2, "needs the header 'p knf'"),
        ("1 2 <= 1\np cnf+ 2 0\n", 1, "expected 'p cnf"),
        ("k 1 2 0\np knf 2 0\n", 1, "expected 'p cnf"),
        ("p cnf+ 3 1\n\n1 2 3 == 1\n", 3, "<= or >=, not '=='"),
        ("p cnf+ 3 2\n1 2 3 = 1\n", 2, "after 1 of the header's 2"),
        ("p cnf+ 3 1\n1 2 3 < 1\n", 2, "<= or >=, not '<'"),
        ("p cnf+ 3 1\n1 2 3 <=\n1\n", 2, "bound .* found nothing"),
        ("p cnf+ 3 1\n1 2 3 <= 1 0\n", 2, "bound .* found '1 0'"),
        ("p cnf+ 3 1\n1 2 3 <= 1.5\n", 2, "bound"),
        ("p cnf+ 3 1\n1 2 3 0 <= 1\n", 2, "more clauses and constraints"),
        ("p cnf+ 3 1\n1 x 3 <= 1\n", 2, "not a literal"),
        ("p cnf+ 3 1\n1 2 4 <= 1\n", 2, "beyond the header's 3"),
        ("p cnf+ 3 1\nw 2*1 1*2 <= 2\n", 2, "weights"),
        ("p cnf+ 3 2\n1 2\n2 3 <= 1\n", 3, "after 1 of the header's 2"),
        ("p cnf+ 3 1\n1 2 <= 1\n3 0\n", 3, "more clauses and constraints"),
        ("p cnf+ 3 0\n%\n1 2 <= 1\n", 3, "follows the %"),
        ("p knf 3 1\nk\n", 2, "bound .* found nothing"),
        ("p knf 3 1\nk two 1 2 0\n", 2, "bound"),
        ("p knf 3 2\nk 2 1 2\nk 1 3 0\n", 3, "only 0"),
        ("p knf 3 2\nk 2 1 2 0 3 0\n", 2, "only 0"),
        ("p knf 3 2\n1 2\nk 1 3 0\n", 3, "does not end with 0"),
        ("p knf 3 1\nk 1 4 0\n", 2, "beyond the header's 3"),
        ("p knf 3 1\nk 1 1 0\nk 1 2 0\n", 3, "more clauses and constraints"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_malformed_lines_are_refused_with_their_number(text, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
        parse_dimacs(text)


@given(
    st.sampled_from(["p cnf+ 3 2\n", "p knf 3 2\n"]),
    st.lists(st.sampled_from([*"012-k<=%\n ", "-3 ", "2 ", " 0\n", " <= 1\n", ">=", "\nk 2 ", "9" * 30])),
)
def test_any_text_gives_a_formula_or_a_line_number_in_blocks_of_any_size(header, pieces):
    def read(block):
        with mock.patch("vdw.sat.dimacs._BLOCK_CHARACTERS", block):
            try:
                return parse_dimacs(header + "".join(pieces)).formula.digest
            except InputError as error:
                assert ", line " in str(error)
                return str(error)

    assert read(0) == read(7) == read(10**6)


@pytest.mark.parametrize("form", ["cnf+", "knf"])
@pytest.mark.parametrize(
    ("lengths", "n"),
    [
        ((2, 2, 3), 6),
        ((3, 2, 2), 7),
        ((3, 2, 3, 2), 7),
        ((2, 2, 2), 3),
        ((2, 2), 3),
        ((4, 2), 6),
        ((2, 2, 3), 1),
    ],
)
def test_a_model_stands_for_each_way_to_place_the_colors_of_length_2(form, lengths, n):
    formula = Formula(Problem(lengths), n, cardinality=form)
    models = models_by("minicard", parse_dimacs("".join(formula.dimacs())).formula)
    colorings = [formula.coloring(model) for model in models]
    dots = {ord(str(color)): "." for color, length in enumerate(lengths) if length == 2}
    expected = {coloring.translate(dots) for coloring in good_colorings(lengths, n)}
    assert sorted(coloring.translate(dots) for coloring in colorings) == sorted(expected)
    assert all(is_good(lengths, coloring) for coloring in colorings)


@pytest.mark.parametrize("lengths", ["2^2,3,3", "2^3,4", "4,2^3"])
def test_from_cnf_through_sat_to_verify(vdw, lengths):
    sizes = Problem.parse(lengths).lengths
    value = next(n for n in range(1, 99) if not good_colorings(sizes, n))
    for n, form, status in ((value, "knf", 20), (value - 1, "cnf+", 10)):
        assert (
            vdw("cnf", "-l", lengths, "-n", n, "--cardinality", form, "--break-symmetry", "-o", "f").status
            == 0
        )
        answer = vdw("sat", "f", "-j", 1)
        assert answer.status == status
    assert len(CNFPlus("f").atmosts) == 1
    Path("model").write_text(answer.out)
    verdict = vdw("verify", "model", "-l", lengths, "--json").json
    assert (verdict["good"], verdict["n"]) == (True, value - 1)


@pytest.mark.parametrize(("variables", "solver"), [(100, "minisat22"), (20_000, "minicard")])
def test_by_default_only_a_large_constraint_is_taken_natively(monkeypatch, variables, solver):
    engines, run = [], solving.run_campaign

    def watched(campaign, *arguments, **options):
        engines.append(campaign.task.settings.engine.name)
        return run(campaign, *arguments, **options)

    monkeypatch.setattr(solving, "run_campaign", watched)
    formula = Cnf.of([], at_most=[at_least(range(1, variables + 1), variables // 2)])
    model = solving.solve_cnf(formula, control=Control(jobs=1)).model
    assert engines == [solver] and sum(literal > 0 for literal in model) >= variables // 2


def test_a_ledger_tells_bounds_apart_and_proofs_are_refused(vdw):
    clauses = "".join(f"{one} {other} 0\n" for one, other in combinations((1, 2, 3), 2))
    for bound in (1, 2):
        Path(f"f{bound}").write_text(f"p cnf+ 3 4\n{clauses}1 2 3 <= {bound}\n")
    assert vdw("sat", "f1", "--ledger", "l", "-j", 1).status == 20
    vdw("sat", "f2", "--ledger", "l").assert_refused("another search")
    vdw("sat", "f1", "--proof", "p").assert_refused("clauses only")
    assert not Path("p").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("-l", "3,3"), "has none"),
        (("-l", "2,2,3", "--palindrome"), "--palindrome"),
        (("-l", "2,2,3", "--pattern", "202"), "name a color of length 2"),
        (("-l", "2,2,3", "--forbid", "21"), "name a color of length 2"),
        (("-l", "2,2,3", "--cubes", 4), "--cubes"),
    ],
)
def test_what_cannot_be_merged_is_refused(vdw, options, cause):
    vdw("cnf", "-n", 6, "--cardinality", "knf", *options).assert_refused(cause)
