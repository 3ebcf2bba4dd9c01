"""`vdw number`: some hard numbers, or its agreement with the tables."""

import argparse
import sys
from collections.abc import Sequence

from benchmarks.timing import print_table, timed_vdw
from vdw import Problem
from vdw.tables.known import pair_records, records

HARD = ("3,13", "4,7", "3,3,5", "3,3,3,3", "3,14", "4,8")
HARD_SECONDS = 600
ROW_SECONDS = 10
PAIR_SECONDS = 60


def hard_row(lengths: str) -> list[object]:
    seconds, found = timed_vdw("number", "-l", lengths, "--timeout", HARD_SECONDS)
    value = found["value"] or f"> {found['n']}"
    return [Problem.parse(lengths), value, f"{seconds:.1f} s", f"{found['decisions']:,}"]


def check_rows(rows: Sequence[tuple[Problem, object]], key: str, limit: int, *options: object) -> None:
    """A row that is no easier in any color than one that ran out of time is not tried."""
    slow: list[tuple[int, ...]] = []
    agreeing = 0
    for problem, published in rows:
        lengths = problem.lengths
        if any(len(lengths) == len(hard) and all(map(int.__ge__, lengths, hard)) for hard in slow):
            continue
        seconds, found = timed_vdw("number", "-l", problem.short_lengths, "--timeout", limit, *options)
        beyond = max(published) if isinstance(published, list) else published
        if found[key] not in (None, published) or found["n"] >= beyond:
            print(f"{problem}: the table has {published}, but vdw gives {found}", flush=True)
        elif found[key] is None or seconds > limit:
            slow.append(lengths)
        else:
            agreeing += 1
    print(f"{agreeing} of the {len(rows)} exact rows take under {limit} s and agree; too slow: {slow}")


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", action="store_true", help="check the table instead")
    parser.add_argument("--pairs", action="store_true", help="check the palindromic pairs instead")
    chosen = parser.parse_args(arguments)
    timed_vdw("number", "-l", 4)  # compiles the kernels
    if chosen.table:
        exact = sorted(
            (record for record in records() if record.kind == "exact"), key=lambda record: record.value
        )
        check_rows([(record.problem, record.value) for record in exact], "value", ROW_SECONDS)
    elif chosen.pairs:
        pairs = sorted(
            (record for record in pair_records() if record.kind == "exact"), key=lambda record: record.pair
        )
        check_rows(
            [(record.problem, list(record.pair)) for record in pairs],
            "pair",
            PAIR_SECONDS,
            "--palindrome",
            "-j",
            1,
        )
    else:
        print_table(["Problem", "Value", "Wall time", "Decisions"], map(hard_row, HARD))


if __name__ == "__main__":
    main(sys.argv[1:])
