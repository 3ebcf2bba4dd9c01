"""What the whole W(2,6) proof costs by `vdw estimate`, and the estimator beside ranges really run."""

import tempfile
from pathlib import Path

from benchmarks.timing import print_table, timed_vdw

DAY = 86_400
# Patterns of 29 cells are small enough to finish, and still split many times.
CHECKED_SPANS = ("500000:500016", "1000000:1000016", "1500000:1500016")


def whole_row(patterns: Path, seconds: int) -> list[object]:
    wall, found = timed_vdw("estimate", patterns, "--seconds", seconds)
    days = f"{found['core_seconds'] / DAY:.1f} ({found['low'] / DAY:.1f} to {found['high'] / DAY:.1f})"
    return [f"{wall:.0f} s", found["walks"], f"{found['decisions']:.2e}", days]


def checked_row(patterns: Path, span: str) -> list[object]:
    _, guess = timed_vdw("estimate", patterns, span, "--seconds", 10)
    _, real = timed_vdw("search", patterns, span, "--ledger", patterns.with_name(f"{span}.ledger"))
    interval = f"{guess['core_seconds']:.1f} ({guess['low']:.1f} to {guess['high']:.1f})"
    decisions = (f"{found['decisions']:.2e}" for found in (guess, real))
    return [span, interval, f"{real['core_seconds']:.1f}", *decisions]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        whole, small = Path(folder, "whole.patterns"), Path(folder, "small.patterns")
        timed_vdw("preprocess", "-l", 6, "-o", whole)
        header = ["Sampled for", "Walks", "Decisions", "Core-days (95% interval)"]
        print_table(header, (whole_row(whole, seconds) for seconds in (40, 120)))
        timed_vdw("preprocess", "-l", 6, "--size", 29, "--seed", "00001", "-o", small)
        header = ["Range", "Core-seconds, estimated", "Real", "Decisions, estimated", "Real"]
        print_table(header, (checked_row(small, span) for span in CHECKED_SPANS))


if __name__ == "__main__":
    main()
