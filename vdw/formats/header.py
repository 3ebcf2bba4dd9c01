"""Telling the lines of a coloring from the text around them, and reading what that text states."""

import re
from collections.abc import Sequence
from string import ascii_lowercase
from typing import TypeVar

from vdw.errors import InputError, excerpt
from vdw.formats.reading import Claims, Draft, Hints
from vdw.problem import MAX_COLORS, SYMBOLS

Value = TypeVar("Value")

_COMMENT = re.compile(r"(?<!\S)(?:#|%|//)")
_LABEL = re.compile(
    r"(?:colou?ring|certificate|solution|witness|[a-z]_?[0-9]+)\s*[:=]\s*(?=[\[{]|\w+\s*[,\s^]|\w{4})"
    r"|(?P<class>(?:colou?r|class|block|part|set)\s*[0-9]+|red|blue|green)\s*[:=]\s*(?=[\[{0-9])"
)
_PROSE = re.compile(r"colou?r|waerden|certificate|solution|seconds|length|\b(?:sat|cells)\b|\b(?:vd)?w\s*\(")
_FIELD_OR_RULE = re.compile(r"[a-z]\s*[=:]|^([-=*_])\1\1+$")
_NUMBER = r"([0-9]{1,3}(?:,[0-9]{3}){1,5}(?![0-9])|[0-9]{1,18})"
_TITLE = re.compile(
    r"\b(vdw|w)\s*\(\s*(?:([0-9]{1,9})\s*;)?\s*([0-9]{1,9}(?:\s*,\s*[0-9]{1,9})*)\s*\)"
    rf"(?:\s*(>=|\u2265|>|\?\?)\s*{_NUMBER})?"
)
_CELL_COUNT = re.compile(rf"\b(?:n|cells)\s*[=:]\s*{_NUMBER}")
_COLOR_COUNT = re.compile(r"\b(?:r|colou?rs)\s*[=:]\s*([0-9]{1,9})\b(?!,?\s*[0-9])")
_LENGTHS = re.compile(r"\b(?:l|lengths)\s*[=:]\s*([0-9]{1,9}(?:[ ,]+[0-9]{1,9})*)\b")
_SMALL_NUMBERS = re.compile(r"[0-9]{1,9}(?:[\s,]+[0-9]{1,9}){0,40}")
_LONGER_THAN_WORDS = 24


def split_text(text: str, hints: Hints) -> Draft:
    """The lines that hold the coloring, and the claims of the rest."""
    lines: dict[int, str] = {}
    comments = []
    has_classes = hints.format == "positions"
    for number, whole in enumerate(text.lower().split("\n"), 1):
        line, *comment = _COMMENT.split(whole, 1)
        comments += comment
        line = line.strip()
        if line:
            label = _LABEL.match(line)
            lines[number] = line[label.end() :] if label else line
            has_classes |= bool(label and label["class"])
    distinct = set(lines.values())
    letters = {letter for line in distinct if _is_plainly_data(line) for letter in set(line)}
    letters |= set((hints.symbols or "").lower()) | set(ascii_lowercase[: hints.colors or 0])
    texts = {line for line in distinct if _is_prose(line, letters)}
    skipped = {number: line for number, line in lines.items() if line in texts}
    body = {number: line for number, line in lines.items() if number not in skipped}
    if not body:
        raise InputError("the file holds text, but no coloring" if lines or comments else "the file is empty")
    first, last = min(body), max(body)
    for number, line in skipped.items():
        if first < number < last:
            raise InputError(f"line {number} is text in the middle of the coloring: {excerpt(line)}")
    draft = None if has_classes else _take_numeric_header(list(body.values()))
    if draft is None:
        draft = Draft("\n".join(body.values()), "positions" if has_classes else None)
        read_titles(draft, [*comments, *skipped.values()])
    if comments:
        draft.notes.append("comments skipped")
    if skipped:
        draft.notes.append(f"text skipped on line {', '.join(map(str, list(skipped)[:5]))}")
        draft.notes[-1] += ", ..." * (len(skipped) > 5)
    return draft


