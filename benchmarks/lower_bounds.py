"""The figures of docs/lower-bounds.md and docs/cnf.md. `--ten-minutes` runs three open problems instead."""

import os
import resource
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.timing import VDW, print_table, timed, timed_vdw
from vdw.known import lookup
from vdw.problem import Problem

SEARCHES = (
    "-l 6",
    "-l 6 --tunnel mirror",
    "-l 6 --tunnel patterns",
    "-l 6 --tunnel spread",
    "-l 4",
    "-l 5",
    "-k 3 -l 4",
    "-k 4 -l 3",
)
OPEN_PROBLEMS = ("-l 7", "-k 5 -l 3", "-l 3,20")
FORMULAS = ("-l 6 -n 1132", "-l 7 -n 3704")


def search_row(arguments: str, cache: str | None = None) -> list[object]:
    """Call this in a new process, whose only child then gives the peak memory."""
    if cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
    seconds, result = timed_vdw("lowerbound", *arguments.split())
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    label = f"`{arguments}`" + (", first run" if cache else "")
    return [label, result["n"], f"{result['decisions']:,}", f"{seconds:.1f}", round(peak / 2**20)]


def search_rows() -> Iterator[list[object]]:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool, tempfile.TemporaryDirectory() as empty:
        yield pool.submit(search_row, "-l 6", empty).result()
        yield from pool.map(search_row, SEARCHES)


def open_problem_rows() -> Iterator[list[object]]:
    for arguments in OPEN_PROBLEMS:
        seconds, result = timed_vdw("lowerbound", *arguments.split(), "--timeout", 600)
        record = lookup(Problem(result["lengths"]))
        first = next((attempt for attempt in result["attempts"] if attempt["best"] == result["n"]), None)
        tunnel = first["tunnel"] if first else "scouting"
        yield [f"`{arguments}`", result["n"], record.longest if record else "none", f"{seconds:.0f}", tunnel]


def formula_rows() -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        for arguments in FORMULAS:
            seconds, finished = timed([*VDW, "cnf", *arguments.split(), "-o", path], timeout=120)
            finished.check_returncode()
            yield [f"`{arguments}`", f"{path.stat().st_size / 1e6:.1f}", f"{seconds:.2f}"]


def main(ten_minutes: bool = False) -> None:
    timed_vdw("lowerbound", "-l", 4)  # Fills the kernel cache.
    if ten_minutes:
        print_table(["`vdw lowerbound`", "Cells", "Record", "Seconds", "Reached by"], open_problem_rows())
    else:
        print_table(["`vdw lowerbound`", "Cells", "Decisions", "Seconds", "Peak MB"], search_rows())
        print_table(["`vdw cnf`", "MB", "Seconds"], formula_rows())


if __name__ == "__main__":
    main("--ten-minutes" in sys.argv[1:])
