"""The one way to read users' text files, and the one way to write output files."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, TypeAlias

from vdw.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

STDIN = "-"
MAX_TEXT_BYTES = 256 * 2**20

_DECOMPRESSORS = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open, b"BZh": bz2.open}
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_unfinished: set[Path] = set()


def data_path(*parts: str) -> Path:
    """A shipped data file: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return (package if (package / "data").is_dir() else package.parent).joinpath("data", *parts)


def read_text(path: PathLike, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file or of stdin ("-"), decompressed and decoded, with every line end a newline."""
    name = "standard input" if path == STDIN else os.fspath(path)
    try:
        with nullcontext(sys.stdin.buffer) if path == STDIN else Path(path).open("rb") as stream:
            data = _read_up_to(stream, limit, name)
        for magic, decompress in _DECOMPRESSORS.items():
            if data.startswith(magic):
                with decompress(io.BytesIO(data)) as unpacked:  # type: ignore[operator]
                    data = _read_up_to(unpacked, limit, name)
                break
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
    return decode_text(data, name)


def _read_up_to(stream: IO[bytes], limit: int, name: str) -> bytes:
    data = stream.read(limit + 1)
    if len(data) > limit:
        raise InputError(f"{name} is larger than the limit of {limit:,} bytes")
    return data


def decode_text(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Our formats are ASCII, so a legacy code page can only matter inside a comment.
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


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
