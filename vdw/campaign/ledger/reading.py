"""Reading a ledger, also while a run writes to it.

with read_ledger(path) as ledger:
    status = ledger.status()
"""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from vdw.campaign.accounts import Ticket
from vdw.campaign.forecast import Outlook
from vdw.campaign.ledger.database import Database, Row, canonical, sealed
from vdw.campaign.ledger.locking import has_writer
from vdw.campaign.ledger.provenance import Origin, date_of
from vdw.campaign.totals import RootRecord, Totals
from vdw.campaign.work import DEFAULT_NAME, Job
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike

CHUNK = 20_000
#: The notes whose names begin like this hold the longest coloring so far.
LONGEST_NOTE = "longest"


@dataclass(frozen=True)
class Status:
    """A campaign as last saved, at the Unix time `updated`.

    `task` is its `describe()`, and `ranges` are the roots that runs were given. `waiting` jobs remain of
    half-done roots. `pace` is the core seconds of work that the latest run got done in a second.
    At most `keep` witnesses are kept. `root_sum` adds up the numbers of the done roots, as a check.
    `provenance` says which code did the work. A campaign of unlike roots has an `outlook`.
    """

    name: str
    task: dict[str, Any]
    totals: Totals
    ranges: tuple[range, ...] = ()
    waiting: int = 0
    pace: float = 0.0
    updated: float = 0.0
    keep: int | None = None
    root_sum: int = 0
    provenance: tuple[Origin, ...] = ()
    outlook: Outlook | None = None

    @property
    def core_seconds_left(self) -> float | None:
        """For the rest of `ranges`, or None if there is no telling."""
        totals, outlook = self.totals, self.outlook
        if not outlook or totals.done == totals.asked or self.ranges != (range(outlook.start, outlook.stop),):
            return totals.core_seconds_left
        left = outlook.decisions_left(totals.decisions)
        return left and left * totals.seconds / max(totals.decisions, 1)

    @property
    def seconds_left(self) -> float | None:
        """Wall time for the rest of `ranges` at the latest pace, or None if there is no telling."""
        cost = self.core_seconds_left
        if not cost:
            return cost
        return cost / self.pace if self.pace else None


def store_status(sql: sqlite3.Connection, campaign: int, status: Status, witnesses: int) -> None:
    """Write a campaign's row. The witnesses have a table of their own, and only their number goes here."""
    totals = status.totals
    summary = canonical(
        {
            "task": status.task,
            "total": totals.total,
            "ranges": [(span.start, span.stop) for span in status.ranges],
            "done": totals.done,
            "count": f"{totals.count:x}",
            "decisions": totals.decisions,
            "seconds": totals.seconds,
            "settled": totals.settled,
            "witnesses": witnesses,
            "keep": status.keep,
            "root_sum": status.root_sum,
            "waiting": status.waiting,
            "pace": status.pace,
            "updated": status.updated,
            "provenance": [vars(origin) for origin in status.provenance],
            "outlook": status.outlook and vars(status.outlook),
        }
    )
    sql.execute(
        "INSERT OR REPLACE INTO campaigns VALUES (?, ?, ?, ?)", sealed(campaign, status.name, summary)
    )


