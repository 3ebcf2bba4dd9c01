"""The accounts of a running campaign: which jobs remain, and the sums over what is done.

A job leaves the accounts only in the step that enters its outcome and the jobs that remain of it. The ledger
takes whole steps in one transaction, so whatever it holds accounts for every root exactly once.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from vdw.campaign import tuning
from vdw.campaign.totals import BestWitnesses, RootRecord, Totals
from vdw.campaign.work import Campaign, Job, Outcome, Weighted

#: The number of a root's first job, which is never stored.
FIRST = 0


class Ticket(NamedTuple):
    """A job, under the number that it has in the ledger."""

    number: int
    job: Job


@dataclass
class StartingPoint:
    """Where a run starts. `unfinished` counts the roots of its range that are not done."""

    totals: Totals
    unfinished: int
    fresh: Iterator[int]
    half_done: list[RootRecord] = field(default_factory=list)
    tickets: list[Ticket] = field(default_factory=list)
    last_number: int = FIRST


@dataclass
class Changes:
    """What the ledger has yet to hear."""

    roots: dict[int, RootRecord] = field(default_factory=dict)
    added: dict[int, Job] = field(default_factory=dict)
    removed: list[int] = field(default_factory=list)


class Accounts:
    def __init__(self, campaign: Campaign, start: StartingPoint) -> None:
        self._first_state = campaign.first_state
        self._start = start.totals
        self._fresh, self._last_fresh = start.fresh, -1
        self._fresh_left = start.unfinished - len(start.half_done)
        self._half_done = {record.root: record for record in start.half_done}
        self._stack = start.tickets
        self._last_number = start.last_number
        self.unfinished = start.unfinished
        self.done, self.count = start.totals.done, start.totals.count
        self.decisions, self.seconds = start.totals.decisions, start.totals.seconds
        self.settled = start.totals.settled
        self.best = BestWitnesses(campaign.keep, start.totals.witnesses)
        self.changes = Changes()

    @property
    def waiting(self) -> int:
        """How many jobs could be handed out now."""
        return len(self._stack) + self._fresh_left

    def sums(self) -> Totals:
        """The totals, without the witnesses."""
        return replace(
            self._start,
            done=self.done,
            count=self.count,
            decisions=self.decisions,
            seconds=self.seconds,
            settled=self.settled,
            witnesses=(),
        )

    def take(self, accepts: Callable[[Job], bool], depth: int | None = tuning.SEARCH_DEPTH) -> Ticket | None:
        """The newest waiting job that is accepted. Roots come last, which keeps the backlog small."""
        for place in range(len(self._stack) - 1, -1, -1)[:depth]:
            if accepts(self._stack[place].job):
                return self._stack.pop(place)
        while self._fresh_left:
            root = self._last_fresh = next(self._fresh)
            ticket = Ticket(FIRST, Job(root, self._first_state(root)))
            self._fresh_left -= 1
            if accepts(ticket.job):
                return ticket
            self._stack.append(ticket)
            if len(self._stack) >= tuning.SEARCH_DEPTH:
                break
        return None

    def sample(self, roots: range, others: Iterable[Ticket], chance: random.Random) -> Weighted:
        """Jobs that stand for those that wait, the `others`, and the roots of the range not yet begun."""
        begun = [ticket.job for ticket in (*self._stack, *others)]
        jobs = chance.sample(begun, min(len(begun), tuning.SAMPLED_JOBS))
        ahead = range(max(roots.start, self._last_fresh + 1), roots.stop)
        fresh = chance.sample(ahead, min(len(ahead), self._fresh_left, tuning.SAMPLED_ROOTS))
        return [
            *((len(begun) / len(jobs), job) for job in jobs),
            *((self._fresh_left / len(fresh), Job(root, self._first_state(root))) for root in fresh),
        ]

    def put_back(self, tickets: list[Ticket]) -> None:
        self._stack.extend(reversed(tickets))

    def enter(self, ticket: Ticket, outcome: Outcome) -> None:
        root = ticket.job.root
        before = self._half_done.pop(root, None) or RootRecord(root, waiting=1)
        # Kernels may hand over numpy integers, which would wrap around.
        count, decisions, seconds = int(outcome.count), int(outcome.decisions), float(outcome.seconds)
        record = self.changes.roots[root] = RootRecord(
            root,
            before.waiting - 1 + len(outcome.remaining),
            before.count + count,
            before.decisions + decisions,
            before.seconds + seconds,
            max(before.longest, max(map(len, outcome.witnesses), default=0)),
        )
        if record.done:
            self.done += 1
            self.unfinished -= 1
        else:
            self._half_done[root] = record
        self.count += count
        self.decisions += decisions
        self.seconds += seconds
        if outcome.witnesses:
            self.best.add(outcome.witnesses)
        if ticket.number != FIRST and self.changes.added.pop(ticket.number, None) is None:
            self.changes.removed.append(ticket.number)
        for state in outcome.remaining:
            self._last_number += 1
            job = self.changes.added[self._last_number] = Job(root, state)
            self._stack.append(Ticket(self._last_number, job))
