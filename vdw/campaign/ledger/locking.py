"""One writer for each ledger, by a lock that the system frees when its holder dies."""

import errno
import fcntl
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import check_writable

#: `has_writer` holds the lock for an instant, so a writer tries more than once.
ATTEMPTS = 10
PAUSE_SECONDS = 0.03

_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL)


def _lock_path(ledger: PathLike) -> Path:
    # A file of its own: on network disks, a lock on the database would collide with SQLite's.
    target = Path(ledger).resolve()
    return target.with_name(target.name + ".lock")


@contextmanager
def sole_writer(ledger: PathLike) -> Iterator[None]:
    check_writable(ledger, ledger=True)
    if Path(ledger).exists() and not Path(ledger).is_file():
        raise InputError(f"cannot write the ledger {ledger}: it is not a file")
    path = _lock_path(ledger)
    for _ in range(ATTEMPTS):
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise InputError(f"cannot write the ledger {ledger}: {error.strerror}") from None
        try:
            if _acquire(descriptor, fcntl.LOCK_EX) and is_at(descriptor, path):
                try:
                    yield
                finally:
                    with suppress(OSError):
                        # If someone has deleted ours, a file of that name is another writer's.
                        if is_at(descriptor, path):
                            path.unlink()
                return
        finally:
            os.close(descriptor)
        time.sleep(PAUSE_SECONDS)
    raise InputError(f"the ledger {ledger} is in use: another vdw is writing to it")


def lacks_locks(ledger: PathLike) -> bool:
    """Whether its disk refuses the locks by which SQLite keeps readers and writers apart."""
    try:
        # Not on the ledger: closing any descriptor of a file drops all of this process's locks on it.
        with tempfile.TemporaryFile(dir=Path(ledger).resolve().parent) as trial:
            fcntl.lockf(trial, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in _NO_LOCKS
    return False


def has_writer(ledger: PathLike) -> bool:
    try:
        with _lock_path(ledger).open("rb") as stream:
            return not _acquire(stream.fileno(), fcntl.LOCK_SH)
    except OSError:
        return False


def _acquire(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        # Some disks have SQLite's kind of lock only. There the writer's name inside the ledger keeps order.
        return True
    return True


def is_at(descriptor: int, path: Path) -> bool:
    """Whether the open file still has its name. A lock loses it to its last holder."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except (FileNotFoundError, NotADirectoryError):
        return False
