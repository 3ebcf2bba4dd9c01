"""Proofs go to dratify, a DRAT checker that shares nothing with vdw or PySAT."""

import io
from dataclasses import replace

import dratify
import pytest
from reference import is_good

from vdw.campaign.work import Job
from vdw.core.cnf import Formula
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.sat import oracle
from vdw.sat.dimacs import Dimacs
from vdw.sat.engines import ENGINES
from vdw.sat.formula import Cnf
from vdw.sat.proof import CubeProofTask, ProofWriter
from vdw.sat.refutation import prove
from vdw.sat.settings import SatSettings
from vdw.sat.solving import solve_cnf
from vdw.sat.tree import covering

W24 = Cnf.of(Formula(Problem((4, 4)), 35).clauses())


def verified(dimacs, proof):
    return dratify.check_proof(dratify.parse_dimacs(dimacs), proof).ok


def proof_of(formula, settings, cubes=(), lose=None):
    stream = io.StringIO()
    settings = replace(settings, solver=settings.solver or "ergo")
    task, writer = CubeProofTask(formula, settings), ProofWriter(formula, stream)
    waiting = [" ".join(map(str, cube)) for cube in covering(cubes)]
    while waiting:
        job = Job(0, waiting.pop())
        outcome = task.run(job, 0, Stop())
        writer.observe(job, outcome)
        waiting += outcome.remaining[:lose]
    assert writer.conclude(Stop())
    return stream.getvalue()


@pytest.mark.parametrize("solver", [name for name, engine in ENGINES.items() if engine.trace])
def test_each_tracing_engine_gives_a_valid_proof(formulas, solver):
    assert verified(formulas.text(W24), proof_of(W24, SatSettings(solver=solver, budget=20), ((5,), (-5,))))


@pytest.mark.parametrize("split", ["equal", "progressive"])
@pytest.mark.parametrize(("lengths", "n"), [((2, 3, 3), 14), ((2, 3, 4), 21), ((3, 6), 32), ((1, 2), 2)])
def test_proofs_from_many_small_cubes(formulas, lengths, n, split):
    formula = Cnf.of(Formula(Problem(lengths), n).clauses())
    assert verified(formulas.text(formula), proof_of(formula, SatSettings(split=split, budget=10)))


@pytest.mark.parametrize(
    "cubes", [((1, 2), (3,), (4, 5)), ((1, -1),), ((), (7,)), ((7,), ()), ((1,), (1, 2))]
)
def test_cubes_that_overlap_or_leave_gaps_still_give_a_proof(formulas, cubes):
    assert verified(formulas.text(W24), proof_of(W24, SatSettings(), cubes))


@pytest.mark.parametrize(
    ("lengths", "n"), [("4", 35), ("3,8", 58), pytest.param("4,6", 73, marks=pytest.mark.slow)]
)
def test_solve_refutes_what_cnf_writes_and_damage_is_noticed(vdw, tmp_path, lengths, n):
    assert vdw("cnf", "-l", lengths, "-n", n, "-o", "f.cnf").status == 0
    assert vdw("solve", "-l", lengths, "-n", n, "--proof", "f.drat", "--json").json["status"] == "unsat"
    dimacs, proof = (tmp_path / "f.cnf").read_text(), (tmp_path / "f.drat").read_text()
    assert verified(dimacs, proof)
    lines = proof.splitlines(keepends=True)
    assert not verified(dimacs, "".join(lines[:20] + lines[-1:]))
    assert not verified(dimacs, "1 0\n" + proof)


@pytest.mark.parametrize("options", [("--pattern", "0.01"), ("--palindrome",)])
def test_pattern_and_palindrome_mean_the_same_as_in_cnf(vdw, tmp_path, options):
    question = ("-l", "3,4", "-n", 20 if "--palindrome" in options else 17, *options)
    vdw("cnf", *question, "-o", "f.cnf")
    assert vdw("solve", *question, "--proof", "f.drat", "--json").json["status"] == "unsat"
    assert verified((tmp_path / "f.cnf").read_text(), (tmp_path / "f.drat").read_text())


def test_without_a_refutation_the_file_is_left_alone(tmp_path):
    path = tmp_path / "old.drat"
    path.write_text("old")
    found = prove(Problem((4, 4)), 34, path, Control(1))
    assert found.status == "sat" and is_good((4, 4), found.coloring)
    assert prove(Problem((6, 6)), 400, path, Control(1, Stop(0.3))).status == "unknown"
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_workers_together_write_one_proof(formulas, tmp_path):
    result = solve_cnf(Dimacs(W24, ((1,), (2,))), SatSettings(budget=10), Control(2), proof=tmp_path / "p")
    assert result.status == "unsat"
    assert verified(formulas.text(W24), (tmp_path / "p").read_text())


def test_a_trace_that_was_cut_short_is_noticed(monkeypatch):
    whole = oracle.take_lemmas
    monkeypatch.setattr(oracle, "take_lemmas", lambda *arguments: whole(*arguments)[:10])
    with pytest.raises(CheckFailed, match="gap"):
        proof_of(W24, SatSettings())


def test_a_lost_cube_is_noticed():
    with pytest.raises(CheckFailed, match="do not add up"):
        proof_of(W24, SatSettings(budget=20), lose=-1)
