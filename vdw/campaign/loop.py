"""The one worker loop.

campaign = Campaign(task, total=len(patterns), first_state=patterns.window)
with open_ledger(path, task.describe()) as ledger, open_workers(control, scheduler) as workers:
    report = run_campaign(campaign, control, roots=range(0, 1000), ledger=ledger, workers=workers)
"""

from __future__ import annotations

import random
import time
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from itertools import chain
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from vdw.campaign import tuning
from vdw.campaign.accounts import Accounts, Changes, StartingPoint
from vdw.campaign.dispatch import Dispatcher
from vdw.campaign.forecast import Forecast, Outlook, counted_down
from vdw.campaign.pacing import Pace
from vdw.campaign.totals import Report, Totals
from vdw.campaign.work import Campaign
from vdw.campaign.workers.batches import Cluster, Event, Joined, LocalRunner, Workers
from vdw.campaign.workers.worker import WorkerFailed, threads
from vdw.core.control import Control, Progress, roughly
from vdw.core.errors import CheckFailed, InputError, VdwError

if TYPE_CHECKING:
    from vdw.campaign.ledger.writing import CampaignWriter, Ledger


def run_campaign(
    campaign: Campaign,
    control: Control,
    *,
    roots: range | None = None,
    ledger: Ledger | None = None,
    workers: Workers | None = None,
    stage: str = "searching",
) -> Report:
    """Run `roots` (default: all) until they are done, an outcome settles the task, or the stop comes.

    With a ledger, the run resumes from it and the report includes earlier runs. The workers default to
    `control.jobs` threads. Raises WorkerFailed, or CheckFailed if one lied, when no worker is left.
    """
    roots = range(campaign.total) if roots is None else roots
    if roots.step != 1 or not 0 <= roots.start <= roots.stop <= campaign.total:
        raise InputError(f"the range {roots.start}:{roots.stop} does not lie within 0:{campaign.total}")
    if ledger is None:
        writer, start = None, StartingPoint(Totals(campaign.total, len(roots)), len(roots), iter(roots))
    else:
        writer, start = ledger.resume(campaign, roots)
    accounts = Accounts(campaign, start)
    loop = _Loop(campaign, control, accounts, writer, stage, roots)
    if loop.goes_on():
        loop.run(threads(control.jobs) if workers is None else workers)
    totals = replace(accounts.sums(), witnesses=tuple(sorted(accounts.best.kept)))
    return Report(**vars(totals), finished=not accounts.unfinished, failures=tuple(loop.dispatcher.failures))


