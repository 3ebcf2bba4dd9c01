"""The ledger file as an SQLite database: its tables, its version, and its failures as clear errors."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from vdw.campaign.ledger.locking import lacks_locks
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import LEDGER_MARK

APPLICATION_ID = int.from_bytes(LEDGER_MARK, "big")
VERSION = 1
PATIENCE_SECONDS = 30.0

Row: TypeAlias = tuple[Any, ...]

# Counts may pass 64 bits, so they are hexadecimal text. Each `seal` is a checksum of the rest of its row.
_TABLES = (
    "CREATE TABLE ledger (description TEXT NOT NULL, seal INTEGER NOT NULL, writer TEXT NOT NULL)",
    "CREATE TABLE notes (name TEXT PRIMARY KEY, value TEXT NOT NULL, seal INTEGER NOT NULL)",
    """CREATE TABLE campaigns (
        id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, summary TEXT NOT NULL, seal INTEGER NOT NULL)""",
    """CREATE TABLE roots (
        campaign INTEGER NOT NULL, root INTEGER NOT NULL, waiting INTEGER NOT NULL, count TEXT NOT NULL,
        decisions INTEGER NOT NULL, seconds REAL NOT NULL, longest INTEGER NOT NULL, seal INTEGER NOT NULL,
        PRIMARY KEY (campaign, root)) WITHOUT ROWID""",
    """CREATE TABLE jobs (
        campaign INTEGER NOT NULL, number INTEGER NOT NULL, root INTEGER NOT NULL, state TEXT NOT NULL,
        seal INTEGER NOT NULL, PRIMARY KEY (campaign, number)) WITHOUT ROWID""",
    """CREATE TABLE witnesses (
        campaign INTEGER NOT NULL, witness TEXT NOT NULL, seal INTEGER NOT NULL,
        PRIMARY KEY (campaign, witness)) WITHOUT ROWID""",
)


class Busy(InputError):
    """Another program keeps the database locked."""


def canonical(data: Any) -> str:
    return json.dumps(data, sort_keys=True, separators=(",", ":"), default=dict)


def sealed(*values: object) -> Row:
    return (*values, zlib.crc32("\n".join(map(str, values)).encode()))


def _differences(ours: Any, theirs: Any) -> str:
    """Where two descriptions differ, short enough for a one-line message."""
    if not (isinstance(ours, dict) and isinstance(theirs, dict)):
        return f"{canonical(ours)[:40]}, not {canonical(theirs)[:40]}"
    keys = [key for key in sorted(ours | theirs) if ours.get(key) != theirs.get(key)]
    keys = ["kind"] if "kind" in keys else keys[:3]
    return "; ".join(f"{key}: {_differences(ours.get(key), theirs.get(key))}" for key in keys)


class Database:
    """One connection. It keeps a rollback journal, since a write-ahead log fails on network disks."""

    def __init__(self, path: PathLike | None, *, create: bool = False, name: str | None = None) -> None:
        self.name = name or ("the ledger" if path is None else os.fspath(path))
        if path is not None and not Path(path).is_file() and (Path(path).exists() or not create):
            cause = "it is not a file" if Path(path).exists() else "there is no such file"
            raise InputError(f"cannot open the ledger {self.name}: {cause}")
        if path is not None and lacks_locks(path):
            raise self._unlockable()
        # Readers too ask for write access: the first to come after a crash rolls back its journal.
        self._connect(path, "rwc" if create else "rw")

    def _connect(self, path: PathLike | None, mode: str) -> None:
        address = ":memory:" if path is None else f"{Path(path).resolve().as_uri()}?mode={mode}"
        with self._translated():
            self._connection = sqlite3.connect(
                address, uri=True, isolation_level=None, check_same_thread=False
            )
            # On macOS a plain sync leaves the data in the drive's cache, to be written in any order.
            self._connection.execute("PRAGMA fullfsync = ON")

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(
        self, *, write: bool = False, patience: float = PATIENCE_SECONDS
    ) -> Iterator[sqlite3.Connection]:
        """All or nothing. A reader holds up the writer's saves, so it keeps its transactions short."""
        connection = self._connection
        with self._translated():
            connection.execute(f"PRAGMA busy_timeout = {int(patience * 1000)}")
            connection.execute("BEGIN EXCLUSIVE" if write else "BEGIN")
            try:
                yield connection
                self._commit()
            finally:
                if connection.in_transaction:
                    with suppress(sqlite3.Error):
                        connection.execute("ROLLBACK")

    def _commit(self) -> None:
        try:
            self._connection.execute("COMMIT")
        except sqlite3.OperationalError as error:
            # The last step is to delete the journal. If someone else has done that, all is written.
            if error.sqlite_errorcode != sqlite3.SQLITE_IOERR_DELETE_NOENT:
                raise

    def rescue(self) -> None:
        """Write the file again if it has lost its name. Only the database of a run does."""

    def is_blank(self) -> bool:
        with self.transaction() as sql:
            return bool(sql.execute("PRAGMA page_count").fetchone()[0] == 0)

    def create(self, description: Any) -> None:
        with self.transaction(write=True) as sql:
            sql.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            sql.execute(f"PRAGMA user_version = {VERSION}")
            for table in _TABLES:
                sql.execute(table)
            sql.execute("INSERT INTO ledger VALUES (?, ?, '')", sealed(canonical(description)))

    def description(self) -> dict[str, Any]:
        """What the ledger is about. Refuses any file that is not a ledger of a known version."""
        with self.transaction() as sql:
            if sql.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise self._foreign()
            version = sql.execute("PRAGMA user_version").fetchone()[0]
            if version > VERSION:
                raise InputError(f"{self.name} is a ledger of version {version}, which needs a newer vdw")
            rows = self.checked(sql.execute("SELECT description, seal FROM ledger"))
        if len(rows) != 1:
            raise self.damaged("it has no description")
        return dict(json.loads(rows[0][0]))

    def checked(self, rows: Iterable[Row]) -> list[Row]:
        """Sealed rows, all read at once."""
        rows = list(rows)
        if any(sealed(*row[:-1]) != row for row in rows):
            raise self.damaged("a record fails its checksum")
        return rows

    def require(self, stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
        """Refuse a ledger that holds `stored` where this run has `wanted`."""
        wanted = json.loads(canonical(wanted))
        if stored != wanted:
            cause = _differences(stored, wanted)
            raise InputError(f"the ledger {self.name} belongs to another search (it has {cause})")

    def damaged(self, cause: str) -> InputError:
        return InputError(f"the ledger {self.name} is damaged: {cause}")

    def _foreign(self) -> InputError:
        return InputError(f"{self.name} is not a vdw ledger")

    def _unlockable(self) -> InputError:
        return InputError(
            f"cannot use the ledger {self.name}: its disk has no file locks; "
            "keep it on one that has, such as a local disk"
        )

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError:
            raise self.damaged("it holds unreadable text") from None
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _explain(self, error: sqlite3.Error) -> InputError:
        code = getattr(error, "sqlite_errorcode", 0)
        if code in (sqlite3.SQLITE_IOERR_LOCK, sqlite3.SQLITE_IOERR_RDLOCK):
            return self._unlockable()
        if code == sqlite3.SQLITE_READONLY_DBMOVED:
            return InputError(f"the ledger {self.name} was deleted or moved just as it was being saved")
        match code & 0xFF:
            case sqlite3.SQLITE_NOTADB:
                return self._foreign()
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                return Busy(f"the ledger {self.name} is kept locked by another program")
            case sqlite3.SQLITE_FULL:
                cause = "the disk is full"
            case sqlite3.SQLITE_IOERR:
                cause = "the disk is full, over a quota or failing"
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
                cause = "it or its folder is protected or full"
            case _:
                return self.damaged(ascii(str(error)[:80])[1:-1])
        return InputError(f"cannot use the ledger {self.name}: {cause}; what it has saved is intact")
