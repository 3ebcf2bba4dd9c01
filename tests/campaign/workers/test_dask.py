import contextlib
import inspect
import json
import re
import socket
import threading
from pathlib import Path

import dask.config
import pytest
from campaign_tasks import Prefixes, Stubborn, Tainted, figures, is_alive
from dask_processes import DaskProcesses, wait_until
from distributed import Security, Worker
from hypothesis import given
from hypothesis import strategies as st

from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Advisor
from vdw.campaign.workers import dask_cluster, dask_connection, dask_worker
from vdw.campaign.workers.dask_connection import scheduler_address
from vdw.campaign.workers.opening import capacity, open_workers
from vdw.campaign.workers.worker import WorkerFailed
from vdw.core.control import Control, Stop
from vdw.core.errors import InputError

TASK = Prefixes(n=10, steps=60)
WHOLE = figures(run_campaign(TASK.campaign(), Control(jobs=1)))


def run(campaign, where, *, workers=0, processes=False, ledger=None, stop=None):
    control = Control(stop=Stop(90) if stop is None else stop)
    with open_workers(control, str(where), processes=processes) as hired:
        wait_until(lambda: capacity(hired) >= workers)
        return run_campaign(campaign, control, workers=hired, ledger=ledger)


class Once(Advisor):
    def __init__(self, action):
        self._actions = [action]

    def observe(self, job, outcome):
        while self._actions:
            self._actions.pop()()
        return False


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with DaskProcesses(tmp_path_factory.mktemp("dask")) as processes:
        processes.worker(threads=2)
        yield processes


@pytest.mark.parametrize("processes", [False, True])
def test_a_cluster_gives_the_totals_of_threads(shared, processes):
    assert figures(run(TASK.campaign(), shared.file, processes=processes)) == WHOLE


def test_an_answer_kills_solvers_on_the_workers(shared, tmp_path):
    task = Stubborn(tmp_path)
    assert run(task.campaign("hang", "settle"), shared.address, processes=True).settled
    assert wait_until(lambda: not is_alive(*task.hanging()), 20)


def test_an_error_in_the_task_reaches_the_caller(shared, tmp_path):
    with pytest.raises(InputError, match="no such solver"):
        run(Stubborn(tmp_path).campaign("refuse"), shared.address)


def test_a_worker_that_has_forgotten_the_task_gets_it_again(shared):
    def forget():
        from vdw.campaign.workers import dask_worker

        dask_worker._assignments.clear()

    async def forget_everywhere():
        await connection.client.run(forget)

    with contextlib.closing(dask_connection.Connection(shared.address, Stop())) as connection:
        advisor = Once(lambda: connection.spawn(forget_everywhere()).result())
        report = run(TASK.campaign(advisor=advisor), shared.address)
    assert figures(report) == WHOLE and not report.failures


def test_an_idle_assignment_ends_by_itself(monkeypatch):
    monkeypatch.setattr(dask_worker, "IDLE_SECONDS", 0.02)
    dask_worker.begin("token", b"", False)
    wait_until(lambda: "token" not in dask_worker._assignments)
    assert dask_worker.run("token", b"key", b"") is None


def test_bad_workers_are_named_and_a_late_good_one_does_the_work(tmp_path, monkeypatch):
    (tmp_path / "old" / "vdw").mkdir(parents=True)
    (tmp_path / "old" / "vdw" / "__init__.py").write_text("__version__ = '0.0.0'")
    campaign = Tainted(n=10, steps=60).campaign()
    with DaskProcesses(tmp_path) as processes:
        processes.worker("--name", "elder", path=[tmp_path / "old"])
        with monkeypatch.context() as patch:
            patch.setenv("TAINTED", "1")
            processes.worker("--name", "liar")
            patch.setattr(dask_cluster, "REFUSAL_SECONDS", 0)
            with pytest.raises(WorkerFailed, match="no worker is left") as refusal:
                run(campaign, processes.address, workers=2)
        assert "worker elder at tcp://127.0.0.1" in str(refusal.value)
        assert "it has vdw 0.0.0" in str(refusal.value)
        assert "failed the check" in str(refusal.value)
        monkeypatch.setattr(dask_cluster, "REFUSAL_SECONDS", 90)
        processes.worker()
        report = run(campaign, processes.address)
    assert figures(report) == WHOLE and len(report.failures) == 2


def test_a_killed_worker_and_a_lost_scheduler_lose_nothing(tmp_path, caplog):
    task = Prefixes(n=10, steps=5, pause=0.02)
    with DaskProcesses(tmp_path) as processes, open_ledger(tmp_path / "a", task.describe()) as ledger:
        victim = processes.worker()

        def strike():
            victim.kill()
            threading.Thread(
                target=lambda: (wait_until(lambda: caplog.text), processes.scheduler.kill())
            ).start()

        with pytest.raises(InputError, match="lost the scheduler at tcp"):
            run(task.campaign(advisor=Once(strike)), processes.address, ledger=ledger)
        assert "going on without worker" in caplog.text
        assert ledger.status().totals.decisions > 0 and not ledger.status().totals.complete
        assert figures(run_campaign(TASK.campaign(), Control(), ledger=ledger)) == WHOLE


