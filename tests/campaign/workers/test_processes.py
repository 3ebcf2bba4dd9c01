import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from campaign_tasks import Prefixes, Stubborn, figures, is_alive
from dask_processes import wait_until

from vdw.campaign.loop import run_campaign
from vdw.campaign.workers.opening import capacity, open_workers
from vdw.campaign.workers.worker import WorkerFailed
from vdw.core.control import Control, Stop
from vdw.core.errors import InputError


def run(campaign, control):
    with open_workers(control, processes=True) as workers:
        return run_campaign(campaign, control, workers=workers)


def test_processes_serve_one_campaign_after_another():
    control = Control(jobs=2)
    with open_workers(control, processes=True) as workers:
        assert capacity(workers) == 2
        for n in (9, 11):
            campaign = Prefixes(n=n).campaign()
            report = run_campaign(campaign, control, workers=workers)
            assert figures(report) == figures(run_campaign(campaign, control))


def test_one_child_runs_all_jobs_and_is_gone_afterward(tmp_path):
    (pid,) = map(int, run(Stubborn(tmp_path).campaign("a", "b", "c"), Control(jobs=1)).witnesses)
    assert pid != os.getpid() and not is_alive(pid)


def test_a_stop_kills_a_solver_that_holds_the_gil(tmp_path):
    task, stop = Stubborn(tmp_path), Stop(60)
    threading.Thread(target=lambda: (wait_until(task.hanging), stop.request())).start()
    report = run(task.campaign("hang"), Control(1, stop))
    assert (report.complete, report.count, report.failures) == (False, 0, ())
    assert not is_alive(*task.hanging())


def test_an_answer_kills_the_other_solvers(tmp_path):
    task = Stubborn(tmp_path)
    assert run(task.campaign("hang", "settle"), Control(2, Stop(60))).settled
    assert not is_alive(*task.hanging())


HANG = """
import pathlib, sys
from campaign_tasks import Stubborn
from vdw.campaign.loop import run_campaign
from vdw.campaign.workers.processes import ProcessWorker
from vdw.core.control import Control
run_campaign(Stubborn(pathlib.Path(sys.argv[1])).campaign("hang"), Control(), workers=[ProcessWorker()])
"""


def test_no_child_outlives_a_killed_parent(tmp_path):
    tests = Path(__file__).parents[2]
    environment = os.environ | {"PYTHONPATH": f"{tests}:{tests.parent}"}
    with subprocess.Popen([sys.executable, "-c", HANG, tmp_path], env=environment) as parent:
        (pid,) = wait_until(Stubborn(tmp_path).hanging)
        parent.kill()
    assert wait_until(lambda: not is_alive(pid), 20)


def test_a_job_that_crashes_every_child_is_an_error_and_never_done(tmp_path):
    with pytest.raises(WorkerFailed, match=r"no worker is left .*process 2: it was killed by signal 9"):
        run(Stubborn(tmp_path).campaign("crash"), Control(jobs=2))


def test_an_error_in_a_child_reaches_the_caller(tmp_path):
    with pytest.raises(InputError, match="no such solver"):
        run(Stubborn(tmp_path).campaign("refuse"), Control(jobs=1))
