"""Refutations by `vdw solve` beside PySAT's Kissat and any other solver: one thread each, start-up included.

    python -m benchmarks.solvers [LENGTHS@N]... --solver 'NAME=COMMAND {}'

`{}` stands for the DIMACS file. The solver must exit with status 20 or print UNSATISFIABLE.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.timing import VDW, print_table, timed, timed_vdw

INSTANCES = ("4,6@73", "3,11@114", "3,3,4@51")
KISSAT = """
import sys
from pysat.formula import CNF
from pysat.solvers import Solver
sys.exit(10 if Solver(name="kissat404", bootstrap_with=CNF(sys.argv[1]).clauses).solve() else 20)
"""


def peer_seconds(command: Sequence[str], formula: Path, timeout: float) -> float | None:
    try:
        seconds, finished = timed([word.replace("{}", str(formula)) for word in command], timeout)
    except subprocess.TimeoutExpired:
        return None
    if finished.returncode != 20 and "UNSATISFIABLE" not in finished.stdout:
        raise RuntimeError(f"{command[0]} did not refute the formula: {finished.stderr}")
    return seconds


def vdw_seconds(lengths: str, n: int) -> tuple[float, int]:
    seconds, result = timed_vdw("solve", "-l", lengths, "-n", n, "-j", 1)
    if result["status"] != "unsat":
        raise RuntimeError(f"vdw did not refute {lengths} at {n}")
    return seconds, result["decisions"]


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="*", default=INSTANCES, metavar="LENGTHS@N")
    parser.add_argument("--solver", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each peer on each instance")
    parser.add_argument("--no-kissat", action="store_true", help="leave Kissat out")
    options = parser.parse_args(arguments)
    peers = {} if options.no_kissat else {"Kissat": [sys.executable, "-c", KISSAT, "{}"]}
    instances = [(lengths, int(n)) for lengths, n in (each.split("@") for each in options.instances)]
    for solver in options.solver:
        name, _, command = solver.partition("=")
        peers[name] = shlex.split(command or name) + ([] if "{}" in solver else ["{}"])

    vdw_seconds("3,12", 135)  # compiles the kernels

    def row(lengths: str, n: int, formula: Path) -> list[str]:
        subprocess.run(
            [*VDW, "cnf", "-l", lengths, "-n", str(n), "-o", formula], check=True, capture_output=True
        )
        ours, decisions = vdw_seconds(lengths, n)
        cells = [f"{lengths} at {n}", f"{ours:.2f} s", f"{decisions:,}"]
        for command in peers.values():
            theirs = peer_seconds(command, formula, options.timeout)
            over, seconds = ("> ", options.timeout) if theirs is None else ("", theirs)
            cells += [f"{over}{seconds:.2f} s", f"{over}{seconds / ours:.1f}"]
        return cells

    with tempfile.TemporaryDirectory() as folder:
        header = [
            "No good coloring",
            "vdw",
            "Its decisions",
            *(cell for name in peers for cell in (name, "Ratio")),
        ]
        print_table(header, (row(*instance, Path(folder, "formula.cnf")) for instance in instances))


if __name__ == "__main__":
    main(sys.argv[1:])
