"""The one way to write output files: whole, or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vdw.errors import InputError
from vdw.files import PathLike

_unfinished: set[Path] = set()


def check_writable(path: PathLike) -> None:
    """Refuse an output path now, before hours of work depend on it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    if not os.access(target if _is_special(target) else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied")


def _is_special(path: Path) -> bool:
    return path.exists() and not path.is_file()


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A scratch path that replaces `path` if the block ends well, and vanishes otherwise."""
    check_writable(path)
    if _is_special(Path(path)):
        # A device or a pipe must not be replaced by a file.
        yield Path(path)
        return
    target = Path(path).resolve()
    scratch = target.with_name(f".{target.name}.{os.getpid()}.part")
    _unfinished.add(scratch)
    try:
        yield scratch
        with scratch.open("rb+") as stream:
            os.fsync(stream.fileno())
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        scratch.unlink(missing_ok=True)
        _unfinished.discard(scratch)


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def discard_unfinished() -> None:
    """Remove the scratch files of writes under way, for a process that is about to exit at once."""
    for scratch in list(_unfinished):
        scratch.unlink(missing_ok=True)
