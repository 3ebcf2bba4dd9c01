"""Notations that give the numbers of the cells: tables of cells and colors, and lists of positions."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise, takewhile
from operator import itemgetter

from vdw.colorings.formats.cells import read_values
from vdw.colorings.formats.reading import Aside, Sheet, check_limit, check_size
from vdw.colorings.formats.rows import find_empty_field
from vdw.colorings.formats.tokens import (
    CELL_NAMES,
    CLASSES,
    COLOR_NAMES,
    INTEGER,
    are_groups,
    entries_of,
    one_of,
)
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import MAX_COLORS, SYMBOLS

MAX_ASSIGNMENTS = 500_000

# x5 = 1, c[5]=red, "5": 1
_PAIR = (
    r"(?<![\w.])[\"']?(?:[a-z]{1,9}_?[\[({]?)?([0-9]{1,9}+)[\])}]?[\"']?[ \t]*+(?:[:=]|->)[ \t]*+"
    r"([\"']?(?:-?[0-9]{1,2}+(?:\.0*+)?|[a-z]{1,9}+)[\"']?)(?![\w.:-])"
)
# Three or more of them. Fewer may be labels.
_PAIRS = re.compile(rf"(?:{_PAIR}[\s,;]*+){{3,}}+(?![0-9])")
# "n,a(n)", units, or pandas' ",0", and then the rows 0, 1, 2 or 1, 2, 3.
_COLUMN_NAMES = re.compile(
    r"\s*+([^0-9\n]*[-a-z][^0-9\n]*|[,;]0(?=\n0))\n"
    r"\W?[01]\W?[ \t,;].+\n\W?[12]\W?[ \t,;].+\n\W?[23]\W?[ \t,;]"
)
_WIDE_NAMES = re.compile(
    r"""
    ^((?=\W*+[a-z])[^,;|\t\n]*+([,;|\t])(?=.*\2).*+)[-:|\s]*\n      # cell,color,time and its delimiter
    (?=(?:(?>[^\w\n]*?\2){2}.*+\n)?.*[0-9])                         # perhaps -,-,s and then a number
    """,
    re.MULTILINE | re.VERBOSE,
)
# "1 0011" or "10 00110": a number that is far shorter than the group after it.
_MARGIN = re.compile(r"\s*+\"?(?:[0-9]\"?[ \t,;]++|[0-9]{2}\"?[ \t,;]++\w)\"?\w{4,}+(?!\.)")
# "-1", "b", "red"
_ONE_CELL = re.compile(rf"[-+]?[1-9]?[0-9]|\S|{one_of(CELL_NAMES)}")
# "class 2:", "red ="
_CLASS_LABEL = re.compile(rf"(?:{one_of(CLASSES)}\s*[0-9]+|{one_of(COLOR_NAMES)})\s*[:=]")
# "x5", "1.5", or more digits than any position has.
_NO_NUMBER = re.compile(r"(?:[0-9]{19}|[^0-9\s,;|\[\]{}()\"'])[\w.]*")
# The end of "1,2,5,,", with which a spreadsheet fills a shorter row.
_PADDING = re.compile(r"[,;\t][,;\t ]*+(?=\n|\Z)")
# Positions do not repeat. A few that do are an error in a list of positions, not a sign of colors.
_MOSTLY = 0.8
_SURELY_POSITIONS = 10_000
_FEWEST_ROWS = 3
_HEAD = 1000

_Rows = list[list[str]]


def pair_up(text: str) -> str:
    """Rewrite each run of assignments such as x5 = 1, or a printed dictionary, as pairs in parentheses."""
    signs = text.count("=") + text.count(":") + text.count("->")
    check_limit(signs, MAX_ASSIGNMENTS, "colons and equals signs")

    def rewrite(run: re.Match[str]) -> str:
        # In a title, k1 = 3, k2 = 3, k3 = 4 are lengths.
        return run[0] if re.match("[klt]_?1", run[0]) else re.sub(_PAIR, r"(\1 \2)", run[0])

    return _PAIRS.sub(rewrite, text) if signs >= _FEWEST_ROWS else text


def drop_remarks(text: str) -> tuple[str, list[str]]:
    """Take the columns of words out of a table that names its columns, and say which they were."""
    if not (head := _WIDE_NAMES.search(text, 0, _HEAD)):
        return text, []
    names, lines = _fields(head[1], head[2]), text[head.end() :].split("\n")
    block = list(takewhile(lambda line: not line.strip() or (head[2] in line and len(line) < _HEAD), lines))
    top = [row for line in block[:_HEAD] if any(row := _fields(line, head[2], len(names)))]
    # A damaged row must not hide the table, or the refusal would blame a remark.
    cells, numbering, colors = set(map(str, range(len(top) + 1))), [], []
    for place, fields in enumerate(zip(*top, strict=True)):
        column = [entry.removesuffix(".0") for entry in fields if entry]
        if len(cells.intersection(column)) >= max(_FEWEST_ROWS, len(top) * 3 / 4):
            numbering.append(place)
        elif names[place] in CLASSES or 2 * sum(map(_may_be_a_cell, column)) > len(column):
            colors.append(place)
    if not numbering or not colors or any(map(str.isdigit, names)):
        return text, []
    if len(named := [excerpt(names[place]) for place in colors if names[place]]) > 1:
        raise InputError(f"the columns {named[0]} and {named[1]} could both hold the colors: remove one")
    kept = numbering + colors
    if not (skipped := [name for place, name in enumerate(names) if name and place not in kept]):
        return text, []
    rows = (",".join(itemgetter(*kept)(_fields(line, head[2], len(names)))).rstrip(",") for line in block)
    table = text[: head.end()] + "\n".join([*rows, *lines[len(block) :]])
    return table, [f"column {excerpt(name)} skipped" for name in skipped]


def _fields(line: str, delimiter: str, width: int = 0) -> list[str]:
    """Fields beyond `width` are the rest of the last one, since a remark may hold the delimiter."""
    fields = next(csv.reader([line.replace("\r", " ")], delimiter=delimiter, skipinitialspace=True))
    if width:
        fields = [*(fields + [""] * width)[: width - 1], " ".join(fields[width - 1 :])]
    return [field.strip() for field in fields]


def _may_be_a_cell(entry: str) -> bool:
    return entry.isdigit() or bool(_ONE_CELL.fullmatch(entry))


def take_column_names(sheet: Sheet) -> Sheet:
    """Set aside names that are too short to have been taken for words."""
    if sheet.format not in (None, "table") or not (found := _COLUMN_NAMES.match(sheet.body, 0, _HEAD)):
        return sheet
    asides = [*sheet.asides, Aside(sheet.body.count("\n", 0, found.start(1)) + 1, found[1].rstrip("0"))]
    return replace(sheet, body=sheet.body.replace(found[1], "", 1), asides=asides, format="table")


def read_table(sheet: Sheet) -> Sheet | None:
    """Each row starts with the number of its first cell, and these numbers count the cells without a gap."""
    if rows := _rows_after_offsets(sheet):
        sheet = _without_row_numbers(sheet)
    elif not (rows := _pairs(sheet)):
        return None
    # No other label announces cells here, so each is skipped text.
    asides = [aside._replace(kind="text") if aside.kind == "label" else aside for aside in sheet.asides]
    cells = [cell for row in rows for cell in row[1:]]
    are_numbers = {len(cell) if INTEGER.fullmatch(cell) else 0 for cell in set(cells)} in ({1, 2}, {2})
    sheet = sheet.noting(
        "a table of cells and their colors", body=" ".join(cells), asides=asides, has_lines=False
    )
    return read_values(replace(sheet, format="numbers" if are_numbers else None)) or sheet


def _without_row_numbers(sheet: Sheet) -> Sheet:
    return replace(sheet, asides=[aside for aside in sheet.asides if not aside.number])


def _rows_after_offsets(sheet: Sheet) -> _Rows | None:
    """R's "[6] 1 2 2", labels such as "6:" if they count the cells, or the "6 0110" of `vdw show`."""
    if labels := [label for label in sheet.labels if label.number]:
        rows = [[label.number, *row] for label, row in zip(labels, sheet.rows, strict=False)]
        are_offsets = any(label.text[0] == "[" for label in labels)
        may_count = len(labels) == len(sheet.rows) and (are_offsets or len(rows) > 1)
    elif _MARGIN.match(sheet.body) and all(row[1:] and INTEGER.fullmatch(row[0]) for row in sheet.rows):
        rows, are_offsets = sheet.rows, True
        # The number of a lone row shows nothing, unless no digit can be a cell.
        may_count = len(rows) > 1 or ("".join(rows[0][1:]).isalpha() and (sheet.claims.colors or 2) <= 10)
    else:
        return None
    are_single = all(map(_ONE_CELL.fullmatch, {entry for row in rows for entry in row[1:]}))
    sizes = [len(row) - 1 if are_single else len("".join(row[1:])) for row in rows]
    offsets = [int(row[0]) for row in rows]
    if may_count and offsets == list(accumulate(sizes[:-1], initial=min(offsets[0], 1))):
        return rows
    if are_offsets:
        raise InputError(
            "the rows start with numbers that do not clearly count the cells of one coloring: "
            "keep one coloring and remove them, or give --format symbols if they are cells"
        )
    return None


