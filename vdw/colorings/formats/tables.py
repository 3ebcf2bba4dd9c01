"""Bodies in which each row starts with the number of its cell: CSV, b-files, `x5 = 1`, and R's printouts."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, takewhile
from operator import itemgetter

from vdw.colorings.formats.reading import Aside, Draft, check_limit
from vdw.colorings.formats.tokens import ENTRY, INTEGER, line_at, one_of
from vdw.colorings.formats.vocabulary import BOOLEANS, CLASSES, COLOR_NAMES, NO_VALUE
from vdw.core.errors import InputError, excerpt

MAX_ASSIGNMENTS = 500_000

# x5 = 1, c[5]=red, "5": 1
_PAIR = (
    r"(?<![\w.])[\"']?(?:[a-z]{1,9}_?[\[({]?)?([0-9]{1,9}+)[\])}]?[\"']?[ \t]*+(?:[:=]|->)[ \t]*+"
    r"([\"']?(?:-?[0-9]{1,2}+(?:\.0*+)?|[a-z]{1,9}+)[\"']?)(?![\w.:-])"
)
# Three or more of them. Fewer may be labels.
_PAIRS = re.compile(rf"(?:{_PAIR}[\s,;]*+){{3,}}+(?![0-9])")
# "n,a(n)" or pandas' ",0", and then the rows 0, 1, 2 or 1, 2, 3.
_COLUMN_NAMES = re.compile(
    r"\s*+([^0-9\n]*[a-z][^0-9\n]*|[,;]0(?=\n0))\n"
    r"\W?[01]\W?[ \t,;].+\n\W?[12]\W?[ \t,;].+\n\W?[23]\W?[ \t,;]"
)
# "cell,color,remarks" and its delimiter, above a row with a number.
_WIDE_NAMES = re.compile(r"^((?=\W*+[a-z])[^,;|\t\n]*+([,;|\t])(?=.*\2).*+)[-:|\s]*\n(?=.*[0-9])", re.M)
# "[6]", "color 2:"
_NUMBERED_LABEL = re.compile(r"[a-z_ \"']*[\[({]?([0-9]{1,9})[\])}\"']?\s*[:=]?\s*")
# "1 0011" or "10 00110": a number that is far shorter than the group after it.
_NUMBERED_ROW = re.compile(r"\"?(?:[0-9]\"?[ \t,;]++|[0-9]{2}\"?[ \t,;]++\w)\"?\w{4,}+(?!\.)")
# "-1", "b", "red"
_ONE_CELL = re.compile(rf"[-+]?[1-9]?[0-9]|\S|{one_of(BOOLEANS + COLOR_NAMES + NO_VALUE)}")
_FEWEST_ROWS = 3
_HEAD = 1000


def pair_up(text: str) -> str:
    """Rewrite each run of assignments such as x5 = 1, or a printed dictionary, as pairs in parentheses."""
    signs = text.count("=") + text.count(":") + text.count("->")
    check_limit(signs, MAX_ASSIGNMENTS, "colons and equals signs")

    def rewrite(run: re.Match[str]) -> str:
        # In a title, k1 = 3, k2 = 3, k3 = 4 are lengths.
        return run[0] if re.match("[klt]_?1", run[0]) else re.sub(_PAIR, r"(\1 \2)", run[0])

    return _PAIRS.sub(rewrite, text) if signs >= _FEWEST_ROWS else text


def drop_remarks(draft: Draft, text: str) -> str:
    """Take the columns of words out of a table that names its columns."""
    if not (head := _WIDE_NAMES.search(text, 0, _HEAD)):
        return text
    names, lines = _fields(head[1], head[2]), text[head.end() :].split("\n")
    block = list(takewhile(lambda line: not line.strip() or (head[2] in line and len(line) < _HEAD), lines))
    top = [row for line in block[:_HEAD] if any(row := _fields(line, head[2], len(names)))]
    columns = [[entry.removesuffix(".0") for entry in column if entry] for column in zip(*top, strict=True)]
    kept = [place for place, column in enumerate(columns) if names[place] in CLASSES or _are_cells(column)]
    skipped = [name for place, name in enumerate(names) if name and place not in kept]
    # A damaged row must not hide the table, or the refusal would blame a remark.
    cells = set(map(str, range(len(top) + 1)))
    numbering = [
        place for place in kept if len(cells.intersection(columns[place])) >= max(3, len(top) * 3 / 4)
    ]
    if not skipped or not 0 < len(numbering) < len(kept) or any(map(str.isdigit, names)):
        return text
    draft.notes += [f"column {excerpt(name)} skipped" for name in skipped]
    pick = itemgetter(*dict.fromkeys(numbering + kept))
    rows = (",".join(pick(_fields(line, head[2], len(names)))).rstrip(",") for line in block)
    return text[: head.end()] + "\n".join([*rows, *lines[len(block) :]])


def _fields(line: str, delimiter: str, width: int = 0) -> list[str]:
    """Fields beyond `width` are the rest of the last one, since a remark may hold the delimiter."""
    fields = next(csv.reader([line.replace("\r", " ")], delimiter=delimiter, skipinitialspace=True))
    if width:
        fields = [*(fields + [""] * width)[: width - 1], " ".join(fields[width - 1 :])]
    return [field.strip() for field in fields]


def _are_cells(column: list[str]) -> bool:
    return 2 * sum(bool(entry.isdigit() or _ONE_CELL.fullmatch(entry)) for entry in column) > len(column)


def take_column_names(draft: Draft) -> None:
    """Set aside names that are too short to have been taken for words."""
    if draft.format in (None, "table") and (found := _COLUMN_NAMES.match(draft.body, 0, _HEAD)):
        draft.asides.append(Aside(line_at(draft.body, found.start(1)), found[1].rstrip("0")))
        draft.body, draft.format = draft.body[: found.start(1)] + draft.body[found.end(1) :], "table"


def take_label_numbers(draft: Draft) -> list[int]:
    """Remove the labels such as "[6]" or "color 2:", which number the rows, and return their numbers."""
    numbers = _label_numbers(draft)
    draft.labels = [label for label in draft.labels if not _NUMBERED_LABEL.fullmatch(label.text)]
    return numbers


def _label_numbers(draft: Draft) -> list[int]:
    return [int(found[1]) for label in draft.labels if (found := _NUMBERED_LABEL.fullmatch(label.text))]


def decode_table(draft: Draft, colors: int | None) -> bool:
    """Whether the body is a table. If so, only its cells are left, in order."""
    if draft.format not in (None, "table"):
        return False
    cells = _after_offsets(draft) or _in_columns(draft, colors)
    if cells:
        draft.body, draft.has_lines = " ".join(cells), False
        are_numbers = {len(cell) if INTEGER.fullmatch(cell) else 0 for cell in set(cells)} in ({1, 2}, {2})
        draft.format = "numbers" if are_numbers else None
        draft.asides, draft.labels = draft.asides + draft.labels, []
        draft.notes.append("a table of cells and their colors")
    elif draft.format == "table":
        raise InputError("a table must have the number of a cell and its color in each row")
    return bool(cells)


def _after_offsets(draft: Draft) -> list[str] | None:
    """Each row starts with the number of its first cell: R's "[6] 1 2 2", or the "6 0110" of `vdw show`."""
    offsets = _label_numbers(draft)
    is_from_r = any(label.text[0] == "[" and _NUMBERED_LABEL.fullmatch(label.text) for label in draft.labels)
    has_margin = not offsets and _NUMBERED_ROW.match(draft.body.lstrip()[:_HEAD])
    if not (is_from_r or has_margin or len(offsets) > 1):
        return None
    rows = list(_rows(draft.body))
    if has_margin:
        if not all(row[1:] and INTEGER.fullmatch(row[0]) for row in rows):
            return None
        offsets = [int(row.pop(0)) for row in rows]
    cells = list(chain(*rows))
    are_single = all(map(_ONE_CELL.fullmatch, set(cells)))
    sizes = [len(row if are_single else "".join(row)) for row in rows]
    if (is_from_r or len(rows) > 1) and offsets == list(accumulate(sizes[:-1], initial=min(offsets[0], 1))):
        take_label_numbers(draft)
        return cells
    if is_from_r:
        raise InputError("the numbers in brackets do not count the cells of one coloring")
    if has_margin and len(rows) > 1 and _counts_rows(list(map(str, offsets))):
        raise InputError("the rows are numbered like a list of colorings: give each its own file")
    if has_margin:
        raise InputError(
            f"the {offsets[0]} that starts the first row may be cells, or number the row: "
            "remove it, or give --format symbols"
        )
    return None


