"""The figures of docs/internals/patterns.md. Name parts to run only those: small, growth, splits, extreme."""

import resource
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import print_table, timed_vdw
from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.preprocess.build import preprocess
from vdw.preprocess.pattern_set import PatternSet

W26 = Problem((6, 6))
REPEATS = 3
SAMPLING_SECONDS = 120


def small(folder: Path) -> None:
    def row(options: str) -> tuple[object, ...]:
        totals = []
        for _ in range(1 + REPEATS):
            (folder / "ledger").unlink(missing_ok=True)
            making, made = timed_vdw("preprocess", *options.split(), "-o", folder / "patterns")
            searching, found = timed_vdw("search", folder / "patterns", "--ledger", folder / "ledger")
            totals.append(making + searching)
        seconds = statistics.median(totals[1:])
        return f"`{options}`", f"{made['count']:,}", made["covers_from"], found["value"], f"{seconds:.1f}"

    options = ("-l 4", "-k 3 -l 3", "-l 5", "-l 5 --size 16", "-l 5 --size 20")
    print_table(("Options", "Patterns", "N0", "Value", "Seconds, preprocess and search"), map(row, options))


def growth(folder: Path) -> None:
    options = "-l 6 --size 29 --seed 00001"
    seconds, made = timed_vdw("preprocess", *options.split(), "-o", folder / "patterns")
    # The largest child so far, which is this one. Linux counts kilobytes, macOS bytes.
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    size = (folder / "patterns").stat().st_size
    row = f"`{options}`", f"{made['count']:,}", f"{seconds:.1f}", f"{peak / 1e6:.0f}", f"{size / 1e6:.1f}"
    print_table(("Options", "Patterns", "Seconds", "Peak memory, MB", "File, MB"), [row])


def splits(folder: Path) -> None:
    from vdw.pattern_search.estimate import estimate

    def rows() -> Iterator[tuple[object, ...]]:
        for options, patterns in (
            ("`--size 29 --seed 00001`, without its lemma", preprocess(W26, size=29, seed="00001")),
            ("none", preprocess(W26)),
        ):
            assert patterns
            cost = estimate(patterns, control=Control(jobs=1), seconds=SAMPLING_SECONDS)
            assert cost.high and cost.core_seconds
            spread = f"×/÷ {cost.high / cost.core_seconds:.1f}"
            yield options, len(patterns.cover.cases), f"{len(patterns):,}", f"{cost.decisions:.1e}", spread

    print_table(
        ("Options with `-l 6`", "Cases", "Patterns", "Decisions, sampled", "95% interval of the cost"), rows()
    )


def extreme(folder: Path) -> None:
    from vdw.pattern_search.search_patterns import search

    patterns = preprocess(W26, size=29)
    assert patterns
    root = next(root for root in range(len(patterns)) if lies_in_witness(patterns, root))
    found = search(patterns, span=range(root, root + 1))
    row = root, f"{found.count:,}", found.longest, f"{found.decisions:.1e}", f"{found.core_seconds:.0f}"
    print_table(
        ("Pattern of `-l 6 --size 29`", "Good windows", "Longest", "Decisions", "Core seconds"), [row]
    )


def lies_in_witness(patterns: PatternSet, root: int) -> bool:
    case, coloring = patterns.cover.case_of(root), patterns.cover.witness
    start = coloring.find(patterns[root], case.window) - (case.window - case.size) // 2
    return start >= 0 and case.admits(coloring[start : start + case.window])


def main(*names: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for part in (growth, small, splits, extreme):
            if not names or part.__name__ in names:
                part(Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