def _pairs(sheet: Sheet) -> _Rows | None:
    """Each row, or each pair of brackets, holds a cell and its color, in any order. Or two rows hold all."""
    has_lists = len(sheet.lists) > 1
    # Most bodies show in their first row that they are no table, and need not be split.
    if not has_lists and len(entries_of(sheet.body.lstrip()[:_HEAD].partition("\n")[0])) == 1:
        return None
    rows = sheet.lists if has_lists else sheet.rows
    if not has_lists and len(rows) == 2 and len(rows[0]) == len(rows[1]) > 3 and _counts_rows(rows[0]):
        rows = list(map(list, zip(*rows, strict=True)))
    top = rows[:_HEAD]
    if len(rows) < (1 if sheet.format else _FEWEST_ROWS) or len(top[0]) < 2:
        return None
    counting = [place for place, column in enumerate(zip(*top, strict=False)) if _counts_rows(column)]
    width = max(map(len, top))
    if not sheet.format:
        entries = set(chain(*top))
        # Colors repeat, and positions and literals do not.
        if len(entries) == sum(map(len, top)) and all(entry.lstrip("-").isdigit() for entry in entries):
            return None
        # A column that brings no further colors may hold colors like the others.
        others = {entry for row in top for place, entry in enumerate(row) if place not in (counting or [0])}
        if len(entries) <= (sheet.claims.colors or max(2, len(others))):
            if counting[:1] != [0] or width > 2:
                return None
            if not has_lists:
                raise InputError("the first column may be colors or cells: give --format symbols or table")
    if counting == [0, 1] and width == 3:
        # R and pandas number the rows of any table that they write.
        rows = [row[1:] for row in rows]
    elif counting and (counting[0] > 0 or width > 2):
        raise InputError(
            f"column {counting[0] + 1} of {width} numbers the rows, but a table has two columns, the cell "
            f"and then its color: {'move it first' if counting[0] else f'remove column {width}'}"
        )
    if not all(len(row) < 3 and INTEGER.fullmatch(row[0]) for row in rows):
        return None
    rows = sorted(rows, key=lambda row: int(row[0]))
    if int(rows[0][0]) > 2 or not all(map(_ONE_CELL.fullmatch, {row[1] for row in rows if row[1:]})):
        return None
    for cell, row in enumerate(rows, min(int(rows[0][0]), 1)):
        if int(row[0]) != cell or len(row) < 2:
            fault = f"cell {int(row[0]):,} twice" if int(row[0]) < cell else f"no color for cell {cell:,}"
            raise InputError(f"the table of cells and their colors has {fault}")
    return rows


