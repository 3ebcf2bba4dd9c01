"""The examples as users run them: as scripts, so that their classes live in __main__."""

import itertools
import os
import runpy
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from dask_processes import DaskProcesses, wait_until
from hypothesis import given
from hypothesis import strategies as st

from vdw import Control, InputError, backtrack, status

ROOT = Path(__file__).parents[3]
SCHUR, SUBSET_SUM = (ROOT / "examples" / name for name in ("schur.py", "subset_sum.py"))
ONE = Control(jobs=1)


def start(*arguments):
    command, environment = [sys.executable, *map(str, arguments)], os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def output(*arguments):
    with start(*arguments) as process:
        out, err = process.communicate(timeout=300)
    assert (process.returncode, err) == (0, "")
    return out


@pytest.mark.parametrize("path", [SCHUR, SUBSET_SUM], ids=lambda path: path.name)
def test_an_example_is_short(path):
    assert len(path.read_text().splitlines()) < 60


@given(st.lists(st.integers(1, 40), min_size=1, max_size=9), st.integers(0, 120))
def test_the_smallest_subset_is_that_of_brute_force(numbers, total):
    sizes = (k for k in range(len(numbers) + 1) if total in map(sum, itertools.combinations(numbers, k)))
    best = backtrack(runpy.run_path(SUBSET_SUM)["SubsetSum"](numbers, total), "minimize", ONE)
    assert best.decided and best.cost == next(sizes, None)


def test_the_scripts_print_known_values():
    assert output(SUBSET_SUM, 100, 61, 47, 38, 29, 24, 15, 9, 2) in {
        "100 = 61 + 24 + 15\n",
        "100 = 47 + 38 + 15\n",
        "100 = 47 + 29 + 24\n",
    }
    assert output(SCHUR, 3).startswith("S(3) = 13: [[1, 4, ")


def test_schur_numbers_and_their_partitions():
    example = runpy.run_path(SCHUR)
    for sets, value in ((1, 1), (2, 4), (3, 13)):
        n, partition = example["schur_number"](sets)
        assert n == value and sorted(itertools.chain(*partition)) == list(range(1, n + 1))
        assert not any(x + y in part for part in partition for x in part for y in part)
    assert backtrack(example["Schur"](3, 13), "count", ONE).count == 3


def partitions(sets, n, colors=()):
    """Those of 1..n into at most that many sum-free sets, by plain recursion."""
    z = len(colors) + 1
    if z > n:
        return 1
    barred = {colors[x - 1] for x in range(1, z // 2 + 1) if colors[x - 1] == colors[z - x - 1]}
    allowed = set(range(min(sets, max(colors, default=-1) + 2))) - barred
    return sum(partitions(sets, n, (*colors, color)) for color in allowed)


def test_counts_are_those_of_plain_recursion():
    schur = runpy.run_path(SCHUR)["Schur"]
    for sets, n in itertools.product((2, 3, 4), (4, 9, 12)):
        assert backtrack(schur(sets, n), "count", ONE).count == partitions(sets, n)


# On two cores whatever the machine has, so that the signal comes long before the end.
SAVING_OFTEN = """
import os, runpy, signal, sys
from vdw.campaign import tuning
tuning.SAVE_SECONDS, os.sched_getaffinity = 0.05, lambda _: {0, 1}
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def nodes_in(ledger):
    with suppress(InputError):
        return status(ledger).nodes
    return 0


def test_a_count_survives_a_kill_and_ctrl_c_and_ends_on_two_dask_workers(tmp_path):
    ledger = tmp_path / "schur.ledger"
    command, done = (SCHUR, 4, "--count", 17, "--ledger", ledger), 0
    for ending in (signal.SIGKILL, signal.SIGINT):
        with start("-c", SAVING_OFTEN, *command) as process:
            wait_until(lambda: nodes_in(ledger) > done)  # noqa: B023
            process.send_signal(ending)
            # The pipes close only when the child processes are gone too.
            _, err = process.communicate(timeout=20)
        assert process.returncode == -ending and err.count("Traceback") == (ending == signal.SIGINT), err
        assert not status(ledger).decided
        done = nodes_in(ledger)
    with DaskProcesses(tmp_path) as dask:
        dask.worker(), dask.worker()
        wait_until(lambda: (tmp_path / "dask-0.log").read_text().count("Register worker") == 2)
        assert output(*command, "--scheduler", dask.address) == "920149\n"  # partitions(4, 17)
        failing = (
            "import vdw, sys\nclass T:\n root = lambda s: 0\n children = is_solution = lambda s, n: 1 / n\n"
        )
        with start("-c", f"{failing}vdw.backtrack(T(), scheduler=sys.argv[1])", dask.address) as process:
            err = process.communicate(timeout=60)[1]
        assert "line 4, in <lambda>" in err and err.endswith("\nZeroDivisionError: division by zero\n")
