import shlex
import subprocess
import sys

import pytest

from vdw.solver import depth_first

STAND_IN = """
import sys, dratify
formula, proof = (open(path).read() for path in sys.argv[1:])
accepted = dratify.check_proof(dratify.parse_dimacs(formula), proof).ok
print("c a stand-in\\n\\rs " + ("VERIFIED" if accepted else "NOT VERIFIED"))
sys.exit(not accepted)
"""


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """Make an executable of a line of shell."""

    def make(line):
        path = tmp_path_factory.mktemp("bin") / "drat trim"
        path.write_text(f"#!/bin/sh\n{line}\n")
        path.chmod(0o755)
        return str(path)

    return make


@pytest.fixture(scope="session")
def drat_trim(program):
    """It answers as drat-trim does, by dratify."""
    return program(f'exec {shlex.join([sys.executable, "-c", STAND_IN])} "$@"')


@pytest.fixture(scope="session")
def referee(tmp_path_factory, drat_trim):
    """Run a folder's check.sh, with no program on the path but Python."""
    path = tmp_path_factory.mktemp("path")
    (path / "python3").symlink_to(sys._base_executable)

    def run(folder, checker=drat_trim, jobs="1"):
        command = ["/bin/sh", f"{folder}/check.sh", checker, jobs]
        return subprocess.run(command, env={"PATH": str(path)}, capture_output=True, text=True, timeout=100)

    return run


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(depth_first, "PIECE_DECISIONS", 64)
