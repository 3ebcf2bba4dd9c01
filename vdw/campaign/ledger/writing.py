"""Writing a ledger. To read one see `reading`, and to join several see `merging`."""

from __future__ import annotations

import logging
import math
import os
import sqlite3
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from vdw.campaign.accounts import FIRST, Accounts, StartingPoint, Ticket
from vdw.campaign.forecast import Outlook
from vdw.campaign.ledger.database import PATIENCE_SECONDS, Busy, Database, canonical, sealed
from vdw.campaign.ledger.locking import sole_writer
from vdw.campaign.ledger.provenance import here_and_now, joined
from vdw.campaign.ledger.reading import CHUNK, LedgerReader, Status, store_status
from vdw.campaign.ledger.rescue import RescuedDatabase
from vdw.campaign.totals import RootRecord, Totals, unite
from vdw.campaign.work import Campaign
from vdw.core.errors import InputError
from vdw.core.files import PathLike

#: A save gives way to a slow reader after this long, and its changes join the next.
BRIEF_PATIENCE_SECONDS = 0.1
REFUSALS_BEFORE_WARNING = 15
LONG_SECONDS = 3600.0


@contextmanager
def open_ledger(path: PathLike | None, description: Mapping[str, Any]) -> Iterator[Ledger]:
    """Create or reopen a ledger as its only writer. Without a path it lives in memory.

    `description` is JSON data with a "kind". A ledger with another description is refused.
    """
    with ExitStack() as stack:
        if path is not None:
            stack.enter_context(sole_writer(path))
        database = stack.enter_context(closing(Database(None) if path is None else RescuedDatabase(path)))
        # SQLite would take a file of one byte for an empty one.
        if database.is_blank() and (path is None or Path(path).stat().st_size == 0):
            database.create(description)
        yield Ledger(database, path, description)


class Ledger(LedgerReader):
    """A ledger open for writing. It holds any number of named campaigns, and notes."""

    def __init__(self, database: Database, path: PathLike | None, description: Mapping[str, Any]) -> None:
        super().__init__(database, path)
        database.require(self.description, description)
        self._writer = os.urandom(8).hex()
        self._claimed = False
        self._may_warn = path is None
        # Now, since the source files may change during a long run.
        self.origin = None if path is None else here_and_now()

    def expect(self, seconds: float) -> None:
        """Hear how long the run will take. If that is hours and the ledger lives in memory, warn once."""
        if self._may_warn and seconds > LONG_SECONDS:
            self._may_warn = False
            logging.getLogger("vdw").warning(
                "vdw: this looks like hours or more, which a stop would lose; --ledger FILE keeps them"
            )

    def set_note(self, name: str, value: Any) -> None:
        """Save a little JSON data at once. `note` reads it back."""
        with self.writing() as sql:
            store_note(sql, name, value)

    def delete_campaign(self, sql: sqlite3.Connection, name: str) -> None:
        campaign = self.campaign_id(sql, name)
        for table in ("roots", "jobs", "witnesses"):
            sql.execute(f"DELETE FROM {table} WHERE campaign = ?", (campaign,))
        sql.execute("DELETE FROM campaigns WHERE id = ?", (campaign,))

    @contextmanager
    def writing(self, patience: float = PATIENCE_SECONDS) -> Iterator[sqlite3.Connection]:
        """A transaction. Where file locks fail, the newer of two writers wins and the older stops here."""
        with self.database.transaction(write=True, patience=patience) as sql:
            if not self._claimed:
                sql.execute("UPDATE ledger SET writer = ?", (self._writer,))
            elif sql.execute("SELECT writer FROM ledger").fetchone()[0] != self._writer:
                raise InputError(f"the ledger {self.database.name} is in use: another vdw has taken it over")
            yield sql
        self._claimed = True

    def resume(self, campaign: Campaign, roots: range) -> tuple[CampaignWriter, StartingPoint]:
        """For the loop: where a run of these roots starts, and where it saves."""
        names = self.names()
        with self.database.transaction() as sql:
            if campaign.name in names:
                number, status = self.campaign_id(sql, campaign.name), self.status_in(sql, campaign.name)
                self._require_fit(status, campaign)
            else:
                task = dict(campaign.task.describe())
                number, status = next_campaign_id(sql), Status(campaign.name, task, Totals(campaign.total))
            half_done, tickets = unfinished_work(self, sql, number, status)
            recorded = _count_roots(sql, number, roots)
        ranges = unite((*status.ranges, roots))
        totals = replace(status.totals, asked=sum(map(len, ranges)))
        if (ranges, campaign.keep) != (status.ranges, status.keep) or campaign.name not in names:
            status = replace(status, totals=totals, ranges=ranges, updated=time.time(), keep=campaign.keep)
            with self.writing() as sql:
                store_status(sql, number, status, len(totals.witnesses))
        half_done = [record for record in half_done if record.root in roots]
        start = StartingPoint(
            totals,
            unfinished=len(roots) - recorded + len(half_done),
            fresh=self._fresh_roots(number, roots) if recorded else iter(roots),
            half_done=half_done,
            tickets=[ticket for ticket in tickets if ticket.job.root in roots],
            last_number=tickets[-1].number if tickets else FIRST,
        )
        return CampaignWriter(self, number, status), start

    def _fresh_roots(self, campaign: int, roots: range) -> Iterator[int]:
        for start in range(0, len(roots), CHUNK):
            chunk = roots[start : start + CHUNK]
            with self.database.transaction() as sql:
                if _count_roots(sql, campaign, chunk) == len(chunk):
                    continue
                recorded = {record.root for record in self.roots_in(sql, campaign, chunk.start, chunk.stop)}
            yield from (root for root in chunk if root not in recorded)
        # The accounts ask for no more roots than the counts promised.
        raise self.database.damaged("its records do not add up")

    def _require_fit(self, status: Status, campaign: Campaign) -> None:
        self.database.require(status.task, campaign.task.describe())
        self.database.require({"total": status.totals.total}, {"total": campaign.total})
        if status.keep is not None and len(status.totals.witnesses) >= status.keep < (
            campaign.keep or math.inf
        ):
            raise InputError(
                f"the ledger {self.database.name} has kept only {status.keep} of the longest colorings; "
                "to get more, start a new one"
            )


