"""The workers of a Dask scheduler as runners of the loop.

Each batch is one Dask task, tied to the worker that it is meant for, and each slot has at most one. So the
scheduler never holds more tasks than the cluster has threads, and the loop knows whose result it checks.
"""

from __future__ import annotations

import asyncio
import os
import pickle
import time
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from typing import Any

from vdw import __version__
from vdw.campaign.ledger.provenance import source_digest
from vdw.campaign.work import Task
from vdw.campaign.workers.batches import Batch, BatchRunner, Cluster, Joined, Left, Post, Returned
from vdw.campaign.workers.dask_connection import CLOSE_SECONDS, Connection
from vdw.campaign.workers.dask_worker import pack_batch
from vdw.campaign.workers.worker import WorkerFailed
from vdw.core.control import Stop
from vdw.core.errors import InputError, VdwError

ROLL_CALL_SECONDS = 0.5
#: A scheduler that is silent for this long is lost.
SILENCE_SECONDS = 60.0
#: How long a cluster whose workers were all refused is given to come up with a good one.
REFUSAL_SECONDS = 5.0
#: How long a worker may be paused, and so start no batch, before its batches go to others.
PAUSE_SECONDS = 2.0
#: Workers that are sent the task at the same time.
ADMISSIONS = 16

_PAUSED = "Dask has paused it, since it is short of memory or retiring"


def _portable_call() -> Callable[..., Any]:
    # A local function is pickled by value, so it also runs where vdw is missing or of another version.
    def call(version: str, sources: str, function: str, *arguments: Any) -> Any:
        from importlib import import_module

        try:
            found = import_module("vdw").__version__
        except (ImportError, AttributeError):
            raise LookupError("vdw is not installed there") from None
        if found != version:
            raise LookupError(f"it has vdw {found}, and the coordinator has {version}")
        # The ledger names the coordinator's sources as those that did the work.
        try:
            same = import_module("vdw.campaign.ledger.provenance").source_digest() == sources
        except ImportError:
            same = False
        if not same:
            raise LookupError(f"its vdw {found} has other sources than the coordinator's")
        return getattr(import_module("vdw.campaign.workers.dask_worker"), function)(*arguments)

    return call


class DaskCluster(Cluster):
    """With `processes`, each Dask thread runs its jobs in a child process."""

    def __init__(self, scheduler: str, stop: Stop, *, processes: bool = False) -> None:
        self.connection = Connection(scheduler, stop)
        self.processes = processes
        #: Why workers were refused or retired, by address.
        self.refused: dict[str, str] = {}

    def capacity(self) -> int:
        async def count() -> None:
            counts.extend((await self.connection.client.scheduler.ncores_running()).values())

        counts: list[int] = []
        if self.connection.client is not None:
            wait([self.connection.spawn(count())], timeout=1.0)
        return sum(counts)

    @contextmanager
    def serve(self, task: Task, post: Post) -> Iterator[None]:
        service = _Service(self, task, post)
        self.connection.loop.call_soon_threadsafe(service.begin)
        try:
            yield
        finally:
            wait([self.connection.spawn(service.end())], timeout=CLOSE_SECONDS)

    def close(self) -> None:
        self.connection.close()


class _DaskRunner(BatchRunner):
    shortest_slice = 0.25

    def __init__(self, service: _Service, address: str, slots: int) -> None:
        self._service, self.address, self.slots = service, address, slots
        self.name = f"worker {address}"
        self.stops_freely = not service.cluster.processes
        self.futures: dict[Batch, Any] = {}
        self.present = True

    def start(self, batch: Batch) -> None:
        self._service.soon(self._service.launch, self, batch)

    def halt(self, batch: Batch) -> None:
        batch.stop.request()
        self._service.soon(self._service.halt, self, batch)

    def retire(self, reason: str) -> None:
        self._service.soon(self._service.refuse, self, reason)


