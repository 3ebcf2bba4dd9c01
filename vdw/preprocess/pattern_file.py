"""The pattern file: a line that names the format, a line of JSON, records of fixed width, a checksum."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import overload

import numpy as np

from vdw.core.errors import InputError, counted
from vdw.core.files import STDIN, PathLike, read_text
from vdw.core.outputs import atomic_path
from vdw.core.problem import SYMBOLS, Problem
from vdw.preprocess.cover import Cover
from vdw.preprocess.pattern_set import PatternSet
from vdw.preprocess.pattern_text import parse_patterns
from vdw.preprocess.words import Words

MAGIC = b"vdw-patterns "
VERSION = 1

_DIGEST_BYTES = hashlib.sha256().digest_size


@dataclass(frozen=True)
class _Records(Sequence[str]):
    """Each record is one big-endian integer per binary digit of a color. The last cell is their bit 0."""

    data: bytes
    patterns: int
    size: int
    digits: int

    def __len__(self) -> int:
        return self.patterns

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[place] for place in range(self.patterns)[index]]
        width = _width(self.size)
        start = range(self.patterns)[index] * self.digits * width
        numbers = [
            self.data[start + digit * width : start + (digit + 1) * width] for digit in range(self.digits)
        ]
        rows = [f"{int.from_bytes(number) | 1 << self.size:b}"[1:] for number in numbers]
        if self.digits == 1:
            return rows[0]
        return "".join(SYMBOLS[int("".join(bits), 2)] for bits in zip(*reversed(rows), strict=True))


def pack(cover: Cover, words: Sequence[Words]) -> PatternSet:
    """The set whose case c has the patterns `words[c]`."""
    content = _head(cover) + b"".join(map(_encode, words))
    return _unpack(content + hashlib.sha256(content).digest(), "the pattern set")


def write_patterns(path: PathLike, patterns: PatternSet) -> None:
    """Store a set that `preprocess` made, whole or not at all."""
    records = [words.data for words in patterns.words if isinstance(words, _Records)]
    if len(records) != len(patterns.words):
        raise InputError("patterns that were read from text can be written only as text")
    content = _head(patterns.cover) + b"".join(records)
    with atomic_path(path) as scratch:
        scratch.write_bytes(content + hashlib.sha256(content).digest())


def read_patterns(path: PathLike, problem: Problem | None = None, window: int | None = None) -> PatternSet:
    """A pattern file, or a list as text. Only text that does not name them needs `problem` and `window`."""
    try:
        content = _content_if_packed(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    source = str(Path(path).resolve()) if Path(path).is_file() else None
    if content is None:
        return replace(parse_patterns(read_text(path), str(path), problem, window), source=source)
    patterns = replace(_unpack(content, str(path)), source=source)
    if problem not in (None, patterns.cover.problem):
        raise InputError(f"{path} holds patterns for {patterns.cover.problem}, not {problem}")
    if any(window not in (None, case.window) for case in patterns.cover.cases):
        raise InputError(f"{path} fixes its own windows: run vdw preprocess --window {window} for others")
    return patterns


def _content_if_packed(path: PathLike) -> bytes | None:
    if path == STDIN or not Path(path).is_file():
        return None
    with Path(path).open("rb") as stream:
        start = stream.read(len(MAGIC))
        return start + stream.read() if start == MAGIC else None


def _head(cover: Cover) -> bytes:
    return MAGIC + f"{VERSION}\n{json.dumps(cover.to_json(), sort_keys=True)}\n".encode()


def _width(size: int) -> int:
    return (size + 7) // 8


def _digits(problem: Problem) -> int:
    return max(1, (problem.colors - 1).bit_length())


def _encode(words: Words) -> bytes:
    numbers = np.zeros((len(words), _digits(words.problem), 1), ">u8")
    for color, plane in enumerate(words.planes):
        for digit in range(color.bit_length()):
            if color >> digit & 1:
                numbers[:, digit, 0] |= plane
    return numbers.view(np.uint8)[:, :, numbers.itemsize - _width(words.length) :].tobytes()


def _unpack(content: bytes, name: str) -> PatternSet:
    head = re.match(re.escape(MAGIC) + rb"([0-9]{1,9})\n(.*\n)?", content)
    if head and int(head[1]) > VERSION:
        raise InputError(f"{name} has format version {int(head[1])}, newer than {VERSION}: upgrade vdw")
    digest = hashlib.sha256(content[:-_DIGEST_BYTES])
    if not head or digest.digest() != content[-_DIGEST_BYTES:]:
        raise InputError(f"{name} is truncated or damaged: its checksum does not match")
    try:
        cover = Cover.from_json(json.loads(head[2]))
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{name} is damaged: its header is malformed") from None
    digits, start, words = _digits(cover.problem), head.end(), []
    for case in cover.cases:
        end = start + case.count * digits * _width(case.size)
        words.append(_Records(content[start:end], case.count, case.size, digits))
        start = end
    if start != len(content) - _DIGEST_BYTES:
        raise InputError(
            f"{name} is damaged: it does not hold the {counted(cover.total, 'pattern')} that it lists"
        )
    return PatternSet(cover, tuple(words), digest.hexdigest())
