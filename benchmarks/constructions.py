"""The figures of `vdw construct` and `vdw verify`. With --save, it rewrites data/recipes too."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import print_table, timed_vdw
from vdw.core.files import data_path

TIMED_SCANS = ((2, 7), (2, 10), (3, 6), (4, 6), (3, 10), (3, 12), (2, 18), (2, 40), (5, 3), (5, 5), (6, 5))
TIMED_CHECKS = ((2, 7, "-o"), (4, 6, "-o"), (4, 7, "-o"), (3, 12, "--recipe"), (5, 12, "--recipe"))


def save_recipes() -> None:
    for colors in range(2, 7):
        for length in range(3, 13):
            path = data_path("recipes", f"w{colors}-{length}.json")
            timed_vdw("construct", "-k", colors, "-l", length, "--timeout", 600, "--recipe", path)


def scan_rows() -> Iterator[tuple[object, ...]]:
    for colors, length in TIMED_SCANS:
        seconds, answer = timed_vdw("construct", "-k", colors, "-l", length)
        scan = "complete" if answer["complete"] else "cut short"
        yield f"`-k {colors} -l {length}`", f"{answer['n']:,}", scan, f"{seconds:.1f}"


def check_rows(folder: Path) -> Iterator[tuple[object, ...]]:
    for colors, length, flag in TIMED_CHECKS:
        path = data_path("recipes", f"w{colors}-{length}.json")
        if flag == "-o":
            path = folder / "checked"
            timed_vdw("construct", "-k", colors, "-l", length, flag, path)
        seconds, answer = timed_vdw("verify", path)
        if not answer["good"]:
            raise RuntimeError(answer)
        yield f"W({colors},{length})", f"{answer['n']:,}", answer["read_as"], f"{seconds:.2f}"


def print_times(folder: Path) -> None:
    # Compiles both kernels, so that no figure includes that.
    timed_vdw("construct", "-l", 9, "-o", folder / "warm")
    print_table(("Problem", "Cells", "Scan", "Seconds"), scan_rows())
    print_table(("Problem", "Cells", "File", "Seconds"), check_rows(folder))


def main(save: bool = False) -> None:
    if save:
        save_recipes()
    with TemporaryDirectory() as scratch:
        print_times(Path(scratch))


if __name__ == "__main__":
    main(save="--save" in sys.argv)
