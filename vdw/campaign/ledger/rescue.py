"""A writer's database, which survives being deleted, moved or replaced: an open file can still be copied."""

import logging
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from vdw.campaign.ledger.database import PATIENCE_SECONDS, Database
from vdw.campaign.ledger.locking import has_writer, is_at, sole_writer
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path, real_path


class RescuedDatabase(Database):
    def __init__(self, path: PathLike) -> None:
        super().__init__(path, create=True)
        self._path, self._held = real_path(path), ExitStack()
        self._file = self._held.enter_context(self._path.open("rb", buffering=0))

    def close(self) -> None:
        with self._held:
            try:
                self.rescue()
            finally:
                super().close()

    @contextmanager
    def transaction(
        self, *, write: bool = False, patience: float = PATIENCE_SECONDS
    ) -> Iterator[sqlite3.Connection]:
        # Also before reading: SQLite would play another file's journal back into ours.
        self.rescue()
        with super().transaction(write=write, patience=patience) as sql:
            yield sql

    def rescue(self) -> None:
        if (fate := self._fate()) is None:
            return
        event = f"the ledger {self.name} was {fate} during the run"
        for place in self._places():
            with suppress(InputError, OSError):
                self._copy_to(place)
                break
        else:
            raise InputError(f"{event}, and no copy of it could be made")
        if place == self._path:
            remedy = "it is written again with nothing lost, and the run goes on"
        else:
            remedy = f"nothing is lost, and the run goes on in {place}: resume from that file"
            self._path, self.name = place, str(place)
        logging.getLogger("vdw").warning("vdw: %s; %s", event, remedy)

    def _fate(self) -> str | None:
        # A disk that gives no answer is for SQLite to report.
        with suppress(OSError):
            if not is_at(self._file.fileno(), self._path):
                if self._path.exists():
                    return "replaced by another file"
                return "moved" if os.fstat(self._file.fileno()).st_nlink else "deleted"
        return None

    def _places(self) -> Iterator[Path]:
        """Free names, the best first. Its folder may be gone too."""
        if not os.path.lexists(self._path):
            yield self._path
        for folder in (lambda: self._path.parent, Path.cwd, tempfile.gettempdir):
            with suppress(OSError):
                names = (Path(folder(), f"{self._path.name}.rescued-{number}") for number in count(1))
                yield next(name for name in names if not os.path.lexists(name))

    def _copy_to(self, place: Path) -> None:
        if place != self._path or not has_writer(place):
            self._held.enter_context(sole_writer(place))
        # The journal of a deleted ledger would be played back into the copy.
        Path(f"{place}-journal").unlink(missing_ok=True)
        with atomic_path(place) as scratch, scratch.open("wb") as copy:
            self._file.seek(0)
            shutil.copyfileobj(self._file, copy)
        old, self._file = self._file, self._held.enter_context(place.open("rb", buffering=0))
        super().close()
        old.close()
        self._connect(place, "rw")