def _is_plainly_data(line: str) -> bool:
    """Whether the line looks too little like words to be anything else. Such lines define the alphabet."""
    if _PROSE.search(line) or _FIELD_OR_RULE.search(line):
        return False
    letters, groups = set(line) & set(ascii_lowercase), line.split()
    has_only_first_letters = letters <= set("abcdefgh") and not re.search(r"(?<![{0-9^])[0-9]", line)
    repeats_few_letters = len(letters) <= 3 and sum(map(line.count, letters)) > 2 * len(letters)
    has_long_group = any(len(group) >= _LONGER_THAN_WORDS and group.isalnum() for group in groups)
    has_equal_groups = len(groups) > 3 and len(set(map(len, groups[:-1]))) == 1
    return not letters or has_only_first_letters or repeats_few_letters or has_long_group or has_equal_groups


def _is_prose(line: str, letters: set[str]) -> bool:
    """A line with a stray symbol or two is not prose: it must be refused, not skipped."""
    if re.fullmatch(r"[0-9]\S*", line) or re.match(rf"[0-9a-z]{{{_LONGER_THAN_WORDS}}}", line):
        return False
    if _PROSE.search(line):
        return True
    own = set(line) & set(SYMBOLS)
    if _FIELD_OR_RULE.search(line):
        return not own or not own <= letters
    foreign = sum(map(line.count, own.intersection(ascii_lowercase) - letters))
    return foreign >= 2 and 4 * foreign >= len(line)


def _take_numeric_header(lines: list[str]) -> Draft | None:
    """Three lines of colors, lengths and cells, or one line that ends in the number of cells."""
    rows = [
        list(map(int, re.findall("[0-9]+", line))) if _SMALL_NUMBERS.fullmatch(line) else []
        for line in lines[:3]
    ]
    if len(lines) > 3 and len(rows[0]) == len(rows[2]) == 1 and 2 <= rows[0][0] == len(rows[1]) <= MAX_COLORS:
        claims = Claims(tuple(rows[1]), rows[0][0], rows[2][0])
        return Draft("\n".join(lines[3:]), claims=claims, notes=["a header of colors, lengths and cells"])
    if len(lines) > 1 and len(rows[0]) in (1, 3) and len(lines[0]) < len(lines[1]) and lines[0][0] != "0":
        body = "\n".join(lines[1:])
        if rows[0][-1] == sum(map(len, body.replace(",", " ").split())):
            pair = (rows[0][0], rows[0][1]) if len(rows[0]) == 3 else None
            return Draft(body, claims=Claims(n=rows[0][-1]), pair=pair, notes=["a header of numbers"])
    return None


def read_titles(draft: Draft, lines: Sequence[str]) -> None:
    """Take in statements such as "w(2;3,4) > 17" and "n = 17". Those that contradict each other are left."""
    text = "\n".join(lines).lower()
    problems = set()
    counts = {int(count.replace(",", "")) for count in _CELL_COUNT.findall(text)}
    for name, colors, listed, relation, bound in _TITLE.findall(text):
        numbers = tuple(map(int, listed.split(",")))
        is_pair = name == "w" and not colors and len(numbers) == 2
        problems.add((is_pair, int(colors or len(numbers)), numbers))
        if bound:
            counts.add(int(bound.replace(",", "")) - (relation in (">=", "\u2265")))
    if len(problems) > 1:
        return
    listed = _only({tuple(map(int, re.findall("[0-9]+", found))) for found in _LENGTHS.findall(text)}) or ()
    colors = len(listed) if len(listed) > 1 else _only(set(map(int, _COLOR_COUNT.findall(text))))
    draft.claims = Claims(listed, colors, _only(counts))
    for is_pair, colors, numbers in problems:
        if is_pair:
            draft.pair = (numbers[0], numbers[1])
        elif colors > 1:
            draft.claims = Claims(numbers, colors, draft.claims.n)


def _only(values: set[Value]) -> Value | None:
    return next(iter(values)) if len(values) == 1 else None