def _in_columns(draft: Draft, colors: int | None) -> list[str] | None:
    """Each row, or each pair of brackets, holds a cell and its color, in any order. Or two rows hold all."""
    head = draft.body.lstrip()[:_HEAD]
    separator = r"\])}" if sum(map(head.count, "])}")) > 1 else "\n"
    if not _starts_like_a_table(list(islice(_rows(head, separator), _FEWEST_ROWS))):
        return None
    rows = list(_rows(draft.body, separator))
    if separator == "\n" and len(rows) == 2 and len(rows[0]) == len(rows[1]) > 3 and _counts_rows(rows[0]):
        rows = list(map(list, zip(*rows, strict=True)))
    top = rows[:_HEAD]
    counting, width = _counting_columns(top), max(map(len, top))
    if draft.format != "table":
        if len(rows) < _FEWEST_ROWS or _are_positions(top):
            return None
        if _are_colors(top, counting or [0], colors):
            if counting[:1] != [0] or width > 2:
                return None
            if separator == "\n":
                raise InputError("the first column may be colors or cells: give --format symbols or table")
    if counting == [0, 1] and width == 3:
        # R and pandas number the rows of any table that they write.
        rows = [row[1:] for row in rows]
    elif counting and (counting[0] > 0 or width > 2):
        raise InputError(
            f"column {counting[0] + 1} of {width} numbers the rows, but a table has two columns, the cell "
            f"and then its color: {'move it first' if counting[0] else f'remove column {width}'}"
        )
    return _in_order(rows)


