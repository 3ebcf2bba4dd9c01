"""From the text of a file to a coloring, its problem, and an account of how it was read.

1. Find the cells: in a certificate, in JSON or YAML, in a solver's output, or on lines without words.
2. Decode them in the first of the `_NOTATIONS` that they fit, which leaves one symbol for each cell.
3. Turn the symbols into colors.
4. Refuse any sign of a missing cell, of a second coloring, or of cells in the text that was set aside.
   A stated number of cells must fit, and then settles the last two doubts.
"""

from collections.abc import Callable
from dataclasses import replace

from vdw.colorings.formats.cells import read_exponents, read_values, without_decimal_points
from vdw.colorings.formats.certificate import parse_certificate
from vdw.colorings.formats.header import OVERRULE, problem_of, reconcile
from vdw.colorings.formats.layout import split_text
from vdw.colorings.formats.models import find_model, read_model
from vdw.colorings.formats.numbered import read_positions, read_table, take_column_names
from vdw.colorings.formats.reading import Claims, Hints, Reading, Sheet, check_size, check_text_size
from vdw.colorings.formats.rows import common_width, refuse_cut, refuse_missing_cell, second_coloring
from vdw.colorings.formats.skipped_text import audit
from vdw.colorings.formats.structured import read_document
from vdw.colorings.formats.symbols import to_colors
from vdw.core.errors import InputError, counted
from vdw.core.problem import SYMBOLS, Problem

# Each returns None if the format is open and the body does not look like its notation.
_NOTATIONS: dict[str, Callable[[Sheet], Sheet | None]] = {
    "exponents": read_exponents,
    "table": read_table,
    "solver": read_model,
    "positions": read_positions,
    "numbers": read_values,
    "symbols": lambda sheet: sheet,
}
_VARIANTS = {"tex": "exponents", "one-hot": "solver"}
_GROUPS = str.maketrans("", "", "(){},")
_LINES_NAMED = 5


def parse_coloring(text: str, hints: Hints | None = None) -> Reading:
    """Read any of the formats in docs/colorings.md but a recipe."""
    hints = hints or Hints()
    check_text_size(text)
    sheet = parse_certificate(text)
    reading = None if sheet else read_document(text, lambda value: _read(value, hints))
    if not reading:
        colors = reconcile(Claims(), hints).colors
        reading = _read(sheet or find_model(text) or split_text(text, replace(hints, colors=colors)), hints)
    return replace(reading, text=text)


def _read(found: Sheet, hints: Hints) -> Reading:
    header = Claims() if hints.ignore_header else found.claims
    claims = reconcile(header, hints)
    if hints.palindrome and claims.n is not None:
        claims = replace(claims, n=(claims.n + 1) // 2)
    sheet = replace(found, body=found.body.lower(), claims=claims, hints=hints)
    sheet = take_column_names(replace(sheet, format=hints.format or found.format))
    notation, decoded = _decode(sheet)
    refuse_missing_cell(decoded)
    reading = to_colors(decoded)
    cells = len(reading.coloring)
    # Positions fit any n that is large enough.
    if claims.n != cells or notation == "positions":
        # Runs are wrapped by their written length, and their brackets make no lists.
        rows = replace(sheet, body=sheet.body.translate(_GROUPS)) if notation == "exponents" else decoded
        if second := second_coloring(rows):
            raise InputError(
                f"{second}: give each its own file, or give -n {cells} if all {cells:,} cells are one"
            )
        audit(replace(sheet, asides=decoded.asides), notation)
    problem = problem_of(replace(claims, pair=header.pair), reading.colors)
    coloring, notes = _whole_coloring(reading.coloring, header.n, hints, problem)
    how = "; ".join([reading.how, *_skipped_lines(decoded), *notes])
    row_cells = None if notes or claims.n == cells else common_width(decoded)
    return replace(reading, coloring=coloring, problem=problem, how=how, row_cells=row_cells)


def _decode(sheet: Sheet) -> tuple[str, Sheet]:
    """The notation of the sheet, and its cells with one symbol for each."""
    refuse_cut(sheet)
    sheet = without_decimal_points(sheet)
    for name in [_VARIANTS.get(sheet.format, sheet.format)] if sheet.format else _NOTATIONS:
        if decoded := _NOTATIONS[name](sheet):
            return name, decoded
    raise InputError("a table must have the number of a cell and its color in each row")


def _skipped_lines(sheet: Sheet) -> list[str]:
    """A note that names them, if there are any."""
    lines = sorted({aside.line for aside in sheet.asides if aside.kind == "text"})
    named = ", ".join(map(str, lines[:_LINES_NAMED])) + ", ..." * (len(lines) > _LINES_NAMED)
    return [f"text skipped on {'lines' if len(lines) > 1 else 'line'} {named}"] if lines else []


def _whole_coloring(
    part: str, stated: int | None, hints: Hints, problem: Problem | None
) -> tuple[str, list[str]]:
    """The coloring that the cells stand for, with notes if they are half of a palindrome or one period."""
    cells, n = len(part), stated if hints.n is None else hints.n
    # Over a part of a coloring, a header may count the part or the whole.
    if stated == cells:
        n = hints.n
    if hints.cyclic:
        return _repeated(part, n, problem)
    is_half = n in (2 * cells - 1, 2 * cells)
    if hints.palindrome:
        if n is None or not is_half:
            raise InputError(
                f"half of a palindrome, {counted(cells, 'cell')}: give -n {2 * cells - 1} if its last cell "
                f"is the center, or -n {2 * cells} if not"
            )
        check_size(n)
        return part + part[: n - cells][::-1], ["the first half of a palindrome"]
    if n is None or n == cells:
        return part, []
    source, remedy = ("the header says", OVERRULE) if hints.n is None else ("-n is", "")
    if is_half:
        remedy = "; if it is half of a palindrome, give --palindrome"
    elif 0 < 2 * cells <= n and n % cells <= 1:
        remedy = "; if it is one period, give --cyclic"
    raise InputError(f"the coloring has {counted(cells, 'cell')}, but {source} {n:,}{remedy}")


def _repeated(period: str, n: int | None, problem: Problem | None) -> tuple[str, list[str]]:
    """Without n, as many copies as can be good, and one more cell if some color fits there."""
    if not period:
        raise InputError("the period is empty")
    notes = [f"a period of {counted(len(period), 'cell')}, repeated"]
    copies = max(1, min(problem.lengths) - 1) if problem else 0
    if problem and n in (None, copies * len(period) + 1):
        check_size(copies * len(period) + 1)
        if last := _fitting_color(problem, period * copies):
            return period * copies + last, [*notes, f"then one cell of color {last}"]
    if n is None and not problem:
        raise InputError("the length says how often a period repeats: give -l or -n")
    n = copies * len(period) if n is None else n
    check_size(n)
    return (period * (n // len(period) + 1))[:n], notes


def _fitting_color(problem: Problem, coloring: str) -> str:
    """A symbol that ends no progression when it is appended, or an empty string."""
    n = len(coloring)
    for symbol, length in zip(SYMBOLS, problem.lengths, strict=False):
        if length > 1 and not any(
            all(coloring[n - term * gap] == symbol for term in range(1, length))
            for gap in range(1, n // (length - 1) + 1)
        ):
            return symbol
    return ""
