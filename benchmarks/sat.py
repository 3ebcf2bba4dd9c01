"""The figures of docs/internals/sat.md: python -m benchmarks.sat [PART]...

The parts are screen, speed, settings, portfolio, cardinality and proofs. The proofs are checked if
drat-trim is on the PATH.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import print_table, timed, timed_vdw
from vdw.core.cnf import Formula
from vdw.core.constraints import Constraints
from vdw.core.problem import Problem
from vdw.sat.engines import ENGINES

TARGETS = {"5,5 at 178": Formula(Problem((5, 5)), 178), "3,12 at 135": Formula(Problem((3, 12)), 135)}
SCREENING = {
    "5,5 at 178, 5 cells fixed": Formula(Problem((5, 5)), 178, Constraints.fixing("." * 86 + "10100")),
    "3,10 at 97": Formula(Problem((3, 10)), 97),
}
#: The best of each family in the screening, the fastest first.
FINALISTS = ("ergo", "minisat22", "cadical103")
SPLIT_SETTINGS = (
    "-j 1",
    "--no-prune",
    "--cube-shape progressive",
    "--solver minisat22 --share 20",
    "--solver ergo",
    "--solver ergo --share 12",
)
COUNTED = (("2^7,3,3", 28), ("2^4,3,4", 33), ("2^5,3,4", 36))
PROOFS = (("4,4", 35), ("3,8", 58), ("4,6", 73), ("5,5", 178))

# Only the search is timed, which favors the single solver.
_SINGLE = """
import sys, time
from pysat.formula import CNF
from pysat.solvers import Solver
solver = Solver(name=sys.argv[1], bootstrap_with=CNF(from_file=sys.argv[2]).clauses)
start = time.process_time()
assert solver.solve() is False
print(time.process_time() - start)
"""


def written(formula: Formula, folder: Path) -> Path:
    formula.write(folder / "formula.cnf")
    return folder / "formula.cnf"


def single(solver: str, path: Path, timeout: float) -> float | None:
    try:
        return float(timed([sys.executable, "-c", _SINGLE, solver, path], timeout)[1].stdout)
    except subprocess.TimeoutExpired:
        return None


def parallel(path: Path, flags: str = "") -> tuple[float, dict[str, int]]:
    seconds, result = timed_vdw("sat", path, "-j", 2, *flags.split())
    assert result["status"] == "unsat"
    return seconds, result


def screen(folder: Path) -> None:
    def row(solver: str) -> list[str]:
        times = (single(solver, written(formula, folder), 30) for formula in SCREENING.values())
        return [solver, *("over 30 s" if seconds is None else f"{seconds:.2f} s" for seconds in times)]

    print_table(["Solver", *SCREENING], map(row, ENGINES))


def speed(folder: Path) -> None:
    def row(name: str) -> list[str]:
        path, best, cells = written(TARGETS[name], folder), 600.0, [name]
        for solver in FINALISTS:
            seconds = single(solver, path, best + 1)
            cells.append("slower" if seconds is None else f"{seconds:.1f} s")
            best = min(best, seconds or best)
        ours = statistics.median(parallel(path)[0] for _ in range(3))
        return [*cells, f"{ours:.2f} s", f"{best / ours:.1f}"]

    print_table(["Formula", *FINALISTS, "`vdw sat -j 2`", "Ratio"], map(row, TARGETS))


def compare(formulas: dict[str, Formula], variants: tuple[str, ...], folder: Path) -> None:
    def row(flags: str) -> Iterator[str]:
        yield f"`{flags}`" if flags else "defaults"
        for formula in formulas.values():
            seconds, result = parallel(written(formula, folder), flags)
            yield f"{seconds:.2f} s"
            yield f"{result['decisions'] / 1000:,.0f}k, {result['pruned']:,}, {result['shared']:,}"

    header = [cell for name in formulas for cell in (name, "Decisions, pruned, shared")]
    print_table(["Settings", *header], (list(row(flags)) for flags in variants))


def settings(folder: Path) -> None:
    compare(TARGETS, ("", *SPLIT_SETTINGS), folder)


def portfolio(folder: Path) -> None:
    formulas = {"3,10 at 97": SCREENING["3,10 at 97"], "4,6 at 73": Formula(Problem((4, 6)), 73)}
    compare(formulas, tuple(f"--strategy portfolio --solver ergo --share {n}" for n in (0, 10, 30)), folder)


def cardinality(folder: Path) -> None:
    def cell(formula: Formula, *flags: str) -> str:
        seconds, result = timed_vdw("sat", written(formula, folder), "-j", 1, "--timeout", 10, *flags)
        return f"{seconds:.1f} s" if result["status"] == "unsat" else "over 10 s"

    def row(lengths: str, n: int) -> list[str]:
        plain = Formula(Problem.parse(lengths), n, break_symmetry=True)
        counted = replace(plain, cardinality="cnf+")
        return [f"{lengths} at {n}", cell(plain), cell(counted), cell(counted, "--solver", "minicard")]

    print_table(["Formula", "Clauses only", "Encoded", "Native"], (row(*case) for case in COUNTED))


def proofs(folder: Path) -> None:
    path, checker = folder / "proof.drat", shutil.which("drat-trim")

    def check(formula: Path) -> str:
        if checker is None:
            return "not run"
        seconds, finished = timed([checker, formula, path], 3600)
        return f"{'verified' if 's VERIFIED' in finished.stdout else 'rejected'}, {seconds:.1f} s"

    def row(lengths: str, n: int) -> list[str]:
        formula = Formula(Problem.parse(lengths), n)
        seconds, _ = timed_vdw("solve", "-l", lengths, "-n", n, "--proof", path, "-j", 2)
        cells = [f"{formula.problem} at {n}", f"{seconds:.1f} s", f"{path.stat().st_size / 1e6:.3g} MB"]
        whole = check(written(formula, folder))
        lines = path.read_bytes().splitlines(keepends=True)
        path.write_bytes(b"".join(lines[len(lines) // 2 :]))
        return [*cells, whole, check(folder / "formula.cnf")]

    print_table(["Proof", "Time", "Size", "drat-trim", "First half cut off"], (row(*case) for case in PROOFS))


def main(*names: str) -> None:
    parts = {part.__name__: part for part in (screen, speed, settings, portfolio, cardinality, proofs)}
    with tempfile.TemporaryDirectory() as folder:
        for name in names or parts:
            parts[name](Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
