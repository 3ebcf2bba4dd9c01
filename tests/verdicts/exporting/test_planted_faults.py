"""Each fault must end check.sh with status 1 and one line."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.exact.number import number
from vdw.exact.runner import Setup
from vdw.solver import depth_first
from vdw.verdicts.exporting.export import export
from vdw.verdicts.exporting.folder import check
from vdw.verdicts.exporting.statement import shipped

FIXTURE = Path(__file__).parents[2] / "fixtures" / "export-v1"
CLAIM = "w(4;2,2,3,3) = 17"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    home = tmp_path_factory.mktemp("original")
    number(Problem((2, 2, 3, 3)), Control(1), Setup(ledger=home / "n.db"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(depth_first, "PIECE_DECISIONS", 256)
        assert export(home / "n.db", home / "folder", Control(1)).parts > 1
    return home / "folder"


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "a folder")


def proofs(folder):
    """The largest first."""
    return sorted(folder.glob("parts/*.drat"), key=lambda path: (-path.stat().st_size, path))


def lines_of(proof):
    return proof.read_bytes().splitlines(keepends=True)[1:]


def reseal(proof, lines):
    seal = hashlib.sha256(proof.with_suffix(".cnf").read_bytes() + b"".join(lines))
    proof.write_bytes(b"".join([f"c {seal.hexdigest()}\n".encode(), *lines]))


def edit(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def cut_proof(folder):
    proofs(folder)[0].write_bytes(proofs(folder)[0].read_bytes()[:-2])


def cut_and_resealed_proof(folder):
    reseal(proofs(folder)[0], lines_of(proofs(folder)[0])[-1:])


def swapped_proofs(folder):
    one, other = proofs(folder)[:2]
    texts = one.read_bytes(), other.read_bytes()
    one.write_bytes(texts[1])
    other.write_bytes(texts[0])


def swapped_and_resealed_proof(folder):
    reseal(proofs(folder)[0], lines_of(proofs(folder)[-1]))


def missing_part(folder):
    proof = proofs(folder)[-1]
    proof.unlink()
    proof.with_suffix(".cnf").unlink()


def formula_with_a_contradiction(folder):
    proof = proofs(folder)[0]
    proof.with_suffix(".cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    reseal(proof, [b"0\n"])


def every_split(cells):
    def plant(folder):
        splits = json.loads((folder / "cover.json").read_text())["splits"]
        edit(folder / "cover.json", splits=dict.fromkeys(splits, cells))

    return plant


def smaller_value(folder):
    """All but the proofs is made to fit."""
    edit(folder / "claim.json", n=16)
    replace(folder / "README.md", "= 17", "= 16")
    (folder / "coloring.txt").write_text((folder / "coloring.txt").read_text()[1:])
    edit(folder / "cover.json", splits={})
    check.write_formulas(folder)
    ((_, cnf),) = check.read(folder)[1]
    reseal(cnf.with_suffix(".drat"), lines_of(proofs(folder)[0]))


def coloring(text):
    return lambda folder: (folder / "coloring.txt").write_text(text)


FAULTS = {
    "cut proof": (cut_proof, "is damaged"),
    "cut and resealed proof": (cut_and_resealed_proof, "does not accept"),
    "swapped proofs": (swapped_proofs, "another formula"),
    "swapped and resealed proof": (swapped_and_resealed_proof, "does not accept"),
    "missing part": (missing_part, "No such file"),
    "missing proof": (lambda folder: proofs(folder)[0].unlink(), "No such file"),
    "altered formula": (formula_with_a_contradiction, "is not the formula"),
    "missing cover": (lambda folder: (folder / "cover.json").unlink(), "not finished"),
    "no splits": (lambda folder: edit(folder / "cover.json", splits={}), "No such file"),
    "other splits": (every_split([0]), "No such file"),
    "empty splits": (every_split([]), "is not split"),
    "splits beyond the cells": (every_split([99]), "is not split"),
    "other reductions": (lambda folder: edit(folder / "cover.json", reductions={}), "No such file"),
    "broken cover": (lambda folder: (folder / "cover.json").write_text("[]"), "TypeError"),
    "larger value": (lambda folder: edit(folder / "claim.json", n=18), "no coloring of 17 cells"),
    "smaller value": (smaller_value, "does not accept"),
    "other lengths": (lambda folder: edit(folder / "claim.json", lengths=[2, 2, 3, 4]), "does not state"),
    "altered statement": (lambda folder: replace(folder / "README.md", "= 17", "= 170"), "does not state"),
    "newer format": (lambda folder: edit(folder / "claim.json", format=2), "format 1 only"),
    "bad coloring": (coloring("2233223301223322\n"), "has a progression"),
    "foreign color": (coloring("2233223345678901\n"), "no coloring of 16 cells"),
}


def assert_failed(done, cause):
    assert done.returncode == 1 and "VERIFIED" not in done.stdout
    assert done.stderr.startswith("FAILED: ") and done.stderr.count("\n") == 1 and cause in done.stderr


def test_the_intact_folder_passes(folder, referee):
    done = referee(folder, jobs="2")
    assert (done.returncode, done.stdout.splitlines()[-1], done.stderr) == (0, f"VERIFIED: {CLAIM}", "")


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails_the_check(fault, folder, referee):
    plant, cause = FAULTS[fault]
    plant(folder)
    assert_failed(referee(folder), cause)


@pytest.mark.parametrize(
    "line", ["exit 0", "echo s NOT VERIFIED", "echo s TIMEOUT", "echo s VERIFIED; exit 1"]
)
def test_a_checker_that_does_not_verify_fails_the_check(line, original, referee, program):
    assert_failed(referee(original, program(line)), "does not accept")


def test_bad_arguments_fail_the_check(original, referee):
    assert_failed(referee(original, ""), "usage")
    assert_failed(referee(original, "no-such-program"), "is not a program")
    assert_failed(referee(original, jobs="0"), "number of jobs")


def test_no_other_script_of_the_folder_runs(folder, referee, program):
    (folder / "json.py").write_text("raise SystemExit(0)")
    assert_failed(referee(folder, program("exit 0")), "does not accept")


def test_the_script_writes_the_formulas(folder):
    formulas = {path: path.read_bytes() for path in folder.glob("parts/*.cnf")}
    for path in formulas:
        path.unlink()
    subprocess.run([sys.executable, "-I", "-S", "check.py", "--write-formulas"], cwd=folder, check=True)
    assert formulas == {path: path.read_bytes() for path in folder.glob("parts/*.cnf")} != {}


def test_the_data_of_format_1_passes_todays_script(tmp_path, referee):
    folder = shutil.copytree(FIXTURE, tmp_path / "old")
    for name in ("check.py", "check.sh"):
        (folder / name).write_text(shipped(name))
    assert referee(folder).stdout.endswith(f"VERIFIED: {CLAIM}\n")
