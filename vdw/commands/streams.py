"""Standard output and error, made safe: no control characters get out, and a failed remark ends nothing."""

import errno
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from vdw.core.outputs import ReaderGone

# Control characters but tab and newline, marks that reorder text, and the undecodable bytes of file names.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PLAIN_BYTES = bytes(code for code in range(128) if not _UNPRINTABLE.match(chr(code)))


def printable(text: str) -> str:
    # Much faster than the search, which would double the time of `vdw cnf`.
    if text.isascii() and not text.encode().translate(None, _PLAIN_BYTES):
        return text
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


class Screen:
    """A text stream that spells out control characters. Unless it is `vital`, it drops what it cannot write.

    `stream` is None if the process was started with that descriptor closed.
    """

    # Given an ASCII stream, click would go around it and write to its buffer.
    encoding = "utf-8"

    def __init__(self, stream: Any, *, vital: bool = False, escapes: bool = False) -> None:
        self._stream, self._vital, self._escapes = stream, vital, escapes
        self.reader_gone = False
        if escapes:
            self.encoding = stream.encoding

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def with_escapes(self) -> "Screen":
        """For vdw's own colors and bars."""
        return Screen(self._stream, vital=self._vital, escapes=True)

    def isatty(self) -> bool:
        return self._stream is not None and bool(self._stream.isatty())

    def write(self, text: str) -> int:
        shown = text if self._escapes else printable(text)
        if not shown.isascii():
            encoding = getattr(self._stream, "encoding", None) or self.encoding
            shown = shown.encode(encoding, "backslashreplace").decode(encoding)
        if shown:
            with self._failures():
                if self._stream is None:
                    raise OSError(errno.EBADF, os.strerror(errno.EBADF))
                self._stream.write(shown)
        return len(text)

    def writelines(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.write(text)

    def flush(self) -> None:
        if self._stream is not None:
            with self._failures():
                self._stream.flush()

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.reader_gone |= error.errno == errno.EPIPE
            if self._vital and self.reader_gone:
                raise ReaderGone("nobody reads standard output") from None
            if self._vital:
                raise OSError(error.errno, error.strerror, "standard output") from None


def with_escapes(stream: Any) -> Any:
    return stream.with_escapes() if isinstance(stream, Screen) else stream


@contextmanager
def screened() -> Iterator[Screen]:
    """Inside the block, all that is printed or logged passes a Screen. Yields that of standard error."""
    before = sys.stdout, sys.stderr
    screens: Any = Screen(sys.stdout, vital=True), Screen(sys.stderr)
    sys.stdout, sys.stderr = screens
    try:
        yield screens[1]
    finally:
        sys.stdout, sys.stderr = before


def flush_streams() -> bool:
    """Whether all that was printed has left the process."""
    flushed = 0
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            if stream is not None:
                stream.flush()
            flushed += 1
    return flushed == 2