def _counts_rows(column: Sequence[str]) -> bool:
    return column[0] in ("0", "1") and all(one == str(row) for row, one in enumerate(column, int(column[0])))


def read_positions(sheet: Sheet) -> Sheet | None:
    """Each class of positions is a color, and the cells that are not listed take one more."""
    if not sheet.format and not _are_positions(sheet):
        return None
    if find_empty_field(_PADDING.sub("", sheet.body).replace("[]", "0")):
        raise InputError("a position is empty: there is nothing between two separators")
    rows, claims = _position_rows(sheet), sheet.claims
    if not rows:
        raise InputError("the list of positions is empty")
    lowest, highest = min(map(min, rows)), max(map(max, rows))
    base = min(lowest, 1) if sheet.hints.first_cell is None else sheet.hints.first_cell
    n = highest + 1 - base if claims.n is None else claims.n
    if lowest < base or highest >= n + base:
        outside = lowest if lowest < base else highest
        raise InputError(f"position {outside:,} is outside the cells {base} to {n - 1 + base:,}")
    has_rest = len(sheet.entries) < n
    if has_rest and claims.n is None:
        raise InputError("a list of positions does not say how many cells there are: give -n")
    check_size(n)
    classes = _classes(sheet, rows, has_rest)
    cells = bytearray(b"?") * n
    for symbol, positions in zip(SYMBOLS.encode(), classes, strict=False):
        for position in positions:
            if cells[position - base] != ord("?"):
                raise InputError(f"position {position:,} is listed twice")
            cells[position - base] = symbol
    whose = "color 0" if len(classes) == 1 else f"colors 0 to {len(classes) - 1}"
    notes = [f"the positions of {whose}, counted from {base}"]
    notes += [f"color {len(classes)} on all other cells"] * has_rest
    body = cells.decode().replace("?", SYMBOLS[len(classes) :][:1])
    return _without_row_numbers(sheet).noting(*notes, body=body, alphabet=SYMBOLS, has_lines=False)


