"""The spellings that all stages of the reader share, for text in lower case."""

import re
from collections.abc import Iterator

SEPARATORS = ",;|[]{}()\"'"
BOOLEANS = ("false", "true")
COLOR_NAMES = (
    *("red", "blue", "green", "yellow", "black", "white", "orange", "purple", "brown", "pink"),
    *("gray", "grey", "cyan", "magenta", "violet"),
)
NO_VALUE = ("na", "nan", "n/a", "none", "null", "nil", "inf", "#n/a", "#div/0!", "#value!", "#ref!", "#num!")

ENTRY = re.compile(rf"[^\s{re.escape(SEPARATORS)}]+")
INTEGER = re.compile(r"0|[1-9][0-9]{0,8}")
_FENCE = re.compile(r"```\w*\s*")
_ASCII_SEPARATORS = str.maketrans("", "", SEPARATORS + " \t\n\v\f")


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
