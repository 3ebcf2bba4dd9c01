"""Local search beside other programs: the median seconds to a good coloring of a given length."""

import argparse
import math
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.timing import print_table
from vdw import Control, Formula, Problem, Stop, lowerbound

GOALS = {"3,16": 237, "3,17": 278, "3,18": 311, "4,8": 145, "5,6": 205, "3,3,6": 106, "3,4,7": 270}
PERIODIC_GOALS = {"6,6": 1131, "3,3,3,3,3": 170}
"""These are for the cyclic tunnel."""

Solver = Callable[[str, int, int, float], float]
"""From lengths, cells, a seed and a limit to the seconds taken, or infinity."""


def ours(lengths: str, n: int, seed: int, limit: float) -> float:
    stop, start, reached = Stop(limit), time.perf_counter(), [math.inf]

    def on_best(coloring: str) -> None:
        if len(coloring) >= n:
            reached.append(time.perf_counter() - start)
            stop.request()

    control = Control(1, stop)
    lowerbound(
        Problem.parse(lengths),
        methods=["cyclic" if lengths in PERIODIC_GOALS else "local"],
        effort=math.inf,
        seed=seed,
        control=control,
        on_best=on_best,
    )
    return min(reached)


def sat_solver(template: str) -> Solver:
    def solve(lengths: str, n: int, seed: int, limit: float) -> float:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "formula.cnf")
            Formula(Problem.parse(lengths), n).write(path)
            start = time.perf_counter()
            try:
                command = shlex.split(template.format(cnf=path, seed=seed))
                output = subprocess.run(command, capture_output=True, text=True, timeout=limit).stdout
            except subprocess.TimeoutExpired:
                return math.inf
            return time.perf_counter() - start if "s SATISFIABLE" in output else math.inf

    return solve


def medians(solver: Solver, settings: argparse.Namespace) -> Iterator[list[object]]:
    shown, goals = [], GOALS | PERIODIC_GOALS
    for lengths in settings.only or GOALS:
        times: list[float] = []
        with ThreadPoolExecutor(settings.jobs) as pool:

            def attempt(seed: int, lengths: str = lengths, times: list[float] = times) -> None:
                # Once most runs are cut off, so is the median.
                if 2 * times.count(math.inf) <= settings.seeds:
                    times.append(solver(lengths, goals[lengths], seed, settings.limit))

            list(pool.map(attempt, range(1, settings.seeds + 1)))
        middle = median(times + [math.inf] * (settings.seeds - len(times)))
        shown.append(min(middle, settings.limit))
        runs = " ".join(f"{each:.2f}" for each in sorted(times))
        yield [f"{lengths} at {goals[lengths]}", f"{'> ' * (middle == math.inf)}{shown[-1]:.2f}", runs]
    yield ["geometric mean, with the limit for >", f"{geometric_mean(shown):.2f}", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sat", metavar="COMMAND", help="time this instead, as in 'tassat {cnf} {seed}'")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on one thread")
    parser.add_argument("--only", nargs="+", choices=GOALS | PERIODIC_GOALS)
    settings = parser.parse_args()
    solver = sat_solver(settings.sat) if settings.sat else ours
    if solver is ours:
        lowerbound(Problem((3, 20)), methods=["local", "cyclic"], seconds=1)  # Loads the kernels.
    print_table(["Coloring", "Median seconds", "Runs"], medians(solver, settings))


if __name__ == "__main__":
    main()
