"""Joining the ledgers of ranges that were run apart."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection

from vdw.campaign.accounts import Ticket
from vdw.campaign.ledger.database import Database
from vdw.campaign.ledger.locking import sole_writer
from vdw.campaign.ledger.provenance import joined
from vdw.campaign.ledger.reading import LONGEST_NOTE, LedgerReader, Status, read_ledger, store_status
from vdw.campaign.ledger.standing import (
    WITHDRAWN_NOTE,
    is_of_certification,
    progress_of_certification,
    standing_of,
)
from vdw.campaign.ledger.writing import (
    Ledger,
    next_campaign_id,
    store_roots,
    store_tickets,
    store_witnesses,
    sum_of_done,
    unfinished_work,
)
from vdw.campaign.totals import BestWitnesses, RootRecord, Totals, unite
from vdw.core.errors import CheckFailed, InputError
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path


def merge_ledgers(paths: Sequence[PathLike], output: PathLike) -> None:
    """Write a ledger that holds each root once. A ledger already at `output` is merged in, never lost.

    Of two records of a root, a done one wins, and otherwise the one with more decisions. Two done ones
    with different counts raise CheckFailed. Of two notes of one name, the first is kept, or the longer
    coloring. The checker's work comes from the latest round of certification only.
    """
    with sole_writer(output):
        sources = [output, *paths] if Path(output).exists() and not _is_empty(output) else list(paths)
        if not sources:
            raise InputError("there is no ledger to merge")
        with read_ledger(sources[0]) as first:
            description = first.description
        progress = list(map(_progress, sources))
        # The journal of a deleted ledger would be played back into the new one.
        if sources[0] is not output:
            Path(f"{Path(output).resolve()}-journal").unlink(missing_ok=True)
        with (
            atomic_path(output) as scratch,
            closing(Database(scratch, create=True, name=str(output))) as database,
        ):
            database.create(description)
            merged = Ledger(database, None, description)
            for path, certification in zip(sources, progress, strict=True):
                with read_ledger(path) as source:
                    _absorb(merged, source, with_certification=certification == max(progress))


def _progress(path: PathLike) -> tuple[int, bool, bool]:
    with read_ledger(path) as ledger:
        return progress_of_certification(ledger)


def _is_empty(path: PathLike) -> bool:
    return Path(path).is_file() and Path(path).stat().st_size == 0


def _absorb(merged: Ledger, source: LedgerReader, with_certification: bool) -> None:
    def is_wanted(name: str) -> bool:
        return with_certification or not is_of_certification(name)

    source.database.require(source.description, merged.description)
    known, notes = merged.notes(), source.notes()
    if withdrawn := standing_of(source).withdrawn:
        notes[WITHDRAWN_NOTE] = withdrawn
    for name in filter(is_wanted, notes):
        value = notes[name]
        if name not in known or (name.startswith(LONGEST_NOTE) and len(value) > len(known[name])):
            merged.set_note(name, value)
    for name in filter(is_wanted, source.names()):
        names = merged.names()
        # One transaction on the source gives a consistent view even of a run under way.
        with source.database.transaction() as theirs, merged.writing() as ours:
            status = source.status_in(theirs, name)
            if name not in names:
                store_status(
                    ours, next_campaign_id(ours), Status(name, status.task, Totals(status.totals.total)), 0
                )
            _CampaignMerge(merged, ours, name).absorb(source, theirs, status)


class _CampaignMerge:
    """Adds one source's records of a campaign to the merged ledger."""

    def __init__(self, merged: Ledger, sql: Connection, name: str) -> None:
        self._merged, self._sql = merged, sql
        self._campaign = merged.campaign_id(sql, name)
        self._status = merged.status_in(sql, name)
        self._totals, self._root_sum = self._status.totals, self._status.root_sum

    def absorb(self, source: LedgerReader, theirs: Connection, status: Status) -> None:
        ours = self._status
        source.database.require(status.task, ours.task)
        source.database.require({"total": status.totals.total}, {"total": ours.totals.total})
        self._totals = replace(self._totals, settled=ours.totals.settled or status.totals.settled)
        campaign = source.campaign_id(theirs, status.name)
        _, tickets = unfinished_work(source, theirs, campaign, status)
        kept = self._merged.tickets_in(self._sql, self._campaign)
        contested = {ticket.job.root for ticket in (*kept, *tickets)}
        taken: set[int] = set()
        start, count, decisions = 0, 0, 0
        while records := source.roots_in(theirs, campaign, start, status.totals.total):
            taken |= contested.intersection(record.root for record in self._take(records, source))
            count += sum(record.count for record in records)
            decisions += sum(record.decisions for record in records)
            start = records[-1].root + 1
        if (count, decisions) != (status.totals.count, status.totals.decisions):
            raise source.database.damaged("its records do not add up")
        jobs = [job for _, job in kept if job.root not in taken]
        jobs += [job for _, job in tickets if job.root in taken]
        keep = min((each.keep for each in (ours, status) if each.keep is not None), default=None)
        witnesses = BestWitnesses(keep, ours.totals.witnesses + status.totals.witnesses).kept
        for table in ("jobs", "witnesses"):
            self._sql.execute(f"DELETE FROM {table} WHERE campaign = ?", (self._campaign,))
        store_tickets(self._sql, self._campaign, map(Ticket._make, enumerate(jobs, 1)))
        store_witnesses(self._sql, self._campaign, witnesses)
        # To merge is to ask for the whole, so a gap counts as unfinished.
        ranges = unite([range(status.totals.total)])
        both = replace(status, totals=self._totals, ranges=ranges, waiting=len(jobs), keep=keep, outlook=None)
        both = replace(both, root_sum=self._root_sum, updated=max(ours.updated, status.updated))
        both = replace(both, provenance=joined(ours.provenance + status.provenance))
        store_status(self._sql, self._campaign, both, len(witnesses))

    def _take(self, records: list[RootRecord], source: LedgerReader) -> list[RootRecord]:
        """Store those of the records that are ahead of ours, and return them."""
        known: dict[int, RootRecord] = {}
        start, stop = records[0].root, records[-1].root + 1
        while chunk := self._merged.roots_in(self._sql, self._campaign, start, stop):
            known.update((record.root, record) for record in chunk)
            start = chunk[-1].root + 1
        better = [
            new for new in records if new.root not in known or self._beats(new, known[new.root], source)
        ]
        store_roots(self._sql, self._campaign, better)
        self._add(better, 1)
        self._add([known[new.root] for new in better if new.root in known], -1)
        return better

    def _beats(self, new: RootRecord, old: RootRecord, source: LedgerReader) -> bool:
        if not (new.done or old.done):
            return new.decisions > old.decisions
        whole, other = (old, new) if old.done else (new, old)
        # A search for one solution stops counting wherever it finds it.
        if not self._totals.settled and (
            other.count != whole.count if other.done else other.count > whole.count
        ):
            raise CheckFailed(
                f"the ledgers disagree on number {new.root}: {source.database.name} counts {new.count}, "
                f"and one before it {old.count}"
            )
        return whole is new

    def _add(self, records: list[RootRecord], sign: int) -> None:
        totals = self._totals
        self._root_sum += sign * sum_of_done(records)
        self._totals = replace(
            totals,
            done=totals.done + sign * sum(record.done for record in records),
            count=totals.count + sign * sum(record.count for record in records),
            decisions=totals.decisions + sign * sum(record.decisions for record in records),
            seconds=totals.seconds + sign * sum(record.seconds for record in records),
        )
