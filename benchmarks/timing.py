"""Timing whole commands, start-up included, and printing tables."""

import json
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any

VDW = (sys.executable, "-m", "vdw")


def timed(command: Sequence[object], timeout: float) -> tuple[float, subprocess.CompletedProcess[str]]:
    """Wall seconds and output of a command. Raises subprocess.TimeoutExpired."""
    start = time.perf_counter()
    finished = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=timeout)
    return time.perf_counter() - start, finished


def timed_vdw(*arguments: object, timeout: float = 900) -> tuple[float, dict[str, Any]]:
    """Wall seconds and JSON result of a vdw command."""
    seconds, finished = timed([*VDW, *arguments, "--json"], timeout)
    if not finished.stdout:
        raise RuntimeError(finished.stderr)
    return seconds, json.loads(finished.stdout)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, printed row by row as the rows are measured."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
