"""Lists of numbers: positions of color classes, the color of each cell, or just groups of digits."""

import re
from itertools import pairwise

from vdw.errors import InputError, excerpt
from vdw.formats.reading import Claims, Draft, check_size
from vdw.problem import MAX_COLORS, SYMBOLS

_WORD = re.compile(r"[^\s,;\[\]{}()\"'|]+")
_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")
# Positions do not repeat. A few that do are an error in a list of positions, not a sign of colors.
_MOSTLY = 0.8
_CLASS_END = re.compile(r"[\]}]")


def guess_format(body: str, colors: int | None) -> str:
    """One of "positions", "numbers" and "symbols". Where two would fit, the user must choose."""
    words = _WORD.findall(body)
    if len(words) < 2 or not all(map(_NUMBER.fullmatch, words)):
        return "symbols"
    values = set(map(int, words))
    digits, most = set("".join(words)), colors or 2
    fits_colors = digits <= set(SYMBOLS[:most]) or digits <= set(SYMBOLS[1 : most + 1])
    is_grouped = len(set(map(len, words[:-1]))) == 1 and len(words[-1]) <= len(words[0])
    # Groups that stand alone on their lines ascend within each line, but only by chance as a whole.
    rows = [list(map(int, words))] if is_grouped and len(words[0]) > 1 else _rows(body)
    is_shuffled = not is_grouped and max(values) > MAX_COLORS
    if len(values) > _MOSTLY * len(words) and (all(map(_ascends, rows)) or is_shuffled):
        if not fits_colors:
            return "positions"
        if all(map(_ascends, rows)):
            raise InputError(
                "the numbers may be positions or colors: give --format positions or --format symbols"
            )
    if 10 <= max(values) <= MAX_COLORS and len(values) > max(values) / 2 and not is_grouped:
        return "numbers"
    return "symbols"


def decode_numbers(draft: Draft) -> None:
    """Colors written as numbers, of which some have two digits."""
    values = [value for row in _rows(draft.body) for value in row]
    base = int(0 not in values)
    if max(values, default=0) - base >= MAX_COLORS:
        raise InputError(f"color {max(values):,} is beyond the limit of {MAX_COLORS} colors")
    draft.body, draft.alphabet = "".join(SYMBOLS[value - base] for value in values), SYMBOLS
    draft.notes.append(f"a number for each cell, from {base}")


def decode_positions(draft: Draft, expected: Claims, first_cell: int | None) -> None:
    """Each class is a color, and the cells that are not listed take one more."""
    rows = _rows(draft.body)
    listed = [position for row in rows for position in row]
    if not listed:
        raise InputError("the list of positions is empty")
    base = int(0 not in listed) if first_cell is None else first_cell
    reach = max(listed) + 1 - base
    n = reach if expected.n is None else expected.n
    check_size(n)
    if min(listed) < base or reach > n:
        outside = min(listed) if min(listed) < base else max(listed)
        raise InputError(f"position {outside:,} is outside the cells {base} to {n - 1 + base:,}")
    is_complete = len(listed) >= n
    if not is_complete and expected.n is None:
        raise InputError("a list of positions does not say how many cells there are: give -n")
    classes = _classes(rows, expected.colors and expected.colors - (not is_complete), is_complete)
    if len(classes) + (not is_complete) > MAX_COLORS:
        raise InputError(f"{len(classes)} lists of positions are beyond the limit of {MAX_COLORS} colors")
    rest = ord(SYMBOLS[len(classes)]) if not is_complete else 0
    cells = bytearray([rest]) * n
    for color, positions in enumerate(classes):
        for position in positions:
            if cells[position - base] != rest:
                raise InputError(f"position {position:,} is listed twice")
            cells[position - base] = ord(SYMBOLS[color])
    draft.body, draft.alphabet = cells.decode(), SYMBOLS
    whose = "color 0" if len(classes) == 1 else f"colors 0 to {len(classes) - 1}"
    draft.notes.append(f"the positions of {whose}, counted from {base}")
    if not is_complete:
        draft.notes.append(f"color {len(classes)} on all other cells")


def _classes(rows: list[list[int]], wanted: int | None, is_complete: bool) -> list[list[int]]:
    """A row that goes on upward from the one before may be the rest of a wrapped line."""
    joined = [list(rows[0])]
    for before, row in pairwise(rows):
        if row[0] > before[-1]:
            joined[-1] += row
        else:
            joined.append(list(row))
    if wanted is None:
        if len(joined) == len(rows) or (len(joined) == 1 and not is_complete):
            return joined
        raise InputError(f"the positions may form {len(joined)} or {len(rows)} classes: give -k")
    for classes in (rows, joined):
        if len(classes) == wanted:
            return classes
    unlisted = "" if is_complete else " and leave cells for one more"
    raise InputError(f"the positions form {len(joined)} classes{unlisted}, which disagrees with the colors")


def _rows(body: str) -> list[list[int]]:
    """The numbers in each pair of brackets if there are any, and otherwise on each line."""
    parts = _CLASS_END.split(body) if _CLASS_END.search(body) else body.split("\n")
    rows = [words for part in parts if (words := _WORD.findall(part))]
    for word in (word for row in rows for word in row):
        if not re.fullmatch("[0-9]{1,18}", word):
            raise InputError(f"the list of numbers holds {excerpt(word)}")
    return [list(map(int, row)) for row in rows]


def _ascends(row: list[int]) -> bool:
    return all(one < other for one, other in pairwise(row))