class LedgerReader:
    """`description` says what the whole file is about; each campaign in it has a name and a task."""

    def __init__(self, database: Database, path: PathLike | None) -> None:
        self.database, self.path = database, path
        self.description = database.description()
        self.kind = str(self.description.get("kind"))

    def is_running(self) -> bool:
        """Whether a vdw has the ledger open for writing."""
        return self.path is not None and has_writer(self.path)

    def names(self) -> list[str]:
        """The campaigns, oldest first. There is none if the first run was stopped before it began."""
        with self.database.transaction() as sql:
            rows = self.database.checked(sql.execute("SELECT * FROM campaigns ORDER BY id"))
        return [row[1] for row in rows]

    def notes(self) -> dict[str, Any]:
        with self.database.transaction() as sql:
            rows = self.database.checked(sql.execute("SELECT * FROM notes"))
        return {name: json.loads(value) for name, value, _ in rows}

    def note(self, name: str, default: Any = None) -> Any:
        return self.notes().get(name, default)

    def status(self, name: str = DEFAULT_NAME) -> Status:
        """Quick, however many roots there are."""
        with self.database.transaction() as sql:
            return self.status_in(sql, name)

    def roots(self, name: str = DEFAULT_NAME, within: range | None = None) -> Iterator[RootRecord]:
        """The done and half-done roots, in order."""
        start, stop = (0, 2**63 - 1) if within is None else (within.start, within.stop)
        while True:
            with self.database.transaction() as sql:
                records = self.roots_in(sql, self.campaign_id(sql, name), start, stop)
            yield from records
            if len(records) < CHUNK:
                return
            start = records[-1].root + 1

    def root(self, root: int, name: str = DEFAULT_NAME) -> RootRecord | None:
        return next(self.roots(name, range(root, root + 1)), None)

    def missing(self, name: str, total: int) -> tuple[range, ...]:
        """The roots that are not done, of a campaign that may not have begun."""
        done: Sequence[range] = ()
        if name in self.names():
            status = self.status(name)
            done = status.ranges if status.totals.done == status.totals.asked else self._done_ranges(name)
        ends = [0, *(end for span in done for end in (span.start, span.stop)), total]
        return tuple(filter(None, map(range, ends[::2], ends[1::2])))

    def _done_ranges(self, name: str) -> list[range]:
        # Along a range, a root less its rank stays the same.
        run = "root - row_number() OVER (ORDER BY root)"
        ranked = f"SELECT root, {run} AS run FROM roots WHERE campaign = ? AND waiting = 0"
        with self.database.transaction() as sql:
            query = f"SELECT min(root), max(root) + 1 FROM ({ranked}) GROUP BY run ORDER BY 1"
            return [range(*ends) for ends in sql.execute(query, (self.campaign_id(sql, name),))]

    def campaign_id(self, sql: sqlite3.Connection, name: str) -> int:
        return int(self._campaign_row(sql, name)[0])

    def status_in(self, sql: sqlite3.Connection, name: str) -> Status:
        campaign, _, text, _ = self._campaign_row(sql, name)
        summary = json.loads(text)
        rows = self.database.checked(
            sql.execute("SELECT * FROM witnesses WHERE campaign = ? ORDER BY witness", (campaign,))
        )
        if len(rows) != summary["witnesses"]:
            raise self.database.damaged("colorings are missing")
        ranges = tuple(range(*span) for span in summary["ranges"])
        totals = Totals(
            **{key: summary[key] for key in ("total", "done", "decisions", "seconds", "settled")},
            asked=sum(map(len, ranges)),
            count=int(summary["count"], 16),
            witnesses=tuple(row[1] for row in rows),
        )
        rest = {key: summary[key] for key in ("waiting", "pace", "updated", "keep", "root_sum")}
        # Release 0.1 recorded no provenance.
        unknown = [Origin(last_date=date_of(summary["updated"]))] if totals.done or summary["waiting"] else []
        origins = [Origin(**origin) for origin in summary.get("provenance", ())] or unknown
        outlook = Outlook(**summary["outlook"]) if summary.get("outlook") else None
        return Status(
            name, summary["task"], totals, ranges, **rest, provenance=tuple(origins), outlook=outlook
        )

    def roots_in(self, sql: sqlite3.Connection, campaign: int, start: int, stop: int) -> list[RootRecord]:
        """The first CHUNK records from `start` on."""
        query = "SELECT * FROM roots WHERE campaign = ? AND root >= ? AND root < ? ORDER BY root LIMIT ?"
        return self.records(sql.execute(query, (campaign, start, stop, CHUNK)))

    def records(self, rows: sqlite3.Cursor) -> list[RootRecord]:
        return [
            RootRecord(root, waiting, int(count, 16), decisions, seconds, longest)
            for _, root, waiting, count, decisions, seconds, longest, _ in self.database.checked(rows)
        ]

    def tickets_in(self, sql: sqlite3.Connection, campaign: int) -> list[Ticket]:
        rows = self.database.checked(
            sql.execute("SELECT * FROM jobs WHERE campaign = ? ORDER BY number", (campaign,))
        )
        return [Ticket(number, Job(root, state)) for _, number, root, state, _ in rows]

    def _campaign_row(self, sql: sqlite3.Connection, name: str) -> Row:
        rows = self.database.checked(sql.execute("SELECT * FROM campaigns WHERE name = ?", (name,)))
        if not rows:
            raise InputError(f"the ledger {self.database.name} has no search named {excerpt(name)}")
        return rows[0]


@contextmanager
def read_ledger(path: PathLike) -> Iterator[LedgerReader]:
    with closing(Database(path)) as database:
        yield LedgerReader(database, path)
