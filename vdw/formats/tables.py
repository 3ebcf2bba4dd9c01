"""Bodies in which each row starts with the number of its cell: CSV, b-files, `x5 = 1`, and R's printouts."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, islice
from sys import intern

from vdw.errors import InputError
from vdw.formats.lexicon import BOOLEANS, COLOR_NAMES, ENTRY, INTEGER, NO_VALUE
from vdw.formats.reading import Draft, check_limit
from vdw.problem import MAX_COLORS

MAX_ASSIGNMENTS = 500_000

_PAIR = (
    r"(?<![\w.])[\"']?(?:[a-z]{1,9}_?[\[({]?)?([0-9]{1,9}+)[\])}]?[\"']?[ \t]*+(?:[:=]|->)[ \t]*+"
    r"([\"']?(?:-?[0-9]{1,2}+(?:\.0*+)?|[a-z]{1,9}+)[\"']?)(?![\w.:-])"
)
_PAIRS = re.compile(rf"(?:{_PAIR}[\s,;]*+){{3,}}+(?![0-9])")
_NUMBERED = re.compile(r"[a-z_ \"']*[\[({]?([0-9]{1,9})[\])}\"']?\s*[:=]?\s*")
_ONE_CELL = re.compile(rf"[-+]?[1-9]?[0-9]|\S|{'|'.join((*BOOLEANS, *COLOR_NAMES, *NO_VALUE))}")
_NUMBERED_ROW = re.compile(r"[\"']?[0-9]{1,2}[\"']?[ \t,;]++[\"']?[0-9a-z]{3,}+(?!\.)")
_FEWEST_ROWS = 3
_USUAL_COLORS = 4
_HEAD = 1000


def pair_up(text: str) -> str:
    """Rewrite each run of assignments such as x5 = 1, or a printed dictionary, as pairs in parentheses."""
    signs = text.count("=") + text.count(":") + text.count("->")
    check_limit(signs, MAX_ASSIGNMENTS, "colons and equals signs")
    if signs < _FEWEST_ROWS:
        return text

    def rewrite(run: re.Match[str]) -> str:
        # In a title, k1 = 3, k2 = 3, k3 = 4 are lengths.
        if re.match("[klt]_?1", run[0]):
            return run[0]
        return re.sub(_PAIR, lambda pair: f"({pair[1]} {pair[2]})", run[0])

    return _PAIRS.sub(rewrite, text)


def take_label_numbers(draft: Draft) -> list[int]:
    """Remove the labels such as "[6]" or "color 2:", which number the rows, and return their numbers."""
    numbers = _label_numbers(draft)
    draft.labels = [label for label in draft.labels if not _NUMBERED.fullmatch(label.text)]
    return numbers


def _label_numbers(draft: Draft) -> list[int]:
    return [int(found[1]) for label in draft.labels if (found := _NUMBERED.fullmatch(label.text))]


def decode_table(draft: Draft, colors: int | None) -> None:
    """If the body is a table, leave only its cells, in order."""
    if draft.format not in (None, "table"):
        return
    cells = _under_labels(draft) or _in_columns(draft, colors) or _sideways(draft) or _after_offsets(draft)
    if cells:
        draft.body, draft.has_lines = " ".join(cells), False
        are_numbers = {len(cell) if INTEGER.fullmatch(cell) else 0 for cell in set(cells)} in ({1, 2}, {2})
        draft.format = "numbers" if are_numbers else None
        draft.asides, draft.labels = draft.asides + draft.labels, []
        draft.notes.append("a table of cells and their colors")
    elif draft.format == "table":
        raise InputError("a table must have the number of a cell and its color in each row")


def _rows(body: str, separator: str = "\n") -> Iterator[list[str]]:
    return filter(None, map(ENTRY.findall, re.split(f"[{separator}]", body)))


def _counts_cells(offsets: list[int], sizes: Iterable[int]) -> bool:
    return offsets[0] in (0, 1) and offsets == list(accumulate(sizes, initial=offsets[0]))[:-1]


def _under_labels(draft: Draft) -> list[str] | None:
    """As R prints a vector: "[1] 1 1 2 2 1", then "[6] 1 2 2"."""
    offsets = _label_numbers(draft)
    is_from_r = any(label.text.startswith("[") for label in draft.labels)
    if len(offsets) < 2 - is_from_r:
        return None
    rows = list(_rows(draft.body))
    are_single = all(map(_ONE_CELL.fullmatch, set(chain(*rows))))
    sizes = ([len(row) for row in rows] * are_single, [len("".join(row)) for row in rows])
    if any(_counts_cells(offsets, size) for size in sizes):
        take_label_numbers(draft)
        return list(chain(*rows))
    if is_from_r:
        raise InputError("the numbers in brackets do not count the cells of one coloring")
    return None


def _in_columns(draft: Draft, colors: int | None) -> list[str] | None:
    """Each row, or each pair of brackets, holds a cell and its color, in any order."""
    indices, cells = [], []
    separator = r"\])}" if re.search(r"[\])}]", draft.body[:_HEAD]) else "\n"
    if len(next(_rows(draft.body.lstrip()[:_HEAD], separator), [])) != 2:
        return None
    for index, *rest in _rows(draft.body, separator):
        if len(rest) > 1 or not INTEGER.fullmatch(index) or (rest and not _ONE_CELL.fullmatch(rest[0])):
            return None
        indices.append(int(index))
        cells.append(intern(rest[0]) if rest else "")
    first, distinct = min(*indices, 1), len(set(indices))
    if draft.format != "table":
        # Colors repeat, and cells do not.
        if distinct < _FEWEST_ROWS or min(indices) > 2 or len(set(cells)) > min(MAX_COLORS, len(cells) - 1):
            return None
        if max(indices) - first < (colors or _USUAL_COLORS):
            if indices == list(range(first, first + len(indices))):
                raise InputError("the first column may be colors or cells: give --format symbols or table")
            if colors or distinct < len(indices):
                return None
    order = sorted(range(len(indices)), key=indices.__getitem__)
    for cell, row in enumerate(order, first):
        if indices[row] != cell or not cells[row]:
            fault = f"cell {indices[row]:,} twice" if indices[row] < cell else f"no color for cell {cell:,}"
            raise InputError(f"the table of cells and their colors has {fault}")
    return [cells[row] for row in order]


def _sideways(draft: Draft) -> list[str] | None:
    """A row of cells above a row of colors."""
    if ENTRY.findall(draft.body.lstrip()[:_HEAD])[:4] not in (list("0123"), list("1234")):
        return None
    rows = list(islice(_rows(draft.body), 3))
    if len(rows) != 2 or len(rows[0]) != len(rows[1]) or 2 * len(set(rows[1])) > len(rows[1]):
        return None
    counts_up = all(cell == str(number) for number, cell in enumerate(rows[0], int(rows[0][0])))
    return rows[1] if counts_up else None


def _after_offsets(draft: Draft) -> list[str] | None:
    """As `vdw show` prints: a short number, and then cells side by side."""
    if not _NUMBERED_ROW.match(draft.body.lstrip()[:_HEAD]):
        return None
    rows = list(_rows(draft.body))
    are_numbered = all(row[1:] and INTEGER.fullmatch(row[0]) for row in rows)
    if not are_numbered or len(set(map(len, rows[0][1:-1]))) > 1:
        return None
    cells = ["".join(row[1:]) for row in rows]
    if len(rows) > 1 and _counts_cells([int(row[0]) for row in rows], map(len, cells)):
        return cells
    if len(rows[0][1]) < len(rows[0][0]) + 3:
        return None
    raise InputError(
        f"the {rows[0][0]} that starts the first row may be cells, or number the row: "
        "remove it, or give --format symbols"
    )
