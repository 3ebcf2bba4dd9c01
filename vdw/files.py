"""The one way to read users' text files."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import sys
import zlib
from contextlib import nullcontext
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
