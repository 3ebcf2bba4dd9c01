"""Lists of numbers: positions of color classes, the color of each cell, or just groups of digits."""

import re
from itertools import pairwise

from vdw.colorings.formats.models import is_model
from vdw.colorings.formats.reading import Claims, Draft, check_size
from vdw.colorings.formats.tables import take_label_numbers
from vdw.colorings.formats.tokens import ENTRY, INTEGER, SEPARATORS, one_of
from vdw.colorings.formats.vocabulary import CLASSES, COLOR_NAMES
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import MAX_COLORS, SYMBOLS

# Positions do not repeat. A few that do are an error in a list of positions, not a sign of colors.
_MOSTLY = 0.8
_SAMPLE = 100_000
# "class 2:", "red ="
_CLASS_LABEL = re.compile(rf"(?:{one_of(CLASSES)}\s*[0-9]+|{one_of(COLOR_NAMES)})\s*[:=]")
# "x5", "1.5", or more digits than any position has.
_NO_NUMBER = re.compile(rf"(?:[0-9]{{19}}|[^0-9\s{re.escape(SEPARATORS)}])[\w.]*")
# The "}" of "{1, 2}".
_CLASS_END = re.compile(r"[\])}]")


def guess_format(draft: Draft, colors: int | None) -> str:
    """One of "solver", "positions", "numbers" and "symbols". Where two would fit, the user must choose."""
    if is_model(draft.body):
        return "solver"
    start = set(ENTRY.findall(draft.body[:_SAMPLE])[:-1])
    # A long list shows at its start that it holds far too many different numbers for colors.
    if len(start) > _SAMPLE / 10 and len(set(map(len, start))) > 1 and all(map(INTEGER.fullmatch, start)):
        return "positions"
    words = ENTRY.findall(draft.body)
    distinct = set(words)
    if not all(map(INTEGER.fullmatch, distinct)):
        return "symbols"
    if any(_CLASS_LABEL.fullmatch(label.text) for label in draft.labels):
        return "positions"
    if len(words) < 2:
        return "symbols"
    values = set(map(int, distinct))
    digits, most = set("".join(distinct)), colors or 2
    fits_colors = digits <= set(SYMBOLS[:most]) or digits <= set(SYMBOLS[1 : most + 1])
    is_grouped = len(set(map(len, words[:-1]))) == 1 and len(words[-1]) <= len(words[0])
    if len(values) > _MOSTLY * len(words):
        # Groups that stand alone on their lines ascend within each line, but only by chance as a whole.
        rows = [list(map(int, words))] if is_grouped and len(words[0]) > 1 else _rows(draft)
        ascends = all(map(_ascends, rows))
        is_shuffled = not is_grouped and max(values) > MAX_COLORS
        if (ascends and len(rows) > 1 and _has_marked_classes(draft)) or (
            not fits_colors and (ascends or is_shuffled)
        ):
            return "positions"
        if ascends:
            raise InputError(
                "the numbers may be positions or colors: give --format positions or --format symbols"
            )
    if 10 <= max(values) <= MAX_COLORS:
        if max(values) <= most or (len(values) > max(values) / 2 and not is_grouped):
            return "numbers"
        if "," in draft.body and 2 * sum(len(word) == 1 for word in words) > len(words):
            raise InputError(
                f"{max(values)} may be one color or two cells: give --format numbers or --format symbols"
            )
    return "symbols"


def decode_numbers(draft: Draft) -> None:
    """Colors written as numbers, of which some have two digits."""
    values = [value for row in _rows(draft) for value in row]
    base = int(0 not in values)
    if max(values, default=0) - base >= MAX_COLORS:
        raise InputError(f"color {max(values):,} is beyond the limit of {MAX_COLORS} colors")
    draft.body, draft.alphabet = ENTRY.sub(lambda entry: SYMBOLS[int(entry[0]) - base], draft.body), SYMBOLS
    draft.notes.append(f"a number for each cell, from {base}")


def decode_positions(draft: Draft, expected: Claims, first_cell: int | None) -> None:
    """Each class is a color, and the cells that are not listed take one more."""
    rows = _rows(draft)
    listed = [position for row in rows for position in row]
    if not listed:
        raise InputError("the list of positions is empty")
    base = int(0 not in listed) if first_cell is None else first_cell
    reach = max(listed) + 1 - base
    n = reach if expected.n is None else expected.n
    if min(listed) < base or reach > n:
        outside = min(listed) if min(listed) < base else max(listed)
        raise InputError(f"position {outside:,} is outside the cells {base} to {n - 1 + base:,}")
    is_complete = len(listed) >= n
    if not is_complete and expected.n is None:
        raise InputError("a list of positions does not say how many cells there are: give -n")
    check_size(n)
    wanted = expected.colors and expected.colors - (not is_complete)
    classes = rows if _has_marked_classes(draft) and wanted is None else _classes(rows, wanted, is_complete)
    numbers = take_label_numbers(draft)
    if len(set(numbers)) == len(numbers) == len(classes):
        classes = [positions for _, positions in sorted(zip(numbers, classes, strict=True))]
    if len(classes) + (not is_complete) > MAX_COLORS:
        raise InputError(f"{len(classes)} lists of positions are beyond the limit of {MAX_COLORS} colors")
    rest = ord(SYMBOLS[len(classes)]) if not is_complete else 0
    cells = bytearray([rest]) * n
    for color, positions in enumerate(classes):
        for position in positions:
            if cells[position - base] != rest:
                raise InputError(f"position {position:,} is listed twice")
            cells[position - base] = ord(SYMBOLS[color])
    if not is_complete and len(classes) > 1 and expected.colors is None:
        raise InputError(
            f"position {cells.index(rest) + base:,} is in no class: "
            f"give -k {len(classes) + 1} if the positions left out have a color of their own"
        )
    draft.body, draft.alphabet, draft.has_lines = cells.decode(), SYMBOLS, False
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
    unlisted = "" if is_complete else " and leave out some cells"
    raise InputError(
        f"the positions form {counted(len(joined), 'class', 'classes')}{unlisted}, "
        "which disagrees with the colors"
    )


def _has_marked_classes(draft: Draft) -> bool:
    return len(draft.labels) > 1 or bool(_CLASS_END.search(draft.body))


def _rows(draft: Draft) -> list[list[int]]:
    """The numbers in each pair of brackets, or else under each label, or else on each line."""
    parts = draft.body.split("\n")
    if _CLASS_END.search(draft.body):
        parts = _CLASS_END.split(draft.body)
    elif len(draft.labels) > 1:
        starts = [0, *(label.line - 1 for label in draft.labels), len(parts)]
        parts = [" ".join(parts[start:end]) for start, end in pairwise(starts)]
    if stray := _NO_NUMBER.search(draft.body):
        raise InputError(f"{draft.place(stray.start())}the list of numbers holds {excerpt(stray[0])}")
    return [row for part in parts if (row := list(map(int, ENTRY.findall(part))))]


def _ascends(row: list[int]) -> bool:
    return all(one < other for one, other in pairwise(row))
