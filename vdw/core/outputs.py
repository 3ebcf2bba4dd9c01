"""The one way to write output files: whole or not at all, and never over a ledger."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vdw.core.errors import InputError
from vdw.core.files import PathLike

LEDGER_MARK = b"vdwL"
#: What the writer's lock and SQLite add to the name of a ledger. They delete files of these names.
SIDE_SUFFIXES = (".lock", "-journal", "-wal")

_SQLITE_MAGIC = b"SQLite format 3\0"
_APPLICATION_ID_OFFSET = 68
_NAME_IN_SCRATCH = 50

_unfinished: set[Path] = set()


class ReaderGone(InputError):
    """An output is a pipe that nobody reads. It is no OSError, which click would turn into status 1."""


def real_path(path: PathLike) -> Path:
    """Without symbolic links. Unlike Path.resolve, it raises no RuntimeError on a loop of them."""
    return Path(os.path.realpath(path))


def file_mode(path: PathLike) -> int:
    """As in os.stat, or 0 for a name that leads nowhere, whatever the reason."""
    try:
        return Path(path).stat().st_mode
    except OSError:
        return 0


def is_special(path: PathLike) -> bool:
    """Whether this is a device or a pipe, which is written into and not replaced."""
    return stat.S_IFMT(file_mode(path)) not in (0, stat.S_IFREG, stat.S_IFDIR)


def is_ledger(path: PathLike) -> bool:
    if not stat.S_ISREG(file_mode(path)):
        return False
    with suppress(OSError), Path(path).open("rb") as stream:
        header = stream.read(_APPLICATION_ID_OFFSET + len(LEDGER_MARK))
        return header.startswith(_SQLITE_MAGIC) and header[_APPLICATION_ID_OFFSET:] == LEDGER_MARK
    return False


def check_writable(path: PathLike, *, ledger: bool = False) -> None:
    """Refuse an output path now, before hours of work depend on it. Only a ledger may land on a ledger."""
    name, target = os.fspath(path), real_path(path)
    if not name:
        raise InputError("the name of an output file is empty")
    with _explained(name):
        with suppress(FileNotFoundError):
            Path(name).stat()
        if target.is_dir() or name.endswith(os.sep):
            raise OSError("it is a folder")
        if not ledger:
            _spare_ledger(target)
            if file_mode(name) and not os.access(name, os.W_OK):
                raise OSError(errno.EACCES, "permission denied")
        if not is_special(name):
            _spare_side_file(target)
            for folder in (Path(name).parent, target.parent):
                if not folder.is_dir():
                    raise OSError(f"there is no folder {folder}")
            # Only a trial tells: os.access knows nothing of quotas, or of what a file server allows.
            with _scratch_beside(target) as scratch:
                scratch.touch()


def check_folder(path: PathLike) -> None:
    """Refuse a folder that can be neither written into nor made."""
    name, target = os.fspath(path), real_path(path)
    if not name:
        raise InputError("an empty name is not a folder")
    with _explained(f"into {name}"):
        _spare_side_file(target)
        nearest = next(folder for folder in (target, *target.parents) if os.path.lexists(folder))
        if nearest == target and not target.is_dir():
            raise OSError("it is a file, not a folder")
        with _scratch_beside(nearest / "trial") as scratch:
            scratch.touch()


def _spare_ledger(target: Path) -> None:
    if is_ledger(target):
        raise OSError("that would overwrite a ledger")


def _spare_side_file(target: Path) -> None:
    for suffix in SIDE_SUFFIXES:
        if target.name.endswith(suffix) and is_ledger(owner := str(target).removesuffix(suffix)):
            raise OSError(f"the ledger {Path(owner).name} needs that name for a file of its own")


@contextmanager
def _explained(name: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise ReaderGone(f"cannot write {name}: nobody reads it") from None
    except OSError as error:
        cause = "permission denied" if error.errno == errno.EACCES else error.strerror or error
        raise InputError(f"cannot write {name}: {cause}") from None


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".{target.name[:_NAME_IN_SCRATCH]}.{os.urandom(4).hex()}.part")
    _unfinished.add(scratch)
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()
        _unfinished.discard(scratch)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A scratch path that replaces `path` if the block ends well, and vanishes otherwise."""
    target = real_path(path)
    check_writable(path, ledger=is_ledger(target))
    if is_special(path):
        with _explained(path):
            yield Path(path)
        return
    with _explained(path), _scratch_beside(target) as scratch:
        yield scratch
        with scratch.open("rb+") as stream:
            _sync(stream.fileno())
        if not is_ledger(scratch):
            _spare_ledger(target)
        scratch.replace(target)


def _sync(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":
        import fcntl

        # There fsync stops at the drive's cache. Some disks, such as network ones, can do no more.
        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        except OSError as error:
            if error.errno in (errno.EIO, errno.ENOSPC, errno.EDQUOT):
                raise


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def discard_unfinished() -> None:
    """Remove the scratch files of writes under way, for a process that is about to exit at once."""
    for scratch in list(_unfinished):
        # A merged ledger has a journal while it is written.
        for suffix in ("", *SIDE_SUFFIXES):
            with suppress(OSError):
                Path(f"{scratch}{suffix}").unlink()
