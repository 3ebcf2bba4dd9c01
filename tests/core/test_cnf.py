from itertools import permutations

import pytest
from cnfgen import VanDerWaerden
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver
from reference import good_colorings

from vdw.core.cnf import Formula
from vdw.core.constraints import Constraints, Reflection, Word
from vdw.core.errors import InputError
from vdw.core.problem import Problem

lengths_lists = st.lists(st.integers(1, 4), min_size=1, max_size=3).map(tuple)


def models(formula):
    with Solver(name="minisat22") as solver:
        for variable in range(1, formula.variable_count + 1):
            solver.add_clause([variable, -variable])
        solver.append_formula(list(formula.clauses()))
        return sorted(formula.coloring(model) for model in solver.enum_models())


@given(lengths_lists, st.integers(1, 7), st.booleans())
def test_models_are_the_good_colorings(lengths, n, palindrome):
    expected = [text for text in good_colorings(lengths, n) if not palindrome or text == text[::-1]]
    assert models(Formula(Problem(lengths), n, palindrome=palindrome)) == expected


@given(lengths_lists, st.integers(0, 30), st.booleans(), st.booleans())
def test_dimacs_holds_the_clauses_under_a_true_header(lengths, n, palindrome, break_symmetry):
    constraints = Constraints(words=(Word((0, len(lengths) - 1, 0), 4),))
    formula = Formula(Problem(lengths), n, constraints, palindrome, break_symmetry)
    comment, header, *lines = "".join(formula.dimacs(["note"])).splitlines()
    assert (comment, header) == ("c note", f"p cnf {formula.variable_count} {len(lines)}")
    assert [list(map(int, line.split())) for line in lines] == [[*clause, 0] for clause in formula.clauses()]


@pytest.mark.parametrize(("lengths", "n"), [((3, 3), 9), ((3, 12), 135), ((6, 6), 100), ((5, 2), 11)])
def test_two_colors_give_the_clauses_of_cnfgen(lengths, n):
    ours = Formula(Problem(lengths), n).clauses()
    assert sorted(map(sorted, ours)) == sorted(map(sorted, VanDerWaerden(n, *lengths).clauses()))


@pytest.mark.parametrize(("lengths", "w"), [((3, 3), 9), ((3, 4), 18), ((4, 4), 35), ((3, 3, 3), 27)])
def test_satisfiable_just_below_w(lengths, w):
    assert models(Formula(Problem(lengths), w - 1, break_symmetry=True))
    assert not models(Formula(Problem(lengths), w, break_symmetry=True))


@pytest.mark.parametrize("lengths", [(3, 3), (3, 4), (3, 3, 3), (3, 2, 3)])
@pytest.mark.parametrize("pattern", ["", "..1"])
def test_symmetry_breaking_keeps_one_coloring_of_each_class(lengths, pattern):
    problem, constraints = Problem(lengths), Constraints.fixing(pattern)
    renamings = [
        str.maketrans("012"[: len(lengths)], "".join(map(str, order)))
        for order in permutations(range(len(lengths)))
        if tuple(lengths[color] for color in order) == lengths and (not pattern or order[1] == 1)
    ]

    def least(text):
        return min(text.translate(renaming) for renaming in renamings)

    kept = models(Formula(problem, 7, constraints, break_symmetry=True))
    assert sorted(map(least, kept)) == sorted(set(map(least, models(Formula(problem, 7, constraints)))))


def test_literals_state_a_partial_coloring():
    assert Formula(Problem((3, 3)), 4).literals("0.1.") == [-1, 3]
    assert Formula(Problem((3, 3, 3)), 4).literals("0.2.") == [1, 9]


@pytest.mark.parametrize(
    "constraints",
    [
        Constraints(fixed=((5, 0),)),
        Constraints(fixed=((0, 2),)),
        Constraints(reflection=Reflection(0, 4, (0, 0))),
        Constraints(words=(Word((), 1),)),
    ],
)
def test_constraints_must_fit(constraints):
    with pytest.raises(InputError):
        Formula(Problem((3, 3)), 5, constraints)
