"""Times the tunnels and `vdw cnf`. With `--ties`, how soon `lowerbound` ties the table."""

import argparse
import os
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.timing import VDW, print_table, timed, timed_vdw
from vdw import Control, Problem, Stop, lowerbound
from vdw.tables.known import lookup

SEARCHES = (
    "-l 6 --method tunnels",
    "-l 6 --tunnel mirror",
    "-l 6 --tunnel patterns",
    "-l 6 --tunnel spread",
    "-l 4 --method tunnels",
    "-l 5 --method tunnels",
    "-k 3 -l 4 --method tunnels",
    "-k 4 -l 3 --method tunnels",
)
CONJECTURED = tuple(f"3,{length}" for length in range(20, 29))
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
        yield pool.submit(search_row, "-l 6 --method tunnels", empty).result()
        yield from pool.map(search_row, SEARCHES)


def tie_rows(settings: argparse.Namespace) -> Iterator[list[object]]:
    """The search is not told the published figure. It is stopped from outside when it gets there."""
    for lengths in settings.ties or CONJECTURED:
        problem, stop, start = Problem.parse(lengths), Stop(settings.seconds), time.monotonic()
        published = lookup(problem).longest

        def on_best(coloring: str, stop: Stop = stop, published: int = published) -> None:
            if len(coloring) >= published:
                stop.request()

        control = Control(settings.jobs, stop)
        found = lowerbound(
            problem, seconds=settings.seconds, seed=settings.seed, control=control, on_best=on_best
        )
        yield [lengths, found.n, published, f"{time.monotonic() - start:.0f}", found.how]


def formula_rows() -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        for arguments in FORMULAS:
            seconds, finished = timed([*VDW, "cnf", *arguments.split(), "-o", path], timeout=120)
            finished.check_returncode()
            yield [f"`{arguments}`", f"{path.stat().st_size / 1e6:.1f}", f"{seconds:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ties", nargs="*", metavar="LENGTHS", help="how soon it ties the table")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    settings = parser.parse_args()
    timed_vdw("lowerbound", "-l", "3,20", "--seconds", 1)  # Fills the kernel cache.
    if settings.ties is not None:
        print_table(["Lengths", "Cells", "Published", "Seconds", "How"], tie_rows(settings))
    else:
        print_table(["`vdw lowerbound`", "Cells", "Decisions", "Seconds", "Peak MB"], search_rows())
        print_table(["`vdw cnf`", "MB", "Seconds"], formula_rows())


if __name__ == "__main__":
    main()
