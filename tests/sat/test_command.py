import gzip
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from dask_processes import DaskProcesses

from vdw.core.cnf import Formula
from vdw.core.problem import Problem
from vdw.sat.dimacs import read_dimacs
from vdw.sat.engines import ENGINES

FIXTURES = Path(__file__).parent.parent / "fixtures" / "sat"
# One of each kind runs by default: with budgets, without, and without assumptions.
EVERY_ENGINE = [
    name if name in ("cadical300", "kissat404", "lingeling") else pytest.param(name, marks=pytest.mark.slow)
    for name in ENGINES
]


def write(path, lengths, n):
    Formula(Problem(lengths), n).write(path)
    return path


@pytest.fixture(scope="module")
def hopeless(tmp_path_factory):
    return write(tmp_path_factory.mktemp("sat") / "hopeless.cnf", (3, 19), 349)


@pytest.mark.parametrize("strategy", ["split", "portfolio"])
def test_competition_output(vdw, tmp_path, strategy):
    options = ("--strategy", strategy, "--budget", 20, "-j", 2)
    refuted = vdw("sat", write(tmp_path / "no.cnf", (4, 4), 35), *options)
    assert refuted.status == 20
    assert [line for line in refuted.out.splitlines() if line[0] != "c"] == ["s UNSATISFIABLE"]

    found = vdw("sat", write(tmp_path / "yes.cnf", (4, 4), 34), *options)
    answer, *values = (line for line in found.out.splitlines() if line[0] != "c")
    assert (found.status, answer) == (10, "s SATISFIABLE")
    model = [int(word) for line in values for word in line.removeprefix("v ").split()]
    assert list(map(abs, model)) == [*range(1, 35), 0]
    assert not any(map(set(model).isdisjoint, read_dimacs(tmp_path / "yes.cnf").formula))


def test_compressed_standard_input_and_json():
    command = [sys.executable, "-m", "vdw", "sat", "-", "--json"]
    finished = subprocess.run(command, input=gzip.compress(b"p cnf 2 2\n-1 0\n1 2 0\n"), capture_output=True)
    assert finished.returncode == 10
    assert finished.stdout.startswith(b'{"status": "sat", "model": [-1, 2], ')


def test_cubes_that_miss_every_model_do_not_make_a_refutation(vdw, tmp_path):
    (tmp_path / "f.icnf").write_text("p inccnf\n-1 0\n-2 0\na 1 0\na -1 2 0\n")
    assert vdw("sat", "f.icnf", "-j", 1, "--json").json["model"] == [-1, -2]


def test_refusals(vdw, tmp_path):
    (tmp_path / "bad.cnf").write_text("p cnf 2 1\n\n1 two 0\n")
    write(tmp_path / "f.cnf", (3, 3), 9)
    vdw("sat", "bad.cnf").assert_refused("bad.cnf, line 3: 'two' is not a literal")
    vdw("sat", "missing.cnf").assert_refused("cannot read missing.cnf")
    vdw("sat", "f.cnf", "--solver", "zchaff").assert_refused("choose from cadical103")
    vdw("sat", "f.cnf", "--depth", 40).assert_refused("depth must be from 1 to 16")
    vdw("sat", "f.cnf", "--budget", 0).assert_refused("budget must be")
    vdw("sat", "f.cnf", "--proof", "f.cnf").assert_refused("--proof would overwrite f.cnf")
    vdw("sat", "f.cnf", "--proof", "p", "--solver", "kissat").assert_refused("no usable proof")
    vdw("sat", "f.cnf", "--proof", "p", "--ledger", "l").assert_refused("cannot be resumed")
    vdw("sat", "f.cnf", "--proof", "p", "--strategy", "portfolio").assert_refused("only the split")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.cnf", "f.cnf"]


@pytest.mark.parametrize("strategy", ["split", "portfolio"])
def test_a_ledger_remembers_the_answer_and_knows_its_formula(vdw, tmp_path, strategy):
    for n, status in [(34, 10), (35, 20)]:
        run = ("sat", write(tmp_path / f"{n}.cnf", (4, 4), n), "--strategy", strategy, "-j", 1, "--json")
        first = vdw(*run, "--ledger", f"{n}.db")
        again = vdw(*run, "--ledger", f"{n}.db", "--timeout", 0)
        assert (first.status, again.status, again.json["model"]) == (status, status, first.json["model"])
    vdw(*run, "--ledger", "34.db").assert_refused("formula")


@pytest.mark.parametrize("strategy", ["split", "portfolio"])
def test_a_half_done_ledger_of_format_1_resumes(vdw, tmp_path, strategy):
    shutil.copy(FIXTURES / f"{strategy}-v1.ledger", tmp_path / "l.db")
    run = ("sat", FIXTURES / "w_3_6_32.cnf", "--strategy", strategy, "--ledger", "l.db", "-j", 1, "--json")
    before = vdw(*run, "--timeout", 0)
    assert (before.status, before.json["status"]) == (3, "unknown")
    after = vdw(*run, "--solver", "glucose")
    assert after.status == 20
    assert after.json["decisions"] > before.json["decisions"] > 0


def test_on_dask(vdw, tmp_path):
    with DaskProcesses(tmp_path) as dask:
        dask.worker(threads=2)
        for n, status, strategy in [(34, 10, "portfolio"), (35, 20, "split")]:
            path = write(tmp_path / "f.cnf", (4, 4), n)
            flags = ("--strategy", strategy, "--budget", 20, "--share", 8)
            assert vdw("sat", path, "--scheduler", dask.address, *flags).status == status


@pytest.mark.parametrize("solver", EVERY_ENGINE)
def test_a_timeout_gives_unknown_and_leaves_no_process(vdw, hopeless, solver):
    before = set(psutil.Process().children(recursive=True))
    finished = vdw("sat", hopeless, "--solver", solver, "--budget", 10**9, "-j", 1, "--timeout", 1)
    assert (finished.status, finished.out.splitlines()[-1]) == (3, "s UNKNOWN")
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize("solver", EVERY_ENGINE)
def test_ctrl_c_gives_unknown_and_leaves_no_process(hopeless, solver):
    command = [sys.executable, "-m", "vdw", "sat", hopeless, "--solver", solver, "--budget", str(10**9)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            workers, deadline = [], time.monotonic() + 120
            while not any(worker.cpu_times().user > 0.6 for worker in workers):
                assert time.monotonic() < deadline
                time.sleep(0.05)
                workers = psutil.Process(process.pid).children(recursive=True)
            os.killpg(process.pid, signal.SIGINT)
            out, _ = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 130
    assert "SATISFIABLE" not in out
    assert not psutil.wait_procs(workers, timeout=30)[1]
