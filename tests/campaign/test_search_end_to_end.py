"""`vdw search` as real processes that are killed, interrupted, starved of disk, and run on Dask."""

import json
import random
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest
from dask_processes import DaskProcesses, wait_until

from vdw.campaign.ledger.reading import read_ledger
from vdw.core.errors import InputError

VDW = (sys.executable, "-m", "vdw")
# W(2,5) is over in a blink. This one saves at every step, and pauses between jobs so that it can be hit.
SLOWED = """
import time
from vdw.campaign import tuning
from vdw.cli import main
from vdw.pattern_search.pattern_task import SearchTask
tuning.SAVE_SECONDS, tuning.MAX_BATCH = 0, 1
SearchTask.settles = lambda *_: time.sleep(0.03)
main()
"""


def command(*arguments, **options):
    return subprocess.run(
        [*VDW, *map(str, arguments)], capture_output=True, text=True, timeout=600, **options
    )


def totals(finished):
    assert finished.returncode == 0, finished.stderr
    result = json.loads(finished.stdout)
    return {
        key: result[key] for key in ("total", "done", "count", "decisions", "longest", "coloring", "value")
    }


def done(ledger):
    with suppress(InputError), read_ledger(ledger) as reader:
        return reader.status().totals.done
    return 0


@contextmanager
def slowed(*arguments):
    line = [sys.executable, "-c", SLOWED, *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for_progress(process, ledger):
    before = done(ledger)
    wait_until(lambda: done(ledger) > before or process.poll() is not None, 300)
    assert process.poll() is None, process.communicate()


@pytest.fixture(scope="module")
def w25(tmp_path_factory):
    patterns = tmp_path_factory.mktemp("w25") / "w25.patterns"
    assert command("preprocess", "-l", 5, "--size", 16, "--seed", "00001", "-o", patterns).returncode == 0
    unbroken = totals(command("search", patterns, "--json"))
    assert unbroken["value"] == 178
    return patterns, unbroken


def test_a_search_survives_kills_ctrl_c_a_second_writer_and_a_full_disk(w25, tmp_path):
    (patterns, unbroken), ledger, chance = w25, tmp_path / "w25.ledger", random.Random(3)
    search = ("search", patterns, "--ledger", ledger, "--json")
    for _ in range(3):
        with slowed(*search) as process:
            wait_for_progress(process, ledger)
            time.sleep(chance.uniform(0, 0.2))

    with slowed(*search) as process:
        wait_for_progress(process, ledger)
        process.send_signal(signal.SIGSTOP)
        second = command(*search)
        process.send_signal(signal.SIGCONT)
        assert second.returncode == 2 and "another vdw is writing" in second.stderr
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate(timeout=60)[0])["value"] is None
        assert process.returncode == 130

    full = command(*search, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000)))
    assert full.returncode == 2 and full.stderr.count("\n") == 1 and "disk is full" in full.stderr
    assert 0 < done(ledger) < unbroken["total"]
    assert totals(command(*search)) == unbroken


def test_a_search_on_dask_survives_workers_coordinators_and_schedulers(w25, tmp_path):
    (patterns, unbroken), ledger = w25, tmp_path / "w25.ledger"
    search = ("search", patterns, "--ledger", ledger, "--json", "--scheduler", tmp_path / "scheduler.json")
    with DaskProcesses(tmp_path) as dask:
        first = dask.worker("--name", "first")
        with slowed(*search) as coordinator:
            wait_for_progress(coordinator, ledger)
            first.kill()
            assert "worker first" in next(line for line in coordinator.stderr if "going on without" in line)
            dask.worker("--name", "late")
            wait_for_progress(coordinator, ledger)
        with slowed(*search) as coordinator:
            wait_for_progress(coordinator, ledger)
            dask.scheduler.kill()
            *progress, error = coordinator.communicate(timeout=60)[1].splitlines()
            assert coordinator.returncode == 2 and error.startswith("vdw: lost the scheduler")
            assert all("searching" in line for line in progress)
    assert done(ledger) < unbroken["total"]
    with DaskProcesses(tmp_path) as dask:
        dask.worker(threads=2)
        assert totals(command(*search)) == unbroken


def test_solve_number_and_unavoidable_run_on_dask(vdw, tmp_path):
    with DaskProcesses(tmp_path) as dask:
        dask.worker(threads=2)
        on_dask = ("--scheduler", dask.address, "--timeout", 300, "--json")
        assert vdw("solve", "-l", 4, "-n", 34, "--count", *on_dask).json["count"] == 28
        assert vdw("number", "-l", 4, *on_dask).json["value"] == 35
        assert vdw("unavoidable", "-l", 4, "000", *on_dask).json["n0"] == 21
    vdw("solve", "-l", 4, "-n", 34, "--scheduler", "absent.json").assert_refused("absent.json")
