"""The exhaustive kernel on W(2,6): known window counts on one thread, and one long pattern on two.

    python -m benchmarks.kernel --baseline 'COMMAND 240 {}'

The baseline, if given, is run once for each pattern, which takes the place of `{}`.
"""

import argparse
import shlex
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.timing import print_table, timed, timed_vdw
from vdw import Control, Problem, solve

WINDOW = 240
PROBLEM = Problem((6, 6))
LONG_PATTERN = "11000100011000011101101110"


def known_counts() -> dict[str, int]:
    lines = Path(__file__).with_name("w26-windows.txt").read_text().splitlines()[1:]
    return {pattern: int(count) for pattern, count in map(str.split, lines)}


def in_process(counts: dict[str, int], jobs: int) -> tuple[float, int]:
    start = time.perf_counter()
    results = {each: solve(PROBLEM, WINDOW, Control(jobs), pattern=each, count=True) for each in counts}
    seconds = time.perf_counter() - start
    if {pattern: result.count for pattern, result in results.items()} != counts:
        raise RuntimeError("a count is wrong")
    return seconds, sum(result.decisions for result in results.values())


def as_command(patterns: Sequence[str], jobs: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        text, ledger = Path(folder, "patterns.txt"), Path(folder, "ledger.db")
        text.write_text("\n".join(patterns))
        seconds, result = timed_vdw(
            "search", text, "-l", 6, "--window", WINDOW, "--ledger", ledger, "-j", jobs
        )
    return seconds, result["decisions"]


def rows(baseline: str | None) -> Iterator[tuple[str, str, str, str]]:
    counts = known_counts()
    in_process(counts, 1)  # compiles the kernels
    as_command(list(counts)[-1:], 1)
    reference = None
    if baseline:
        reference = sum(timed(shlex.split(baseline.replace("{}", pattern)), 600)[0] for pattern in counts)
        yield f"{len(counts)} patterns, baseline", f"{reference:.2f} s", "", "1"
    runs = {"`vdw.solve`": in_process(counts, 1), "`vdw search -j 1`": as_command(list(counts), 1)}
    for name, (seconds, decisions) in runs.items():
        ratio = f"{reference / seconds:.1f}" if reference else ""
        yield f"{len(counts)} patterns, {name}", f"{seconds:.2f} s", f"{decisions:,}", ratio
    alone = None
    for jobs in (1, 2):
        seconds, decisions = as_command([LONG_PATTERN], jobs)
        alone = alone or seconds
        name = f"one pattern of {len(LONG_PATTERN)} cells, `vdw search -j {jobs}`"
        yield name, f"{seconds:.2f} s", f"{decisions:,}", f"{alone / seconds:.2f}"


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--baseline", metavar="COMMAND")
    print_table(["Run", "Wall time", "Decisions", "Speed-up"], rows(parser.parse_args(arguments).baseline))


if __name__ == "__main__":
    main(sys.argv[1:])
