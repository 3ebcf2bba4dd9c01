"""Proofs from the kernel's tree go to dratify, a DRAT checker that shares nothing with vdw."""

import dratify
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings

from vdw.core.cnf import Formula
from vdw.core.coloring import centered
from vdw.core.constraints import Constraints
from vdw.core.control import Control, Stop
from vdw.core.problem import SYMBOLS, Problem
from vdw.exact.runner import Setup
from vdw.exact.solve import refute
from vdw.solver import depth_first

NUMBERS = {(3,): 3, (1, 2): 2, (2, 4): 7, (3, 3): 9, (3, 5): 22, (4, 4): 35, (2, 3, 3): 14, (3, 2, 4): 21}


def verified(problem, n, path, pattern="", palindrome=False):
    formula = Formula(problem, n, Constraints.fixing(centered(pattern, n)), palindrome)
    return dratify.check_proof(dratify.parse_dimacs("".join(formula.dimacs())), path.read_text()).ok


@given(st.data())
def test_there_is_a_valid_proof_exactly_if_brute_force_finds_no_coloring(tmp_path_factory, data):
    lengths = data.draw(st.sampled_from(sorted(NUMBERS)))
    n = NUMBERS[lengths] - data.draw(st.integers(0, 1))
    pattern = data.draw(st.none() | st.text(SYMBOLS[: len(lengths)] + ".", min_size=1, max_size=min(n, 4)))
    palindrome, path = data.draw(st.booleans()), tmp_path_factory.mktemp("proof") / "p"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(depth_first, "PIECE_DECISIONS", data.draw(st.sampled_from([8, 2**19])))
        found = refute(Problem(lengths), n, path, Control(2), pattern=pattern, palindrome=palindrome)
    colorings = [
        c for c in good_colorings(lengths, centered(pattern or "", n)) if c == c[::-1] or not palindrome
    ]
    if colorings:
        assert found.coloring in colorings and not path.exists()
    else:
        assert found.status == "unsat" and verified(Problem(lengths), n, path, pattern or "", palindrome)


@pytest.mark.parametrize(("lengths", "n", "engine"), [((2, 2, 3, 3), 17, None), ((4, 4), 35, "cadical")])
def test_an_engine_writes_the_proof_if_asked_or_needed(lengths, n, engine, tmp_path, monkeypatch):
    monkeypatch.setattr("vdw.exact.drat.write_refutation", None)
    assert refute(Problem(lengths), n, tmp_path / "p", Control(1), Setup(engine=engine)).status == "unsat"
    assert verified(Problem(lengths), n, tmp_path / "p")


def test_a_stop_leaves_the_file_alone(tmp_path):
    path = tmp_path / "old.drat"
    path.write_text("old")
    assert refute(Problem((5, 6)), 206, path, Control(1, Stop(0.3))).status == "unknown"
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.parametrize("engine", [(), ("--engine", "cadical", "-j", 1)])
def test_a_start_pattern_is_refuted_with_the_forbidden_words_of_its_case(engine, vdw, tmp_path):
    question = ("-l", 4, "-n", 25, "--pattern", "01")
    case = ("--forbid", "000,111", "--rim", 2)
    assert vdw("solve", *question, "--proof", "p", "--json", *engine).json["status"] == "sat"
    assert vdw("solve", *question, *case, "--proof", "p", "--json", *engine).json["status"] == "unsat"
    proof = (tmp_path / "p").read_text()
    assert dratify.check_proof(dratify.parse_dimacs(vdw("cnf", *question, *case).out), proof).ok
    assert not dratify.check_proof(dratify.parse_dimacs(vdw("cnf", *question).out), proof).ok
    vdw("solve", *question, "--rim", 2).assert_refused("--forbid")
    vdw("cnf", *question, "--forbid", "0,2").assert_refused("'2'")
    vdw("cnf", *question, "--forbid", "00", "--rim", 13).assert_refused("does not fit")