def _rows(body: str, separator: str = "\n") -> Iterator[list[str]]:
    return filter(None, map(ENTRY.findall, re.split(f"[{separator}]", body)))


def _starts_like_a_table(top: list[list[str]]) -> bool:
    """Most bodies show at their start that they are none, and need not be split."""
    if not top or len(top[0]) < 2:
        return False
    return len(top[0]) == 2 or _counts_rows(top[0][:4]) or (len(top) > 1 and bool(_counting_columns(top)))


def _counts_rows(column: Sequence[str]) -> bool:
    return column[0] in ("0", "1") and all(one == str(row) for row, one in enumerate(column, int(column[0])))


def _counting_columns(rows: list[list[str]]) -> list[int]:
    return [place for place in range(min(map(len, rows))) if _counts_rows([row[place] for row in rows])]


def _are_positions(rows: list[list[str]]) -> bool:
    """Colors repeat, and positions and literals do not."""
    entries = set(chain(*rows))
    return len(entries) == sum(map(len, rows)) and all(entry.lstrip("-").isdigit() for entry in entries)


def _are_colors(rows: list[list[str]], columns: list[int], colors: int | None) -> bool:
    """Whether these columns may hold colors like the others, since they bring no further ones."""
    others = {entry for row in rows for place, entry in enumerate(row) if place not in columns}
    return len(set(chain(*rows))) <= (colors or max(2, len(others)))


def _in_order(rows: list[list[str]]) -> list[str] | None:
    """The colors, if the rows are pairs of a cell and a color."""
    if not all(len(row) < 3 and INTEGER.fullmatch(row[0]) for row in rows):
        return None
    rows.sort(key=lambda row: int(row[0]))
    if int(rows[0][0]) > 2 or not all(map(_ONE_CELL.fullmatch, {row[1] for row in rows if row[1:]})):
        return None
    for cell, (index, *color) in enumerate(rows, min(int(rows[0][0]), 1)):
        if int(index) != cell or not color:
            fault = f"cell {int(index):,} twice" if int(index) < cell else f"no color for cell {cell:,}"
            raise InputError(f"the table of cells and their colors has {fault}")
    return [color for _, color in rows]
