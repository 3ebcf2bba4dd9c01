"""`vdw number` on all cores: some hard numbers, and with --table every exact row of the known table."""

import argparse
import sys
from collections.abc import Sequence

from benchmarks.timing import print_table, timed_vdw
from vdw import Problem
from vdw.known import records

HARD = ("3,13", "4,7", "3,3,5", "3,3,3,3", "3,14", "4,8")
HARD_SECONDS = 600
ROW_SECONDS = 10


def hard_row(lengths: str) -> list[object]:
    seconds, found = timed_vdw("number", "-l", lengths, "--timeout", HARD_SECONDS)
    value = found["value"] or f"> {found['n']}"
    return [Problem.parse(lengths), value, f"{seconds:.1f} s", f"{found['decisions']:,}"]


def check_table() -> None:
    """A row that is no easier in any color than one that ran out of time is not tried."""
    exact = sorted(
        (record for record in records() if record.kind == "exact"), key=lambda record: record.value
    )
    slow: list[tuple[int, ...]] = []
    agreeing = 0
    for record in exact:
        lengths = record.problem.lengths
        if any(len(lengths) == len(hard) and all(map(int.__ge__, lengths, hard)) for hard in slow):
            continue
        seconds, found = timed_vdw("number", "-l", ",".join(map(str, lengths)), "--timeout", ROW_SECONDS)
        if found["value"] not in (None, record.value) or found["n"] >= record.value:
            print(f"{record.problem}: the table has {record.value}, but vdw gives {found}", flush=True)
        elif found["value"] is None or seconds > ROW_SECONDS:
            slow.append(lengths)
        else:
            agreeing += 1
    print(f"{agreeing} of the {len(exact)} exact rows take under {ROW_SECONDS} s and agree")


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", action="store_true", help="check the table instead")
    timed_vdw("number", "-l", 4)  # compiles the kernels
    if parser.parse_args(arguments).table:
        check_table()
    else:
        print_table(["Problem", "Value", "Wall time", "Decisions"], map(hard_row, HARD))


if __name__ == "__main__":
    main(sys.argv[1:])
