"""Separators, entries and lines: the small tools that all stages of the reader share."""

import re
from collections.abc import Iterable, Iterator

SEPARATORS = ",;|[]{}()\"'"
# What stands between separators: "0011", "-1", "red".
ENTRY = re.compile(rf"[^\s{re.escape(SEPARATORS)}]+")
# "0" or "17", but not "0011".
INTEGER = re.compile(r"0|[1-9][0-9]{0,8}")
# "```text"
_FENCE = re.compile(r"```\w*\s*")
_ASCII_SEPARATORS = str.maketrans("", "", SEPARATORS + " \t\n\v\f")


def one_of(words: Iterable[str]) -> str:
    """A pattern for any of the words."""
    return f"(?:{'|'.join(map(re.escape, words))})"


def is_word(piece: str) -> bool:
    """Words have a vowel and three different letters. "xoox" and "rgb" are none."""
    letters = set(piece)
    return piece.isalpha() and len(letters) > 2 and not letters.isdisjoint("aeiou")


def without_separators(text: str) -> str:
    kept = text.translate(_ASCII_SEPARATORS)
    return kept if kept.isascii() else "".join(kept.split())


def symbols_in(text: str) -> set[str]:
    """As a set of `without_separators`, but quick for millions of cells."""
    rest, found = without_separators(text), set[str]()
    while len(rest) > 1000 and len(found) < 100:
        sample = set(rest[:1000])
        found |= sample
        rest = rest.translate(dict.fromkeys(map(ord, sample)))
    return found | set(rest)


def find_line(pattern: str, text: str) -> re.Match[str] | None:
    """The first match at the start of a line, in either case. Far quicker than a search for ^."""
    flags = re.IGNORECASE | re.MULTILINE
    at_start = re.compile(pattern, flags)
    if match := at_start.match(text):
        return match
    later = re.search(f"\n(?:{pattern})", text, flags)
    return later and at_start.match(text, later.start() + 1)


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers. Code fences count as blank."""
    number, position = 1, 0
    for line in re.finditer(r"\s*+(.*)", text):
        number += text.count("\n", position, line.start(1))
        position = line.start(1)
        if line[1] and not _FENCE.fullmatch(line[1]):
            yield number, line[1]


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
