"""This checkout beside an earlier release, in one run, on one thread each.

    python -m benchmarks.release FOLDER [PART]...

FOLDER holds the other's sources, as from `git archive COMMIT | tar -x -C FOLDER`. The parts are start-up,
colors and w26.
"""

import json
import os
import pickle
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.timing import print_table
from vdw import Problem, make_patterns
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.node import Node
from vdw.solver.symmetry import Symmetry

HERE = Path(__file__).parent.parent
SMALL, SMALL_RUNS = ("3,8", "3,10"), 7
LIBRARIES = "import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; import click, numpy, llvmlite.binding"
COLORS = (("3,3,5", 80), ("3,3,3,3", 76), ("2^4,4,5", 84), ("2^9,3,4", 48))
PATTERNS, JOBS, JOB_DECISIONS = 300, 24, 1e7
# It uses only what every release has.
RUN_JOB = """
import pickle, sys, time
from vdw import Problem
from vdw.core.control import Stop
from vdw.solver.depth_first import explore
from vdw.solver.instance import Instance
explore(Instance(Problem((3, 3)), 9), "." * 9, 1, Stop())
window, avoid, rim, state = pickle.load(sys.stdin.buffer)
start = time.thread_time()
found = explore(Instance(Problem((6, 6)), window, avoid, avoid_rim=rim), state, 1e9, Stop(), symmetry=False)
print(time.thread_time() - start, found.decisions, found.count)
"""


def python_in(folder: Path, *arguments: object, given: bytes = b"") -> tuple[float, bytes]:
    """Wall seconds and output. The folder is first on the path, since it is the working one."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    start = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, *map(str, arguments)],
        input=given,
        cwd=folder,
        env=environment,
        stderr=subprocess.DEVNULL,
    )
    return time.perf_counter() - start, output


def start_up_rows(folders: Sequence[Path]) -> Iterator[list[object]]:
    commands = {f"`number -l {lengths}`": ("-m", "vdw", "number", "-l", lengths) for lengths in SMALL}
    commands["Python with click, NumPy and llvmlite alone"] = ("-c", LIBRARIES)
    for name, command in commands.items():
        runs = [[python_in(folder, *command)[0] for folder in folders] for _ in range(1 + SMALL_RUNS)]
        old, new = map(statistics.median, zip(*runs[1:], strict=True))
        yield [name, f"{old:.2f} s", f"{new:.2f} s", f"{old / new:.1f}"]


def color_rows(folders: Sequence[Path]) -> Iterator[list[object]]:
    ratios = []
    for lengths, n in COLORS:
        # Release 0.1 reads no powers.
        command = (
            "solve",
            "-l",
            ",".join(map(str, Problem.parse(lengths).lengths)),
            "-n",
            n,
            "-j",
            1,
            "--json",
        )
        (old, before), (new, after) = (python_in(folder, "-m", "vdw", *command) for folder in folders)
        answers = [json.loads(output) for output in (before, after)]
        if any(answer["status"] != "unsat" for answer in answers):
            raise RuntimeError(f"{lengths} at {n} was not refuted")
        ratios.append(old / new)
        decisions = (f"{answer['decisions']:,}" for answer in answers)
        yield [f"{lengths} at {n}", f"{old:.1f} s", f"{new:.1f} s", f"{old / new:.1f}", *decisions]
    yield ["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.1f}", "", ""]


def w26_jobs() -> Iterator[tuple[int, tuple[str, ...], int, str]]:
    """Subtrees of the default file, each drawn by its size."""
    patterns, chance = make_patterns(Problem((6, 6))), random.Random(0)
    roots = chance.sample(range(len(patterns)), PATTERNS)
    sizes = [estimate_decisions(patterns.cover.instance(root), patterns.state(root)) for root in roots]
    for size, root in chance.choices(list(zip(sizes, roots, strict=True)), sizes, k=JOBS):
        instance, state = patterns.cover.instance(root), patterns.state(root)
        while size > JOB_DECISIONS:
            children = [cells for cells, _ in Node.at(instance, state).children(Symmetry())]
            shares = [estimate_decisions(instance, cells) for cells in children]
            size, state = chance.choices(list(zip(shares, children, strict=True)), shares)[0]
        yield instance.n, instance.avoid, instance.avoid_rim, state


def w26_rows(folders: Sequence[Path]) -> Iterator[list[object]]:
    runs = [
        [
            list(map(float, python_in(each, "-c", RUN_JOB, given=pickle.dumps(job))[1].split()))
            for each in folders
        ]
        for job in w26_jobs()
    ]
    if any(old[2] != new[2] for old, new in runs):
        raise RuntimeError("the two count different windows")
    old, new, *decisions = (sum(run[side][figure] for run in runs) for figure in (0, 1) for side in (0, 1))
    cells = [f"{old:.1f} s", f"{new:.1f} s", f"{old / new:.2f}", *(f"{each:,.0f}" for each in decisions)]
    yield [f"{JOBS} jobs of W(2,6)", *cells]


def main(other: str, *parts: str) -> None:
    folders, header = (Path(other), HERE), ["Run", "Before", "Now", "Ratio", "Decisions before", "Now"]
    for folder in folders:
        python_in(folder, "-m", "vdw", "number", "-l", 4)  # compiles the kernels
    for name, rows, columns in (
        ("start-up", start_up_rows, 4),
        ("colors", color_rows, 6),
        ("w26", w26_rows, 6),
    ):
        if name in (parts or [name]):
            print_table(header[:columns], rows(folders))


if __name__ == "__main__":
    if not sys.argv[1:] or not Path(sys.argv[1], "vdw").is_dir():
        sys.exit(__doc__)
    main(*sys.argv[1:])
