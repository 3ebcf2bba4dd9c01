"""Large refutations by whole `vdw solve` commands on one core: python -m benchmarks.leaders --help."""

import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from benchmarks.timing import VDW, print_table

REFUTATIONS = ("4,8@146", "5,6@206", "3,15@218", "3,4,4@89", "3,16@238", "3,3,6@107")


class Run(NamedTuple):
    seconds: float
    megabytes: int
    result: dict[str, Any]


def run(*arguments: object) -> Run:
    command, start = [*VDW, *map(str, arguments), "-j", "1", "--json"], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output, usage = process.stdout.read(), os.wait4(process.pid, 0)[2]
    return Run(time.perf_counter() - start, usage.ru_maxrss // 1024, json.loads(output))


def certified(ledger: Path, share: float) -> Run:
    """The parts are shuffled, so the time of the first ones is scaled up to that of all."""
    cut = run("certify", ledger, "0:0")
    total = cut.result["total"]
    parts = math.ceil(share * total)
    checked = run("certify", ledger, f"0:{parts}")
    if not checked.result["certified" if parts == total else "finished"]:
        raise RuntimeError(f"the check failed: {checked.result['failure']}")
    return checked._replace(seconds=cut.seconds + checked.seconds * total / parts)


def row(refutation: str, ledger: Path, patience: float, share: float) -> list[object]:
    lengths, n = refutation.split("@")
    asked = ("solve", "-l", lengths, "-n", n)
    led = run(*asked, "--ledger", ledger)
    if led.result["status"] != "unsat":
        raise RuntimeError(f"{lengths} at {n} was not refuted")
    leader = ", ".join(map(str, (led.result["leader"] or {"none": "none"}).values()))
    cells = [f"{lengths} at {n}", leader, f"{led.result['decisions']:,}", f"{led.seconds:.2f} s"]
    if patience:
        plain = run(*asked, "--timeout", patience * led.seconds, "--no-leader")
        over = "> " * (plain.result["status"] != "unsat")
        cells += [f"{over}{plain.seconds:.2f} s", f"{over}{plain.seconds / led.seconds:.2f}"]
    checked, about = certified(ledger, share) if share else led, "about " * (share < 1)
    if share:
        cells += [f"{about}{checked.seconds:.1f} s", f"{about}{checked.seconds / led.seconds:.1f}"]
    return [*cells, max(led.megabytes, checked.megabytes)]


@click.command()
@click.argument("refutations", nargs=-1)
@click.option("--patience", default=10.0, help="Stop --no-leader at so many times as long; 0 leaves it out.")
@click.option(
    "--certify", "share", type=click.FloatRange(0, 1), default=1.0, help="The share of parts to check."
)
def main(refutations: Sequence[str], patience: float, share: float) -> None:
    """REFUTATIONS are like 3,15@218."""
    header = ["No good coloring", "Order, size, rim", "Decisions", "Solve"]
    header += ["`--no-leader`", "Ratio"] * bool(patience)
    header += [*["Certify", "Ratio"] * bool(share), "MB"]
    with tempfile.TemporaryDirectory() as folder:
        row("3,12@135", Path(folder, "compiling"), 1000, share)
        rows = (
            row(each, Path(folder, str(number)), patience, share)
            for number, each in enumerate(refutations or REFUTATIONS)
        )
        print_table(header, rows)


if __name__ == "__main__":
    main()
