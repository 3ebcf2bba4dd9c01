from pathlib import Path

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from reference import good_colorings, is_good

from vdw.core.cnf import Formula
from vdw.core.problem import Problem


def test_file_and_standard_output_agree(vdw):
    printed = vdw("cnf", "-l", "3,4", "-n", 17)
    assert vdw("cnf", "-l", "3,4", "-n", 17, "-o", "f.cnf").status == 0
    assert Path("f.cnf").read_text() == printed.out
    assert CNF(from_string=printed.out).clauses == list(Formula(Problem((3, 4)), 17).clauses())


def test_pattern_and_palindrome_restrict_the_models(vdw):
    clauses = CNF(from_string=vdw("cnf", "-l", 4, "-n", 13, "--pattern", "0.0", "--palindrome").out).clauses
    expected = [text for text in good_colorings((4, 4), ".....0.0.....") if text == text[::-1]]
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        assert len(list(solver.enum_models())) == len(expected) > 0


def test_the_spread_formula_has_a_coloring_of_1131_cells(vdw):
    text = vdw("cnf", "-l", 6, "-n", 1131, "--tunnel", "spread").out
    assert "residues mod 113" in text
    with Solver(name="cadical153", bootstrap_with=CNF(from_string=text).clauses) as solver:
        assert solver.solve()
        assert is_good((6, 6), Formula(Problem((6, 6)), 1131).coloring(solver.get_model()))


def test_cubes_give_icnf(vdw):
    lines = vdw("cnf", "-l", 4, "-n", 35, "--cubes", 8).out.splitlines()
    assert "p inccnf" in lines
    assert lines[-1].startswith("a ")


@pytest.mark.parametrize("n", [10**6, 10**30])
def test_a_huge_formula_is_refused_and_leaves_no_file(vdw, n):
    vdw("cnf", "-l", 3, "-n", n, "-o", "f.cnf").assert_refused("too large")
    assert not list(Path().iterdir())
