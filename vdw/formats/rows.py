"""Checks on the rows of a body, before its separators go: no cell is missing, and there is one coloring."""

import re
from collections.abc import Iterator
from itertools import pairwise

from vdw.errors import InputError
from vdw.formats.lexicon import ENTRY, line_at, without_separators
from vdw.formats.reading import Draft

_EMPTY_FIELD = re.compile(
    r"""
      [,;][ \n]*+[,;] | \|[ ]*+\| | \t[ ]*+\t     # between two separators
    | [\[({\n][ ]*+[,;] | \n\t(?=\S++\t)         # before the first one
    | "" | '' | \[\]
    """,
    re.VERBOSE,
)
_PADDING = re.compile(r"[,;\t][,;\t ]*+(?=\n|\Z)")
_ELLIPSIS = re.compile(r"[\s,](?:\.\.\.|\u2026|\\[lc]?dots)[\s,]")
_BLANK_LINE = re.compile(r"\n[ \t,;]*+\n\s*+")
_OPENER = re.compile(r"[\[({]")
# Commas stand between cells or between colorings, and seldom between long groups of cells.
_NEXT_WORD = re.compile(r"[,;](?<=\w{5}.) *+(?=\w{5})")
_NEXT_LIST = re.compile(r"[\])}][\s,;\])}]*+(?=[^\s,;\])}.\"'])|[\"'][\s,;]++[\"'](?=[^\s,;\"']{3})")


def check_whole(draft: Draft, dots_are_cells: bool) -> None:
    """Refuse a body that shows signs of having been cut."""
    body = draft.body
    if sum(map(body.count, "[({")) != sum(map(body.count, "])}")):
        raise InputError("a bracket is never closed or never opened, so the coloring may be cut short")
    if "." in body or "\\" in body or not body.isascii():
        found = _ELLIPSIS.search(body)
        if found and not (dots_are_cells and re.search(r"\w[\w.]|\.\w", body)):
            raise InputError(f"{draft.place(found.end() - 1)}cells are left out at {found[0][1:-1]}")


def drop_final_period(draft: Draft) -> None:
    if draft.body.count(".") == 1 and re.search(r"[\w\])}\"' ]\.\Z", draft.body.rstrip()[-2:]):
        draft.body = draft.body.replace(".", "")
        draft.notes.append("a final period skipped")


def check_no_empty_field(draft: Draft, kind: str) -> None:
    """A spreadsheet pads its shorter rows, so the last row and rows of positions may end in empty fields."""
    body = draft.body.rstrip(" \t\n,;")
    if kind in ("solver", "one-hot", "exponents"):
        return
    if kind == "positions":
        body = _PADDING.sub("", body).replace("[]", "0")
    if not any(mark in body for mark in ",;|\t\"'"):
        return
    # Rows without cells and indents are no fields.
    body = re.sub(r"\n[ \t,;]*+(?=\n)|\n[ \t]++(?=\S++[ ,]|\S{2})", "\n", f"\n{body}")
    empty = _EMPTY_FIELD.search(body) or _ragged_end(body)
    if empty:
        cell = len(without_separators(body[: empty.start() + 1])) + 1
        what = "a position" if kind == "positions" else f"cell {cell:,}"
        raise InputError(f"{what} is empty: there is nothing between two separators")


def _ragged_end(body: str) -> re.Match[str] | None:
    """A row that ends in a separator, in a table whose other rows do not."""
    if "[" in body or "(" in body or "{" in body:
        return None
    ended = re.search(r"[,;\t] *+\n", body)
    others = re.search(r"[,;\t] *+[^\s,;]++ *+\n", body)
    if ended and not others:
        # The last row has lost its end, but not its width.
        widths = [len(re.findall("[,;\t]", row)) for row in body.split("\n") if row]
        return ended if widths[-1] == widths[0] > 1 else None
    return ended


def second_start(draft: Draft, kind: str) -> int | None:
    """The line on which a second coloring may start. Among positions and literals, it shows as a repeat."""
    body = draft.body.rstrip(" \t\n,;")
    if kind not in ("symbols", "numbers", "exponents") or not (first := ENTRY.search(body)):
        return None
    later_lines = range(line_at(body, first.start()) + 1, line_at(body, len(body)) + 1)
    lines = [label.line for label in draft.labels if label.line in later_lines]
    # In exponent notation, brackets make groups. Inside a list, empty lines mean nothing.
    if kind != "exponents":
        lines += [line_at(body, position) for position in _second_lists(body, first.start())]
    is_list = kind != "exponents" and any(mark in body for mark in "[({")
    if not is_list and (line := _second_paragraph(body, first.start())):
        lines.append(line)
    return min(lines, default=None)


def _second_lists(body: str, start: int) -> Iterator[int]:
    """Where brackets, quotes or commas set two things side by side that are not single cells."""
    for marks, pattern in (("[({", _OPENER), ("[({\"'", _NEXT_LIST), (",;", _NEXT_WORD)):
        if any(mark in body for mark in marks) and (found := pattern.search(body, start)):
            yield found.end()
    if "," in body and (semicolon := body.find(";", start)) > 0:
        yield semicolon


def _second_paragraph(body: str, start: int) -> int | None:
    """An empty line ends a coloring, unless the rows are plainly wrapped. Wrapped rows do not grow."""
    rows = body[start:].split("\n")
    widths = [width for row in rows if (width := len(row.strip(" \t,;")))]
    if len(widths) == len(rows):
        is_growing = len(widths) > 2 and all(one < other for one, other in pairwise(widths))
        return line_at(body, start) + 1 if is_growing else None
    is_spaced = not any(map(all, pairwise(map(str.strip, rows))))
    is_wrapped = len(widths) > 2 and len(set(widths[:-1])) == 1 and widths[-1] < widths[0]
    if (is_spaced and max(widths) == 1) or (is_wrapped and not rows[-2].strip(" \t,;")):
        return None
    blank = _BLANK_LINE.search(body, start)
    return blank and line_at(body, blank.end())
