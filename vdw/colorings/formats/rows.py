"""The rows must be whole and one: signs of a missing cell, and of a second coloring."""

import re
from itertools import pairwise

from vdw.colorings.formats.reading import Draft
from vdw.colorings.formats.tokens import ENTRY, line_at, one_of, without_separators
from vdw.colorings.formats.vocabulary import WHOLES
from vdw.core.errors import InputError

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
# The end of "1,2,5,,", with which a spreadsheet fills a shorter row.
_PADDING = re.compile(r"[,;\t][,;\t ]*+(?=\n|\Z)")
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


def refuse_cut(draft: Draft) -> None:
    body = draft.body
    if sum(map(body.count, "[({")) != sum(map(body.count, "])}")):
        raise InputError("a bracket is never closed or never opened, so the coloring may be cut short")
    if ("." in body or "\\" in body or not body.isascii()) and (found := _ELLIPSIS.search(body)):
        raise InputError(f"{draft.place(found.end() - 1)}cells are left out at {found[0][1:-1]}")


def refuse_empty_field(draft: Draft, are_positions: bool = False) -> None:
    """The last row, and rows of positions, may be padded with empty fields."""
    body = draft.body.rstrip(" \t\n,;")
    if are_positions:
        body = _PADDING.sub("", body).replace("[]", "0")
    if not any(mark in body for mark in ",;|\t\"'"):
        return
    body = _NO_FIELDS.sub("\n", f"\n{body}")
    end = empty.start() + 1 if (empty := _EMPTY_FIELD.search(body)) else _empty_last_field(body)
    if end is not None:
        what = "a position" if are_positions else f"cell {len(without_separators(body[:end])) + 1:,}"
        raise InputError(f"{what} is empty: there is nothing between two separators")


def _empty_last_field(body: str) -> int | None:
    """The end of a row such as "0,1," if another has as many fields and fills them all, as "0,1,1" does."""
    if any(mark in body for mark in "[({"):
        return None
    rows = [row for row in body.split("\n") if row]
    fields = {row: sum(map(row.count, ",;\t")) for row in dict.fromkeys(rows)}
    ended = dict.fromkeys(row for row in fields if row.rstrip(" ").endswith((",", ";", "\t")))
    # The last row has lost its end, so it is a measure only if all are equally wide.
    measures = fields if len(set(fields.values())) == 1 else rows[:-1]
    full = {fields[row] for row in measures if row not in ended}
    return next((body.index(f"\n{row}\n") + len(row) + 1 for row in ended if fields[row] in full), None)


def second_coloring(draft: Draft, n: int | None, has_groups: bool = False) -> str | None:
    """Why the rows may be several colorings. In exponent notation, brackets make groups and not lists."""
    body = draft.body.rstrip(" \t\n,;")
    if not (first := ENTRY.search(body)):
        return None
    top = line_at(body, first.start())
    sizes = [len(without_separators(row)) for row in body[first.start() :].split("\n")]
    widths = list(filter(None, sizes))
    if len(widths) > 1 and len(set(widths)) == 1 and not has_groups:
        draft.row_cells = widths[0]
    lines = [label.line for label in draft.labels if top < label.line < top + len(sizes)]
    if not has_groups:
        lines += [line_at(body, position) for position in _next_lists(body, first.start())]
    # Inside a list, line ends mean nothing.
    is_list = not has_groups and any(mark in body for mark in "[({")
    if not is_list and (row := _first_unwrapped(sizes, widths)):
        lines.append(top + row)
    if lines:
        return f"{f'line {min(lines)}' if draft.has_lines else 'a later row'} may start a second coloring"
    return _announced(draft, widths, n) if len(widths) > 1 and max(widths) > 1 and not is_list else None


def _next_lists(body: str, start: int) -> list[int]:
    patterns = [pattern for marks, pattern in _NEXT_LIST.items() if any(mark in body for mark in marks)]
    positions = [found.end() for pattern in patterns if (found := pattern.search(body, start))]
    # "0,0,1,1; 0,1,0,1"
    return [*positions, body.index(";", start)] if "," in body and ";" in body[start:] else positions


def _first_unwrapped(sizes: list[int], widths: list[int]) -> int | None:
    """The first row that wrapping does not explain: after an empty line, or where each row grows."""
    if len(widths) == len(sizes):
        return 1 if len(widths) > 2 and all(one < other for one, other in pairwise(widths)) else None
    is_wrapped = len(widths) > 2 and len(set(widths[:-1])) == 1 and widths[-1] < widths[0]
    if is_wrapped and not sizes[-2]:
        return None
    return next((row for row in range(1, len(sizes)) if sizes[row] and not sizes[row - 1]), None)


def _announced(draft: Draft, widths: list[int], n: int | None) -> str | None:
    """Text that speaks of several colorings, or a count of cells that fits a row and so not the whole."""
    comments = draft.comments if draft.row_cells else []
    counts, fitting = {n}, set(widths)
    for aside in draft.labels + draft.asides + comments:
        if several := _SEVERAL.search(aside.text):
            return f"line {aside.line} speaks of {several[0]}, so each row may be one"
        counts |= {int("".join(found).replace(",", "")) for found in _COUNT.findall(aside.text)}
    if sum(widths) not in counts and (stated := fitting & counts):
        return f"the stated {max(stated):,} cells fit one row, so each row may be a coloring"
    return None