class _Service:
    """A cluster at work on one campaign. All but `soon` runs on the connection's event loop."""

    def __init__(self, cluster: DaskCluster, task: Task, post: Post) -> None:
        self.cluster, self._post = cluster, post
        self._connection, self._client = cluster.connection, cluster.connection.client
        self._token = os.urandom(8).hex()
        self._task = pickle.dumps(task)
        self._call = _portable_call()
        self._runners: dict[str, _DaskRunner] = {}
        self._admissions = asyncio.Semaphore(ADMISSIONS)
        self._halts: dict[str, str] = {}
        self._paused_since: dict[str, float] = {}
        self._launched = 0
        self._over = False
        self._errands: set[asyncio.Task[None]] = set()

    def soon(self, method: Callable[..., None], *arguments: object) -> None:
        self._connection.loop.call_soon_threadsafe(method, *arguments)

    def begin(self) -> None:
        self._spawn(self._call_the_roll())
        self._spawn(self._watch_the_line())

    async def end(self) -> None:
        self._over = True
        addresses = list(self._runners)
        for runner in list(self._runners.values()):
            self._drop(runner)
        if self._connection.is_up():
            await self._tell(addresses, "end")

    def launch(self, runner: _DaskRunner, batch: Batch) -> None:
        self._spawn(self._fly(runner, batch))

    def halt(self, runner: _DaskRunner, batch: Batch) -> None:
        if batch in runner.futures:
            if not self._halts:
                self._spawn(self._send_halts())
            self._halts[runner.futures[batch].key] = runner.address

    def refuse(self, runner: _DaskRunner, reason: str) -> None:
        if runner.present:
            self.cluster.refused[runner.address] = f"{runner.name}: {reason}"
            self._let_go(runner, reason)
            self._spawn(self._tell([runner.address], "end"))

    def _spawn(self, coroutine: Coroutine[Any, Any, None]) -> None:
        errand = asyncio.ensure_future(coroutine)
        self._errands.add(errand)
        errand.add_done_callback(self._errand_ended)

    def _errand_ended(self, errand: asyncio.Task[None]) -> None:
        self._errands.discard(errand)
        error = None if errand.cancelled() else errand.exception()
        if isinstance(error, Exception):
            lost = isinstance(error, OSError) or not self._connection.is_up()
            self._post(self._lost() if lost else error)

    def _lost(self) -> VdwError:
        return InputError(f"lost the scheduler at {self._connection.address}; a run with --ledger can resume")

    async def _watch_the_line(self) -> None:
        while not self._over:
            if not self._connection.is_up():
                raise self._lost()
            await asyncio.sleep(ROLL_CALL_SECONDS)

    async def _call_the_roll(self) -> None:
        refused, hopeful = self.cluster.refused, time.monotonic()
        while not self._over:
            present = await asyncio.wait_for(self._client.nthreads(), SILENCE_SECONDS)
            running = await asyncio.wait_for(self._client.scheduler.ncores_running(), SILENCE_SECONDS)
            stalled = self._stalled(present.keys() - running.keys())
            for address in self._runners.keys() - present:
                self._let_go(self._runners[address], "it left the cluster")
            for address in self._runners.keys() & stalled:
                self._let_go(self._runners[address], _PAUSED)
            for address in refused.keys() - present:
                del refused[address]
            for address in present.keys() - self._runners.keys() - refused.keys() - stalled:
                self._runners[address] = _DaskRunner(self, address, present[address])
                self._spawn(self._admit(self._runners[address]))
            if self._runners or not refused or stalled - refused.keys():
                hopeful = time.monotonic()
            elif time.monotonic() - hopeful > REFUSAL_SECONDS:
                raise WorkerFailed(f"no worker is left ({'; '.join(list(refused.values())[:3])})")
            await asyncio.sleep(ROLL_CALL_SECONDS)

    def _stalled(self, paused: set[str]) -> set[str]:
        """Those that have been paused for too long. Until then, they can hand in what they have begun."""
        now = time.monotonic()
        for address in (paused - self._paused_since.keys()) & self._runners.keys():
            runner = self._runners[address]
            for batch in runner.futures if runner.stops_freely else ():
                self.halt(runner, batch)
        self._paused_since = {address: self._paused_since.get(address, now) for address in paused}
        return {address for address, since in self._paused_since.items() if now - since > PAUSE_SECONDS}

    async def _admit(self, runner: _DaskRunner) -> None:
        with suppress(Exception):
            names = await self._client.run(
                lambda dask_worker: str(dask_worker.name), workers=[runner.address]
            )
            if names[runner.address] != runner.address:
                runner.name = f"worker {names[runner.address]} at {runner.address}"
        if await self._begin_assignment(runner):
            self._post(Joined(runner))

    async def _begin_assignment(self, runner: _DaskRunner) -> bool:
        async with self._admissions:
            if self._over:
                return False
            answers = await self._run([runner.address], "begin", self._task, self.cluster.processes)
        answer = answers.get(runner.address)
        if isinstance(answer, OSError):
            self._let_go(runner, "it does not answer")
        elif isinstance(answer, Exception):
            self.refuse(runner, f"refused, since {answer}")
        return runner.present

    async def _fly(self, runner: _DaskRunner, batch: Batch) -> None:
        if not runner.present:
            return
        self._launched += 1
        key = f"vdw-{self._token}{self._launched:016x}"
        # The key goes along as bytes: Dask would take the text for a reference to the task's own result.
        future = runner.futures[batch] = self._client.submit(
            self._call,
            *(__version__, source_digest(), "run", self._token, key.encode(), pack_batch(batch)),
            key=key,
            workers=[runner.address],
        )
        if batch.stop:
            self.halt(runner, batch)
        try:
            answer = await future
        except (Exception, asyncio.CancelledError) as error:
            if isinstance(error, OSError):
                # The scheduler may be the one that is gone, which its main line shows a moment later.
                await asyncio.sleep(ROLL_CALL_SECONDS)
            # The worker died or was replaced. The next roll call examines whatever has its address.
            if self._connection.is_up():
                self._let_go(runner, "it does not answer")
            return
        finally:
            del runner.futures[batch]
            future.release()
        await self._land(runner, batch, answer)

    async def _land(self, runner: _DaskRunner, batch: Batch, answer: bytes | None) -> None:
        if answer is None:
            if runner.present and await self._begin_assignment(runner):
                self._post(Returned(batch, ()))
            return
        result = pickle.loads(answer)
        if isinstance(result, WorkerFailed):
            self.refuse(runner, str(result))
        else:
            self._post(result if isinstance(result, Exception) else Returned(batch, result))

    def _let_go(self, runner: _DaskRunner, reason: str) -> None:
        """Until a roll call finds it fit again."""
        if runner.present:
            self._drop(runner)
            self._post(Left(runner, reason))

    def _drop(self, runner: _DaskRunner) -> None:
        runner.present = False
        del self._runners[runner.address]
        if runner.futures and self._connection.is_up():
            self._spawn(self._client.cancel(list(runner.futures.values())))

    async def _send_halts(self) -> None:
        halts, self._halts = self._halts, {}
        await self._tell(list(set(halts.values())), "halt", [key.encode() for key in halts])

    async def _tell(self, addresses: list[str], function: str, *arguments: object) -> None:
        """A message that may be lost, since every batch ends with its slice anyway."""
        with suppress(Exception):
            await self._run(addresses, function, *arguments)

    async def _run(self, addresses: list[str], function: str, *arguments: object) -> dict[str, Any]:
        call = (self._call, __version__, source_digest(), function, self._token, *arguments)
        return dict(await self._client.run(*call, workers=addresses, on_error="return"))
