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

from vdw.core.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

STDIN = "-"
MAX_TEXT_BYTES = 256 * 2**20

_PIECE_BYTES = 2**20
_LARGE_BYTES = 2**24
# What word processors, PDF files and web pages put in place of plain characters.
_PLAIN = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f", " "),
    **dict.fromkeys("\ufeff\u200b", ""),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict.fromkeys("\u2018\u2019", "'"),
    "\u2212": "-",
}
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
    package = Path(__file__).parents[1]
    return (package if (package / "data").is_dir() else package.parent).joinpath("data", *parts)


def name_of(path: PathLike) -> str:
    return "standard input" if path == STDIN else os.fspath(path)


def read_text(path: PathLike, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file or of stdin ("-"), decompressed and decoded, with every line end a newline."""
    name = name_of(path)
    if path == STDIN and sys.stdin is None:
        raise InputError("standard input is closed")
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
    """In pieces, so that signals are heard in between."""
    data = io.BytesIO()
    while piece := stream.read(_PIECE_BYTES):
        data.write(piece)
        if data.tell() > limit:
            raise InputError(f"{name} is larger than the limit of {limit:,} bytes")
    return data.getvalue()


def decode_text(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding == "utf-8" and data.isascii() and not any(mark in data for mark in b"\r\0\x1a"):
        return data.decode()
    try:
        pieces = _plain_pieces(data, encoding)
    except UnicodeError:
        # Our formats are ASCII, so a legacy code page can only matter inside a comment.
        pieces = _plain_pieces(data.removeprefix(codecs.BOM_UTF8), "latin-1")
    if any("\0" in piece for piece in pieces):
        raise InputError(f"{name} is not a text file")
    return "".join(pieces).rstrip("\x1a")


def _plain_pieces(data: bytes, encoding: str) -> list[str]:
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    pieces = []
    for start in range(0, len(data), _PIECE_BYTES):
        piece = decoder.decode(data[start : start + _PIECE_BYTES], start + _PIECE_BYTES >= len(data))
        if not piece.isascii():
            for fancy, plain in _PLAIN.items():
                piece = piece.replace(fancy, plain)
            if len(data) > _LARGE_BYTES:
                # One wide character would make the whole text take four bytes for each.
                piece = piece.encode("latin-1", "replace").decode("latin-1")
        pieces.append(piece)
    return pieces
