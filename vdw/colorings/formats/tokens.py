"""The tokenizer: what separates entries, and which entries are words that the reader knows."""

import re
from collections.abc import Iterable, Iterator

SEPARATORS = ",;|[]{}()\"'"
# What stands between separators: "0011", "-1", "red".
ENTRY = re.compile(rf"[^\s{re.escape(SEPARATORS)}]+")
# "0" or "17", but not "0011".
INTEGER = re.compile(r"0|[1-9][0-9]{0,8}")

# Cells. All words are in lower case, and a noun stands for its plural too.
BOOLEANS = ("false", "true")
COLOR_NAMES = (
    *("red", "blue", "green", "yellow", "black", "white", "orange", "purple", "brown", "pink"),
    *("gray", "grey", "cyan", "magenta", "violet"),
)
NO_VALUE = ("na", "nan", "n/a", "none", "null", "nil", "inf", "#n/a", "#div/0!", "#value!", "#ref!", "#num!")
CELL_NAMES = BOOLEANS + COLOR_NAMES + NO_VALUE

# Names of a whole coloring, and of the cells of one color.
WHOLES = ("coloring", "colouring", "solution", "witness", "certificate", "partition", "model")
CLASSES = ("color", "colour", "class", "block", "part", "set")

# "```text"
_FENCE = re.compile(r"```\w*\s*")
_BLANKS = SEPARATORS + " \t\n\v\f"


def entries_of(text: str) -> list[str]:
    return text.translate(dict.fromkeys(map(ord, SEPARATORS), " ")).split()


def rows_of(text: str, ends: str = "\n") -> list[list[str]]:
    """The entries up to each of the `ends`. Rows without entries are left out."""
    spaced = text.translate({ord(mark): "\n" if mark in ends else " " for mark in _BLANKS})
    return list(filter(None, map(str.split, spaced.split("\n"))))


def are_groups(entries: list[str]) -> bool:
    """Whether they are equally wide but for a shorter last one, as cells in groups of ten are."""
    return len(set(map(len, entries[:-1]))) == 1 and len(entries[-1]) <= len(entries[0])


def without_separators(text: str) -> str:
    kept = text.translate(dict.fromkeys(map(ord, _BLANKS)))
    return kept if kept.isascii() else "".join(kept.split())


def one_of(words: Iterable[str]) -> str:
    """A pattern for any of the words."""
    return f"(?:{'|'.join(map(re.escape, words))})"


def is_word(piece: str) -> bool:
    """Words have a vowel and three different letters. "xoox" and "rgb" are none."""
    letters = set(piece)
    return piece.isalpha() and len(letters) > 2 and not letters.isdisjoint("aeiou")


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
