"""The rows must be whole and one: signs of a missing cell, and of a second coloring."""

import re
from itertools import pairwise

from vdw.colorings.formats.reading import Sheet
from vdw.colorings.formats.tokens import (
    ENTRY,
    NO_VALUE,
    SEPARATORS,
    WHOLES,
    line_at,
    one_of,
    without_separators,
)
from vdw.core.errors import InputError, excerpt

# "0 1 ... 1 0"
_ELLIPSIS = re.compile(r"[ ,](?:\.\.\.|\u2026|\\[lc]?dots)[\s,]")
_EMPTY_FIELD = re.compile(
    r"""
      [,;][ \n]*+[,;] | \|[ ]*+\| | \t[ ]*+\t     # 0,,1
    | [\[({\n][ ]*+[,;] | \n\t(?=\S++\t)         # ,0,1
    | "" | '' | \[\]                             # ["0", "", "1"]
    """,
    re.VERBOSE,
)
# A row of separators, as ",,,", and an indent that is no field.
_NO_FIELDS = re.compile(r"\n[ \t,;]*+(?=\n)|\n[ \t]++(?=\S++[ ,]|\S{2})")
# The marks to look for first, and where they set two things side by side that are not single cells.
_NEXT_LIST = {
    "[({": re.compile(r"[\[({]"),  # 0011 [0101]
    "])}": re.compile(r"[\])}][\s,;\])}]*+(?=[^\s,;\])}.\"'])"),  # [0011] 0101
    "\"'": re.compile(r"[\"'][\s,;]++[\"'](?=[^\s,;\"']{3})"),  # "0011" "0101"
    ",;": re.compile(r"[,;](?<=\w{5}.) *+(?=\w{5})"),  # 00110, 01011
}
# "all solutions", but not "solutions: 1", nor "2-colorings", which names a kind.
_SEVERAL = re.compile(rf"(?<![\w/-]){one_of(WHOLES)}(?:e?s)\b(?!/|\s*[:=]\s*1\b)")
# "8 cells", "of length 8"
_COUNT = re.compile(r"\b([0-9][0-9,]{0,12}) cells\b(?! per| to a)|\blength ([0-9][0-9,]{0,12})")


def refuse_cut(sheet: Sheet) -> None:
    body = sheet.body
    if sum(map(body.count, "[({")) != sum(map(body.count, "])}")):
        raise InputError("a bracket is never closed or never opened, so the coloring may be cut short")
    if ("." in body or "\\" in body or not body.isascii()) and (found := _ELLIPSIS.search(body)):
        raise InputError(
            f"cells are left out at {found[0][1:-1]} after {excerpt(body[: found.start()][-20:])}"
        )


def refuse_missing_cell(sheet: Sheet) -> None:
    """An empty field, or an entry such as NaN."""
    if before := find_empty_field(sheet.body):
        cell = len(without_separators(before)) + 1
        raise InputError(f"cell {cell:,} is empty: there is nothing between two separators")
    values = sheet.distinct if not sheet.alphabet and ("n" in sheet.body or "#" in sheet.body) else []
    # With fourteen colors, "na" can be a group of cells like the others.
    if len(values) > 1 and not any(value.isalpha() and value not in NO_VALUE for value in values):
        for value in filter(NO_VALUE.__contains__, values):
            raise InputError(f"cell {sheet.entries.index(value) + 1:,} is empty: it holds {excerpt(value)}")


def find_empty_field(body: str) -> str | None:
    """The text before the first one. The last row may be padded with empty fields."""
    body = body.rstrip(" \t\n,;")
    if not any(mark in body for mark in ",;|\t\"'"):
        return None
    body = _NO_FIELDS.sub("\n", f"\n{body}")
    if empty := _EMPTY_FIELD.search(body):
        return body[: empty.start() + 1]
    # The end of "0,1," is an empty field if another row has as many fields and fills them all: "0,1,1".
    rows = [] if any(mark in body for mark in "[({") else [row for row in body.split("\n") if row]
    fields = {row: sum(map(row.count, ",;\t")) for row in dict.fromkeys(rows)}
    ended = dict.fromkeys(row for row in fields if row.rstrip(" ").endswith((",", ";", "\t")))
    # The last row has lost its end, so it is a measure only if all are equally wide.
    measures = fields if len(set(fields.values())) == 1 else rows[:-1]
    full = {fields[row] for row in measures if row not in ended}
    return next((body.partition(f"\n{row}\n")[0] + row for row in ended if fields[row] in full), None)


def common_width(sheet: Sheet) -> int | None:
    """The cells in each row, if there are several rows and all are equally wide."""
    widths = list(filter(None, _widths(sheet.body)))
    return widths[0] if len(widths) > 1 and len(set(widths)) == 1 else None


def _widths(body: str) -> list[int]:
    return list(map(len, body.translate(dict.fromkeys(map(ord, SEPARATORS + " \t"))).split("\n")))


def second_coloring(sheet: Sheet) -> str | None:
    """Why the rows may be several colorings."""
    body = sheet.body.rstrip(" \t\n,;")
    if not (first := ENTRY.search(body)):
        return None
    top, sizes = line_at(body, first.start()), _widths(body[first.start() :])
    widths = list(filter(None, sizes))
    lines = [label.line for label in sheet.labels if top < label.line < top + len(sizes)]
    for marks, pattern in _NEXT_LIST.items():
        if any(mark in body for mark in marks) and (found := pattern.search(body, first.start())):
            lines.append(line_at(body, found.end()))
    # "0,0,1,1; 0,1,0,1"
    if "," in body and ";" in body[first.start() :]:
        lines.append(line_at(body, body.index(";", first.start())))
    # Inside a list, line ends mean nothing.
    is_list = any(mark in body for mark in "[({")
    if not is_list and (row := _first_unwrapped(sizes, widths)):
        lines.append(top + row)
    if lines:
        return f"{f'line {min(lines)}' if sheet.has_lines else 'a later row'} may start a second coloring"
    return _announced(sheet, widths) if len(widths) > 1 and max(widths) > 1 and not is_list else None


def _first_unwrapped(sizes: list[int], widths: list[int]) -> int | None:
    """The first row that wrapping does not explain: after an empty line, or where each row grows."""
    if len(widths) == len(sizes):
        return 1 if len(widths) > 2 and all(one < other for one, other in pairwise(widths)) else None
    is_wrapped = len(widths) > 2 and len(set(widths[:-1])) == 1 and widths[-1] < widths[0]
    if is_wrapped and not sizes[-2]:
        return None
    return next((row for row in range(1, len(sizes)) if sizes[row] and not sizes[row - 1]), None)


def _announced(sheet: Sheet, widths: list[int]) -> str | None:
    """Text that speaks of several colorings, or a count of cells that fits a row and so not the whole."""
    counts, fitting = {sheet.claims.n}, set(widths)
    for aside in (aside for aside in sheet.asides if aside.kind != "comment" or len(fitting) == 1):
        if several := _SEVERAL.search(aside.text):
            return f"line {aside.line} speaks of {several[0]}, so each row may be one"
        counts |= {int("".join(found).replace(",", "")) for found in _COUNT.findall(aside.text)}
    if sum(widths) not in counts and (stated := fitting & counts):
        return f"the stated {max(stated):,} cells fit one row, so each row may be a coloring"
    return None