def _are_positions(sheet: Sheet) -> bool:
    """Positions hardly repeat, and ascend or go beyond any color. If they may be colors, the user chooses."""
    entries, distinct = sheet.entries, sheet.distinct
    if not all(map(INTEGER.fullmatch, distinct)):
        return False
    if any(_CLASS_LABEL.fullmatch(label.text) for label in sheet.labels):
        return True
    if len(entries) < 2 or len(distinct) <= _MOSTLY * len(entries):
        return False
    is_grouped = are_groups(entries)
    if len(distinct) > _SURELY_POSITIONS and not is_grouped:
        return True
    # Groups that stand alone on their lines ascend within each line, but only by chance as a whole.
    rows = [list(map(int, entries))] if is_grouped and len(entries[0]) > 1 else _position_rows(sheet)
    ascends = all(row == sorted(set(row)) for row in rows)
    digits, colors = set("".join(distinct)), sheet.claims.colors or 2
    if not (digits <= set(SYMBOLS[:colors]) or digits <= set(SYMBOLS[1 : colors + 1])):
        return ascends or (not is_grouped and max(map(max, rows)) > MAX_COLORS)
    if ascends and not (len(rows) > 1 and _has_marked_classes(sheet)):
        raise InputError("the numbers may be positions or colors: give --format positions or symbols")
    return ascends


def _has_marked_classes(sheet: Sheet) -> bool:
    return bool(sheet.lists) or len(sheet.labels) > 1


def _position_rows(sheet: Sheet) -> list[list[int]]:
    """The numbers in each pair of brackets, or else under each label, or else on each line."""
    if stray := _NO_NUMBER.search(sheet.body):
        raise InputError(f"the list of positions holds {excerpt(stray[0])}")
    rows = sheet.lists or sheet.rows
    if not sheet.lists and len(sheet.labels) > 1:
        lines = sheet.body.split("\n")
        starts = [0, *(label.line - 1 for label in sheet.labels), len(lines)]
        rows = [entries_of(" ".join(lines[start:end])) for start, end in pairwise(starts)]
    return [list(map(int, row)) for row in rows if row]


def _classes(sheet: Sheet, rows: list[list[int]], has_rest: bool) -> list[list[int]]:
    """In the order of their labels. A row that goes on upward from the one before may be a wrapped line."""
    joined: list[list[int]] = []
    for row in rows:
        if not joined or row[0] <= joined[-1][-1]:
            joined.append([])
        joined[-1] += row
    colors, is_marked = sheet.claims.colors, _has_marked_classes(sheet)
    choices = [rows] if is_marked and not colors else [rows, joined]
    # Only one class may leave cells out, and only classes that cannot be wrapped lines count the colors.
    if not colors and (has_rest or len(rows) == len(choices[-1])):
        colors = 2 if has_rest else min(len(rows), MAX_COLORS)
    if not (classes := next((one for one in choices if len(one) + has_rest == colors), None)):
        formed = counted(len(choices[-1]), "class", "classes")
        formed += f" (or {len(rows)}, if no line is wrapped)" * (len(choices[-1]) < len(rows))
        rest = " and leave some cells in no class" * has_rest
        remedy = ", which disagrees with the colors" if sheet.claims.colors else ": give -k"
        raise InputError(f"the positions form {formed}{rest}{remedy}")
    numbers = [int(label.number) for label in sheet.labels if label.number]
    if len(set(numbers)) == len(numbers) == len(classes):
        return [positions for _, positions in sorted(zip(numbers, classes, strict=True))]
    return classes