class CampaignWriter:
    """The part of a ledger that one run saves to."""

    def __init__(self, ledger: Ledger, campaign: int, status: Status) -> None:
        self.ledger, self._campaign, self._status = ledger, campaign, status
        self._witnesses = set(status.totals.witnesses)
        self._refusals = 0
        self.outlook = status.outlook  # as the run before left it

    def save(self, accounts: Accounts, pace: float, outlook: Outlook | None, *, wait: bool) -> bool:
        """Store the changes in one transaction. False if a reader is in the way and `wait` is not set."""
        changes, campaign, witnesses = accounts.changes, self._campaign, accounts.best.kept
        if not changes.roots:
            self.ledger.database.rescue()
            return True
        origins = [self.ledger.origin.today()] if self.ledger.origin else []
        status = replace(
            self._status,
            totals=accounts.sums(),
            waiting=self._status.waiting + len(changes.added) - len(changes.removed),
            pace=pace,
            outlook=outlook,
            updated=time.time(),
            root_sum=self._status.root_sum + sum_of_done(changes.roots.values()),
            provenance=joined([*self._status.provenance, *origins]),
        )
        try:
            with self.ledger.writing(PATIENCE_SECONDS if wait else BRIEF_PATIENCE_SECONDS) as sql:
                store_roots(sql, campaign, changes.roots.values())
                gone = ((campaign, number) for number in changes.removed)
                sql.executemany("DELETE FROM jobs WHERE campaign = ? AND number = ?", gone)
                store_tickets(sql, campaign, map(Ticket._make, changes.added.items()))
                beaten = ((campaign, witness) for witness in self._witnesses - witnesses)
                sql.executemany("DELETE FROM witnesses WHERE campaign = ? AND witness = ?", beaten)
                store_witnesses(sql, campaign, witnesses - self._witnesses)
                store_status(sql, campaign, status, len(witnesses))
        except Busy as error:
            if wait:
                raise
            self._refusals += 1
            if self._refusals == REFUSALS_BEFORE_WARNING:
                logging.getLogger("vdw").warning("vdw: %s; nothing is saved until it lets go", error)
            return False
        self._status, self._witnesses, self._refusals = status, set(witnesses), 0
        return True


def unfinished_work(
    ledger: LedgerReader, sql: sqlite3.Connection, campaign: int, status: Status
) -> tuple[list[RootRecord], list[Ticket]]:
    """The half-done roots and their jobs, checked against the totals: a lost job would be a false proof."""
    query = "SELECT * FROM roots WHERE campaign = ? AND waiting != 0"
    half_done = ledger.records(sql.execute(query, (campaign,)))
    tickets = ledger.tickets_in(sql, campaign)
    jobs_of = Counter(ticket.job.root for ticket in tickets)
    # Far quicker than testing the seal of every done root. The plus makes SQLite read rows, not trust keys.
    query = "SELECT count(*), coalesce(sum(root), 0) FROM roots WHERE +campaign = ? AND waiting = 0"
    if (
        jobs_of != {record.root: record.waiting for record in half_done}
        or len(tickets) != status.waiting
        or sql.execute(query, (campaign,)).fetchone() != (status.totals.done, status.root_sum)
    ):
        raise ledger.database.damaged("its records do not add up")
    return half_done, tickets


def sum_of_done(records: Iterable[RootRecord]) -> int:
    return sum(record.root for record in records if record.done)


def _count_roots(sql: sqlite3.Connection, campaign: int, roots: range) -> int:
    query = "SELECT count(*) FROM roots WHERE campaign = ? AND root >= ? AND root < ?"
    return int(sql.execute(query, (campaign, roots.start, roots.stop)).fetchone()[0])


def next_campaign_id(sql: sqlite3.Connection) -> int:
    return int(sql.execute("SELECT coalesce(max(id), 0) + 1 FROM campaigns").fetchone()[0])


def store_note(sql: sqlite3.Connection, name: str, value: Any) -> None:
    sql.execute("INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", sealed(name, canonical(value)))


def store_roots(sql: sqlite3.Connection, campaign: int, records: Iterable[RootRecord]) -> None:
    rows = (
        sealed(
            campaign, each.root, each.waiting, f"{each.count:x}", each.decisions, each.seconds, each.longest
        )
        for each in records
    )
    sql.executemany("INSERT OR REPLACE INTO roots VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)


def store_tickets(sql: sqlite3.Connection, campaign: int, tickets: Iterable[Ticket]) -> None:
    rows = (sealed(campaign, number, job.root, job.state) for number, job in tickets)
    sql.executemany("INSERT INTO jobs VALUES (?, ?, ?, ?, ?)", rows)


def store_witnesses(sql: sqlite3.Connection, campaign: int, witnesses: Iterable[str]) -> None:
    rows = (sealed(campaign, witness) for witness in witnesses)
    sql.executemany("INSERT INTO witnesses VALUES (?, ?, ?)", rows)
