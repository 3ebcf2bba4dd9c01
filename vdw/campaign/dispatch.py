"""Hands jobs to runners, and enters what comes back in the accounts."""

import logging
import time
from collections.abc import Iterator
from itertools import islice

from vdw.campaign import tuning
from vdw.campaign.accounts import Accounts, Ticket
from vdw.campaign.pacing import Pacing, short_slice
from vdw.campaign.work import Campaign, Job, Outcome
from vdw.campaign.workers.batches import Batch, BatchRunner, Event, Joined, Left, Returned
from vdw.core.errors import CheckFailed

log = logging.getLogger("vdw")


class Dispatcher:
    def __init__(self, campaign: Campaign, accounts: Accounts) -> None:
        self._task, self._advisor, self._accounts = campaign.task, campaign.advisor, accounts
        self._held: dict[BatchRunner, set[Batch]] = {}
        self._idle: dict[BatchRunner, None] = {}
        self._gone: set[BatchRunner] = set()
        self._hungry_since: float | None = None
        self.pacing = Pacing(campaign.seconds)
        self.flights: dict[Batch, list[Ticket]] = {}
        self.slots = 0
        self.failures: list[str] = []
        self.check_failed = False

    def handle(self, event: Event) -> None:
        match event:
            case Joined(runner):
                self._held[runner] = set()
                self._idle[runner] = None
                self.slots += runner.slots
            case Returned():
                self._receive(event)
            case Left(runner, reason):
                self._remove(runner, reason)
            case _:
                raise event

    def feed(self) -> bool:
        """Give every idle slot a batch if there is one. False if that changed nothing."""
        before = len(self.flights), self._accounts.waiting
        for runner in list(islice(self._idle, self._accounts.waiting + tuning.SEARCH_DEPTH)):
            while runner in self._idle and self._send(runner):
                pass
        return before != (len(self.flights), self._accounts.waiting)

    def rebalance(self) -> None:
        """While workers idle, call back batches that were sent out for long, so that their jobs are split."""
        if self._accounts.waiting or not any(runner.splits for runner in self._idle):
            self._hungry_since = None
            return
        now = time.monotonic()
        if self._hungry_since is None:
            self._hungry_since = now
        overdue = (batch for batch in self.flights if self._overdue(batch, now, self._hungry_since))
        for batch in list(islice(overdue, self.slots - len(self.flights))):
            self._halt(batch)

    def seconds_under_way(self) -> float:
        """How long ago the batches that are out were sent, on average for each slot."""
        now = time.monotonic()
        return sum(now - batch.sent for batch in self.flights) / max(self.slots, 1)

    def halt_all(self) -> None:
        for batch in self.flights:
            self._halt(batch)

    def _overdue(self, batch: Batch, now: float, hungry_since: float) -> bool:
        runner = batch.runner
        if not runner.splits:
            # Its work would be lost, so the others wait for as long again as it has had.
            return now - hungry_since > max(tuning.RECALL_SECONDS, hungry_since - batch.sent)
        if batch.slice.fixed or not runner.stops_freely:
            return False
        short = short_slice(runner.shortest_slice, self.slots)
        return (
            batch.sent + short < now < batch.sent + batch.slice.seconds - max(short, tuning.HALT_COST_SECONDS)
        )

    def _halt(self, batch: Batch) -> None:
        if not batch.stop:
            batch.runner.halt(batch)

    def _send(self, runner: BatchRunner) -> bool:
        waiting = self._accounts.waiting
        if not waiting:
            return False
        time_slice = self.pacing.slice(runner.shortest_slice, self.slots, waiting)
        size = self.pacing.batch_size(time_slice, self.slots, waiting, recallable=runner.stops_freely)
        tickets = list(islice(self._tickets_for(runner), size if runner.splits else 1))
        if not tickets:
            return False
        batch = Batch(runner, [self._with_hints(ticket.job) for ticket in tickets], time_slice)
        self.flights[batch] = tickets
        self._held[runner].add(batch)
        if len(self._held[runner]) == runner.slots:
            del self._idle[runner]
        runner.start(batch)
        return True

    def _tickets_for(self, runner: BatchRunner) -> Iterator[Ticket]:
        drops = 0
        depth = tuning.SEARCH_DEPTH if self.flights else None
        while drops < tuning.MAX_DROPS and (ticket := self._accounts.take(runner.accepts, depth)):
            if self._advisor.pointless(ticket.job):
                self._accounts.enter(ticket, Outcome())
                drops += 1
            else:
                yield ticket

    def _with_hints(self, job: Job) -> Job:
        hints = self._advisor.hints(job)
        return job if hints is None else Job(job.root, job.state, hints)

    def _receive(self, returned: Returned) -> None:
        batch, outcomes = returned.batch, returned.outcomes
        # A batch counts once: a repeated answer, or one from a runner given up for lost, finds no flight.
        if batch not in self.flights or not self._passes(returned):
            return
        tickets = self.flights.pop(batch)
        self._held[batch.runner].remove(batch)
        self._idle[batch.runner] = None
        if batch.runner.splits:
            self.pacing.observe(len(outcomes), time.monotonic() - batch.sent)
        self._accounts.put_back(tickets[len(outcomes) :])
        review = False
        for ticket, outcome in zip(tickets, outcomes, strict=False):
            self._accounts.enter(ticket, outcome)
            self._accounts.settled |= bool(self._task.settles(outcome))
            review |= bool(self._advisor.observe(ticket.job, outcome))
        if review:
            for other in self.flights:
                if all(map(self._advisor.pointless, other.jobs)):
                    self._halt(other)

    def _passes(self, returned: Returned) -> bool:
        runner = returned.batch.runner
        try:
            for job, outcome in zip(returned.batch.jobs, returned.outcomes, strict=False):
                self._task.check(job, outcome)
        except CheckFailed as error:
            if runner.trusted:
                raise
            self.check_failed = True
            reason = f"its result failed the check: {error}"
            runner.retire(reason)
            self._remove(runner, reason)
            return False
        return True

    def _remove(self, runner: BatchRunner, reason: str) -> None:
        if runner in self._gone:
            return
        self._gone.add(runner)
        if runner in self._held:
            self.slots -= runner.slots
        for batch in self._held.pop(runner, ()):
            self._halt(batch)
            self._accounts.put_back(self.flights.pop(batch))
        self._idle.pop(runner, None)
        self.failures.append(f"{runner.name}: {reason}")

    def announce_failures(self, known: int) -> int:
        for failure in self.failures[known:]:
            log.warning("vdw: going on without %s", failure)
        return len(self.failures)
