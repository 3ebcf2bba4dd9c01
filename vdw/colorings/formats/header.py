"""What a file states about its coloring, in numbers, in titles or under keys: the problem and the cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from string import digits
from typing import Any

from vdw.colorings.formats.reading import Claims, Hints
from vdw.colorings.formats.tokens import ENTRY, symbols_in, without_separators
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import MAX_COLORS, Problem, is_list

OVERRULE = "; --ignore-header overrules the file"

# "1131" or "1,131"
_NUMBER = r"([0-9]{1,3}(?:,[0-9]{3}){1,5}(?![0-9])|[0-9]{1,18})"
# "3", "2^12" or "2^{12}"
_RUN = r"[0-9]{1,9}(?:\^\{?[0-9]{1,2}\}?)?"
# "W(2,6) >= 1132", "w(2;3,4) = 18", "vdw(3,4) ?? 17"
PROBLEM = re.compile(
    rf"\b(vdw|w)\s*\(\s*(?:([0-9]{{1,9}})\s*;)?\s*({_RUN}(?:\s*,\s*{_RUN})*)\s*\)"
    rf"(?:\s*(>=|\u2265|\\geq?|>|\?\?|=)\s*{_NUMBER})?"
)
# "lengths: 3 4"
LENGTHS = re.compile(r"\b(?:l|lengths)\s*[=:]\s*([0-9]{1,9}(?:[ ,]+[0-9]{1,9})*)\b")
# "n = 17", "colors: 2", "k = 3", each under the key that says the same.
_STATEMENTS = {
    "lengths": LENGTHS.pattern,
    "n": rf"\b(?:n|cells)\s*[=:]\s*{_NUMBER}",
    "r": r"\b(?:r|colou?rs)\s*[=:]\s*([0-9]{1,9})\b(?!,?[ \t]*[0-9])",
    "k": r"\bk\s*[=:]\s*([0-9]{1,9})\b(?!,?[ \t]*[0-9])",
}
_TITLE_KEYS = ("proves", "problem", "claim", "title", "name")
_CONSTANT = re.compile(r"van-der-waerden-([0-9]{1,9})-([0-9]{1,9})")
# "2 6 1131"
_SMALL_NUMBERS = re.compile(r"[0-9]{1,9}(?:[\s,;]+[0-9]{1,9}){0,40}[\s,;]*")
# A first row of cells is unlikely to equal the number of the other cells if that has three digits.
_TELLING_COUNT = 100
_MAX_TITLE_CHARACTERS = 1_000_000


def numeric_header(lines: list[str], hints: Hints) -> tuple[int, Claims] | None:
    """How many of these lines are a header, and what it states: colors, lengths and cells, or the cells."""
    top = [line.strip() for line in lines[:3]]
    rows = [list(map(int, ENTRY.findall(line))) if _SMALL_NUMBERS.fullmatch(line) else [] for line in top]
    shape = list(map(len, rows))
    if len(lines) > 3 and 2 <= shape[1] <= MAX_COLORS and rows[0] == [shape[1]] and shape[2] == 1:
        size, claims = 3, Claims(tuple(rows[1]), rows[0][0], rows[2][0])
    elif top[1:] and shape[0] in (1, 3) and len(top[0].rstrip(",;")) < len(top[1]) and top[0][0] != "0":
        size, claims = 1, Claims(n=rows[0][-1], pair=tuple(rows[0][:-1]))
    else:
        return None
    header, cells = without_separators("".join(top[:size])), without_separators("".join(lines[size:]))
    highest = max((symbols_in(cells) | set(digits[: hints.colors or 0])) & set(digits), default="")
    may_be_cells = rows[size - 1][-1] < _TELLING_COUNT and max(header) <= highest
    whole = len(header) + len(cells)
    if claims.n != len(cells):
        return None if may_be_cells or size == 1 else (size, claims)
    if may_be_cells and hints.n is None:
        raise InputError(f"the first row may be a header or cells: give -n {len(cells)} or -n {whole}")
    return None if may_be_cells and hints.n == whole else (size, claims)


def claims_of(fields: Mapping[str, Any], titles: Sequence[str] = (), cells: int | None = None) -> Claims:
    """What the keys of a document state, and where they are silent, the titles."""
    titled = _as_fields([*titles, *(fields[key] for key in _TITLE_KEYS if isinstance(fields.get(key), str))])

    def first(*keys: str) -> int | None:
        numbers = (whole_number(source.get(key)) for source in (fields, titled) for key in keys)
        return next((number for number in numbers if number is not None), None)

    if named := _CONSTANT.fullmatch(str(fields.get("constant"))):
        value = first("value")
        titled = {"r": named[1], "lengths": named[2], "n": value and value - 1}
    n, colors = first("n", "cells"), first("r", "colors", "colours", "num_colors", "num_colours")
    length = first("l", "ap_length", "progression_length")
    # "length" is that of the progressions for some authors, and that of the coloring for others.
    if first("length") == (cells if n is None else n):
        n = first("length")
    elif length is None:
        length = first("length")
    lengths = _lengths(fields.get("lengths")) or _lengths(length) or _lengths(titled.get("lengths"))
    if colors is None and (len(lengths) > 1 or isinstance(fields.get("lengths"), list)):
        colors = len(lengths) or None
    # Likewise k is whichever of the two numbers the others leave.
    if lengths and colors is None:
        colors = first("k")
    elif colors and not lengths:
        lengths = _lengths(first("k"))
    return Claims(lengths, colors, n, titled.get("pair", ()))


def whole_number(value: object) -> int | None:
    is_whole = type(value) in (int, str) and re.fullmatch(r"[0-9]{1,18}", str(value).strip())
    return int(str(value)) if is_whole else None


def _as_fields(titles: Sequence[str]) -> dict[str, Any]:
    """Statements such as "w(2;3,4) > 17" and "n = 17". Those that contradict each other are left out."""
    text = "\n".join(titles)[:_MAX_TITLE_CHARACTERS].lower()
    stated = {key: set(re.findall(pattern, text)) for key, pattern in _STATEMENTS.items()}
    stated["n"] = {int(count.replace(",", "")) for count in stated["n"]}
    stated["lengths"] = {" ".join(ENTRY.findall(listed)) for listed in stated["lengths"]}
    problems = set()
    for name, colors, listed, relation, bound in PROBLEM.findall(text):
        numbers = Problem.parse(listed).lengths if "^" in listed else tuple(map(int, listed.split(",")))
        problems.add((name == "w" and not colors and len(numbers) == 2, int(colors or len(numbers)), numbers))
        if bound and relation != "=":
            stated["n"].add(int(bound.replace(",", "")) - (relation not in (">", "??")))
    fields = {key: values.pop() for key, values in stated.items() if len(values) == 1}
    if " " in fields.get("lengths", ""):
        fields.pop("r", None)
    for is_pair, colors, numbers in problems:
        if is_pair or colors > 1:
            fields |= {"pair": numbers} if is_pair else {"lengths": list(numbers), "r": colors}
    return fields if len(problems) < 2 else {}


def _lengths(value: object) -> tuple[int, ...]:
    entries = value if isinstance(value, list) else [] if value is None else ENTRY.findall(str(value))
    if None in map(whole_number, entries):
        shown = f", not {excerpt(value)}" if isinstance(value, str) else ""
        raise InputError(f'"lengths" must be a list of whole numbers{shown}')
    return tuple(map(int, entries))


def reconcile(header: Claims, hints: Hints, remedy: str = OVERRULE) -> Claims:
    """What the header and the flags state together. They must not disagree."""
    flags = Claims(colors=hints.colors, n=hints.n)
    if hints.length is not None:
        problem = Problem.parse(hints.length, hints.colors)
        listed = Claims(problem.lengths, problem.colors, hints.n)
        flags = listed if is_list(hints.length) else replace(flags, lengths=problem.lengths[:1])
    if len(header.lengths) > 1 and header.colors != len(header.lengths):
        stated = counted(header.colors or 0, "color")
        raise InputError(f"the header states {stated} but {len(header.lengths)} lengths")
    for colors in (header.colors, flags.colors):
        if colors is not None:
            Problem.parse(1, colors)
    if header.colors and flags.colors and header.colors != flags.colors:
        raise InputError(f"{flags.colors} colors disagree with the header's {header.colors}{remedy}")
    if header.lengths and flags.lengths and _short(header.lengths) != _short(flags.lengths):
        raise InputError(f"-l {hints.length} disagrees with the header's {_short(header.lengths)}{remedy}")
    if None not in (header.n, flags.n) and header.n != flags.n and not (hints.palindrome or hints.cyclic):
        raise InputError(f"-n {flags.n} disagrees with the header's {header.n}{remedy}")
    n = header.n if flags.n is None else flags.n
    return Claims(flags.lengths or header.lengths, flags.colors or header.colors, n)


def _short(lengths: tuple[int, ...]) -> str:
    return ",".join(map(str, lengths[:1] if len(set(lengths)) == 1 else lengths))


def problem_of(claims: Claims, colors: int) -> Problem | None:
    """W(a,b) is written for a colors of length b, for b colors of length a, and for two lengths."""
    lengths, pair = claims.lengths, claims.pair
    if pair:
        meanings: list[tuple[int, ...]] = [(one,) for count, one in (pair, pair[::-1]) if count == colors]
        meanings = meanings or [pair] * (colors == 2)
        if lengths and _short(lengths) not in map(_short, meanings):
            raise InputError(
                f"{colors} colors of length {_short(lengths)} disagree with the header's "
                f"W({pair[0]},{pair[1]}){OVERRULE}"
            )
        lengths = lengths or next(iter(meanings), ())
    return Problem(lengths * colors if len(lengths) == 1 else lengths) if lengths else None
