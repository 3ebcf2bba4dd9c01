"""The figures of `vdw construct` and `vdw verify`. With --save, it rewrites data/recipes too."""

import resource
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.timing import print_table, timed_vdw
from vdw.core.files import data_path

TIMED_SCANS = ("-l 7", "-k 6 -l 11", "-l 6,7,7")
TIMED_CHECKS = ((2, 7, "-o"), (4, 6, "-o"), (4, 7, "-o"), (3, 12, "--recipe"), (5, 12, "--recipe"))


def construct(*flags: object) -> tuple[float, dict[str, Any]]:
    """Core seconds and JSON result of `vdw construct`."""
    before = _children_seconds()
    answer = timed_vdw("construct", *flags)[1]
    return _children_seconds() - before, answer


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def save_recipes() -> None:
    for colors in range(2, 7):
        for length in range(3, 13):
            path = data_path("recipes", f"w{colors}-{length}.json")
            timed_vdw("construct", "-k", colors, "-l", length, "--timeout", 600, "--recipe", path)


def scan_rows() -> Iterator[tuple[object, ...]]:
    for flags in TIMED_SCANS:
        seconds, answer = construct(*flags.split(), "--timeout", 600)
        yield f"`{flags}`", f"{answer['n']:,}", f"{seconds:.1f}"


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
    # Compiles the kernels, so that no figure includes that.
    timed_vdw("construct", "-k", 5, "-l", 5, "-o", folder / "warm")
    print_table(("Problem", "Cells", "Core seconds"), scan_rows())
    print_table(("Problem", "Cells", "File", "Seconds"), check_rows(folder))


def main(save: bool = False) -> None:
    if save:
        save_recipes()
    with TemporaryDirectory() as scratch:
        print_times(Path(scratch))


if __name__ == "__main__":
    main(save="--save" in sys.argv)