def test_a_paused_worker_gives_up_its_batch_and_comes_back(shared, caplog, monkeypatch):
    def set_status(name, dask_worker):
        from distributed.core import Status

        dask_worker.status = Status[name]

    async def set_everywhere(name):
        await connection.client.run(set_status, name)

    def resume_once_named():
        try:
            wait_until(lambda: "Dask has paused it" in caplog.text, 20)
        finally:
            connection.spawn(set_everywhere("running")).result()

    def pause():
        connection.spawn(set_everywhere("paused")).result()
        resuming.start()

    monkeypatch.setattr(dask_cluster, "PAUSE_SECONDS", 0.1)
    resuming = threading.Thread(target=resume_once_named)
    with contextlib.closing(dask_connection.Connection(shared.address, Stop())) as connection:
        report = run(TASK.campaign(advisor=Once(pause)), shared.address)
        resuming.join()
    assert figures(report) == WHOLE
    assert ["paused" in failure for failure in report.failures] == [True]


def test_a_worker_that_is_short_of_memory_stalls_nothing(shared, monkeypatch):
    monkeypatch.setattr(dask_cluster, "PAUSE_SECONDS", 0.6)
    hungry = shared.worker("--memory-limit", "10MB")

    async def count():
        scheduler = connection.client.scheduler
        return len(await scheduler.ncores()), len(await scheduler.ncores_running())

    with contextlib.closing(dask_connection.Connection(shared.address, Stop())) as connection:
        try:
            wait_until(lambda: connection.spawn(count()).result() == (2, 1))
            report = run(TASK.campaign(), shared.address, stop=Stop(20))
        finally:
            hungry.kill()
            wait_until(lambda: connection.spawn(count()).result() == (1, 1))
    assert figures(report) == WHOLE
    assert ["short of memory" in failure for failure in report.failures] == [True]


def test_the_documented_mpi_workers_serve_http_on_loopback():
    page = (Path(__file__).parents[3] / "docs" / "clusters.md").read_text(encoding="utf-8")
    # dask-mpi gives --dashboard-address to the scheduler alone, and these options to each worker.
    options = json.loads(re.search(r"--worker-options '(.*?)'", page)[1])
    assert options.keys() <= inspect.signature(Worker).parameters.keys()
    assert options["dashboard_address"].startswith("127.0.0.1:")


def certificates(folder):
    """Dask's settings for a new self-signed certificate."""
    folder.mkdir()
    security = Security.temporary()
    (folder / "cert.pem").write_text(security.tls_ca_file)
    (folder / "key.pem").write_text(security.tls_client_key)
    settings = {"distributed.comm.tls.ca-file": str(folder / "cert.pem")}
    for role in ("scheduler", "worker", "client"):
        for kind in ("cert", "key"):
            settings[f"distributed.comm.tls.{role}.{kind}"] = str(folder / f"{kind}.pem")
    return settings


def test_tls_turns_away_a_client_without_the_certificate(tmp_path):
    ours, theirs = certificates(tmp_path / "ours"), certificates(tmp_path / "theirs")
    trust = {"distributed.comm.tls.ca-file": ours["distributed.comm.tls.ca-file"]}
    environment = {"DASK_" + key.upper().replace(".", "__").replace("-", "_"): ours[key] for key in ours}
    with DaskProcesses(tmp_path, environment, protocol="tls") as processes:
        processes.worker()
        with dask.config.set(ours):
            assert figures(run(TASK.campaign(), processes.file)) == WHOLE
        plain = processes.address.replace("tls:", "tcp:")
        for settings, address in (({}, processes.address), ({}, plain), (theirs | trust, processes.address)):
            with dask.config.set(settings), pytest.raises(InputError, match=r"cannot connect.*certificate"):
                run(TASK.campaign(), address)


def test_a_silent_port_is_named_and_a_stop_ends_the_wait(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"127.0.0.1:{server.getsockname()[1]}"
        control = Control(stop=Stop(0.1))
        with open_workers(control, address) as workers:
            assert capacity(workers) == 1
            assert not run_campaign(TASK.campaign(), control, workers=workers).complete
        monkeypatch.setattr(dask_connection, "CONNECT_SECONDS", 0.2)
        with pytest.raises(InputError, match=f"{address}: nothing answers"):
            run(TASK.campaign(), address)


@pytest.mark.parametrize("given_text", ["", "tcp://", "tcp://127.0.0.1", "127.0.0.1:99999", "missing.json"])
def test_a_bad_address_is_refused(given_text):
    with pytest.raises(InputError):
        scheduler_address(given_text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scheduler_file_is_read_in_any_encoding(tmp_path, encoding):
    (tmp_path / "s.json").write_text('{\r\n"address": "tls://127.0.0.1:1"}\r\n', encoding=encoding)
    assert scheduler_address(str(tmp_path / "s.json")) == "tls://127.0.0.1:1"


@given(st.binary() | st.text('{}[]":1,').map(str.encode) | st.just(b'{"address": 1}'))
def test_any_other_file_gives_a_clear_error(tmp_path, content):
    Path(tmp_path / "s.json").write_bytes(content)
    with pytest.raises(InputError, match=r"s\.json"):
        scheduler_address(str(tmp_path / "s.json"))


def test_a_worker_with_other_sources_is_refused():
    with pytest.raises(LookupError, match="other sources"):
        dask_cluster._portable_call()(dask_cluster.__version__, "another digest", "end", "token")