class _Loop:
    def __init__(
        self,
        campaign: Campaign,
        control: Control,
        accounts: Accounts,
        writer: CampaignWriter | None,
        stage: str,
        roots: range,
    ) -> None:
        self._task, self._control, self._accounts, self._writer = campaign.task, control, accounts, writer
        self._stage, self._roots = stage, roots
        self._pace, self._ended = Pace(accounts.seconds), control.stop.within(None)
        outlook = writer.outlook if writer else None
        if outlook is None or range(outlook.start, outlook.stop) != roots:
            outlook = Outlook(roots.start, roots.stop, accounts.decisions)
        self._forecast = campaign.forecast and Forecast(campaign.forecast, outlook, self._ended)
        self._events: SimpleQueue[Event] = SimpleQueue()
        self.dispatcher = Dispatcher(campaign, accounts)

    def goes_on(self) -> bool:
        return bool(self._accounts.unfinished) and not self._accounts.settled and not self._control.stop

    def run(self, workers: Workers) -> None:
        with ExitStack() as stack:
            for worker in workers:
                if isinstance(worker, Cluster):
                    stack.enter_context(worker.serve(self._task, self._events.put))
                elif worker.failure is None:
                    runner = stack.enter_context(closing(LocalRunner(worker, self._task, self._events.put)))
                    self.dispatcher.handle(Joined(runner))
            stack.callback(self.dispatcher.halt_all)
            stack.callback(self._ended.request)
            try:
                self._work(patient=any(isinstance(worker, Cluster) for worker in workers))
                self._drain()
            except VdwError:
                # These come between steps. After any other exception the accounts may hold half a step.
                with suppress(VdwError):
                    self._save(last=True)
                raise
            self._save(last=True)

    def _work(self, patient: bool) -> None:
        dispatcher = self.dispatcher
        announced, ticked, saved = 0, -tuning.TICK_SECONDS, 0.0
        while self.goes_on():
            moved = dispatcher.feed()
            if not (moved or dispatcher.flights or patient):
                raise self._stuck()
            announced = dispatcher.announce_failures(announced)
            age = dispatcher.pacing.age
            if age - ticked >= tuning.TICK_SECONDS or dispatcher.slots <= tuning.FEW_SLOTS:
                dispatcher.rebalance()
            if age - ticked >= tuning.TICK_SECONDS:
                ticked = age
                self._control.report(self._progress())
            if age - saved >= tuning.SAVE_SECONDS:
                self._save(last=False)
                saved = dispatcher.pacing.age
            self._listen(0 if moved and not dispatcher.flights else tuning.TICK_SECONDS)
        dispatcher.announce_failures(announced)

    def _listen(self, seconds: float) -> None:
        try:
            event = self._events.get(timeout=seconds)
        except Empty:
            pass
        else:
            self.dispatcher.handle(event)
        self._pace.observe(self.dispatcher.pacing.age, self._accounts.seconds)

    def _drain(self) -> None:
        self.dispatcher.halt_all()
        deadline = time.monotonic() + tuning.DRAIN_SECONDS
        while self.dispatcher.flights and (left := deadline - time.monotonic()) > 0:
            self._listen(left)

    def _stuck(self) -> VdwError:
        dispatcher = self.dispatcher
        if dispatcher.slots:
            message = (
                f"no worker left can take the waiting jobs ({self._accounts.waiting:,}); resume with threads"
            )
        else:
            message = "no worker is left"
        if dispatcher.failures:
            message += f" ({'; '.join(dispatcher.failures)})"
        return (CheckFailed if dispatcher.check_failed else WorkerFailed)(message)

    def _save(self, last: bool) -> None:
        accounts, outlook = self._accounts, self._forecast.outlook if self._forecast else None
        if self._writer is None or self._writer.save(accounts, self._pace.rate, outlook, wait=last):
            accounts.changes = Changes()

    def _progress(self) -> Progress:
        accounts, dispatcher, roots = self._accounts, self.dispatcher, len(self._roots)
        done = roots - accounts.unfinished
        figures: dict[str, int | float | str] = {"decisions": accounts.decisions}
        if roots > 1:
            figures = {"done": f"{done:,} of {roots:,}"} | figures
        if roots < tuning.ENOUGH_ROOTS:
            figures["jobs"] = accounts.waiting + len(dispatcher.flights)
        if accounts.best.kept:
            figures["longest"] = accounts.best.merit
        figures["workers"] = dispatcher.slots or "none yet, waiting"
        left = self._core_seconds_left()
        if left is not None and self._pace.is_settled:
            # The accounts do not yet know of the work that is under way.
            seconds = counted_down(left / self._pace.rate, dispatcher.seconds_under_way())
            figures["left"] = f"about {roughly(seconds)}"
            if self._writer:
                self._writer.ledger.expect(seconds)
        if self._forecast and left is not None:
            return Progress(self._stage, accounts.seconds, accounts.seconds + left, figures)
        return Progress(self._stage, done, roots if roots > 1 else None, figures)

    def _core_seconds_left(self) -> float | None:
        """By all that the ledger has seen, or None while that is too little."""
        accounts, forecast = self._accounts, self._forecast
        if forecast is None:
            enough = accounts.done >= max(tuning.ENOUGH_ROOTS, self.dispatcher.slots)
            return accounts.unfinished * accounts.seconds / accounts.done if enough else None
        if self._control.is_watched:
            flying = chain.from_iterable(self.dispatcher.flights.values())
            forecast.refresh(
                accounts.decisions, lambda: accounts.sample(self._roots, flying, random.Random())
            )
        left = forecast.outlook.decisions_left(accounts.decisions)
        return left and left * accounts.seconds / max(accounts.decisions, 1)
