"""The model that a SAT solver prints for the formula of a problem."""

import re
from math import ceil

from vdw.colorings.formats.reading import Sheet, check_size
from vdw.colorings.formats.tokens import ENTRY, find_line
from vdw.core.cnf import merged_colors, unmerged
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import MAX_COLORS, SYMBOLS

# "v -1 2"
_VALUE_LINE = r"[ \t]*+v[ \t]++-?[0-9]"
# "s UNSATISFIABLE"
_NO_MODEL = r"[ \t]*+(?:s[ \t]+)?(unsat(?:isfiable)?|unknown)[ \t]*$"
# "c 10 conflicts"
_REMARK = re.compile(r"\n[ \t]*+[cs]\b.*")
# " 0", with the rest of its line.
_CLOSING_LINE = re.compile(r"\s0(?!\S).*")
# "v 5" or "5 -6", but not the lone "10" of an exit status.
_MORE_LITERALS = rf"{_VALUE_LINE}|[ \t]*+(?:[0-9]++[ \t]++-?|-)[0-9][-0-9 \t]*+$"
# "-12"
_LITERAL = re.compile(r"[-+]?[1-9][0-9]{0,17}")
# Four of the six longest colorings for W(2,3) consist of the pairs 01 and 10.
_FEWEST_TELLING_CELLS = 5


def find_model(text: str) -> Sheet | None:
    """The literals from the first `v` line on. None if the text is not the output of a solver."""
    if first := find_line(_VALUE_LINE, text):
        rest = _REMARK.sub("\n", text[first.start() :].lower())
        end = closing.end() if (closing := _CLOSING_LINE.search(rest)) else len(rest)
        if find_line(_MORE_LITERALS, rest[end:]):
            raise InputError("the solver's output holds more than one model")
        return Sheet(re.sub(r"\n[ \t]*+v\b", "\n", f"\n{rest[:end]}"), "solver", is_solver_output=True)
    if verdict := find_line(_NO_MODEL, text):
        raise InputError(f"the solver's output says {verdict[1].upper()}, and holds no coloring")
    if find_line(r"p[ \t]+(?:inccnf|cnf|knf)\b", text):
        raise InputError("the file is a DIMACS formula, not a coloring: solve it with vdw sat")
    return None


def read_model(sheet: Sheet) -> Sheet | None:
    """Two colors take one variable a cell, unless one-hot. Only -n drops further variables, not a header."""
    body, claims, hints = sheet.body, sheet.claims, sheet.hints
    # Among literals, some are negative, and not all are 1 or -1.
    if not sheet.format and not (re.search(r"-(?<![0-9]-)[1-9]", body) and re.search("[2-9]", body[:1000])):
        return None
    colors, stated = claims.colors or 2, None if hints.cyclic else claims.n
    n = None if hints.n is None else stated
    values = _values(sheet, may_be_cut=n is not None)
    sheet = sheet.noting(alphabet=SYMBOLS[:colors], has_lines=False)
    lengths = claims.lengths * (colors if len(claims.lengths) == 1 else 1)
    if not hints.format and (merged := _merged_cells(values, lengths, n)):
        note = "a solver's model, with the colors of length 2 as one"
        return sheet.noting(note, body=unmerged(lengths, merged))
    width = colors if colors > 2 or sheet.format == "one-hot" else 1
    if width == 1 and not hints.format and stated != len(values):
        _refuse_one_hot(values, claims.colors, stated)
    n = ceil(len(values) / width) if n is None else n
    check_size(n)
    if (missing := f"{values}?".find("?") + 1) <= n * width:
        raise InputError(
            f"the model gives no value to variable {missing:,}, needed for {counted(n, 'cell')} "
            f"at {width} to a cell: give -n if there are fewer cells"
        )
    cells = _cells(values[: n * width], width)
    if -1 in cells:
        raise InputError(f"the model gives cell {cells.index(-1) + 1:,} none of {colors} colors: check -k")
    note = f"a solver's model, {f'{width} variables a cell' if width > 1 else 'false for color 0'}"
    left_out = [f"variables after {n * width:,} left out"] if len(values) > n * width else []
    return sheet.noting(note, *left_out, body="".join(SYMBOLS[color] for color in cells))


def _values(sheet: Sheet, may_be_cut: bool) -> str:
    """The value of each variable from 1 on: 0, 1, or ? if the model lacks it."""
    values, is_closed = bytearray(), False
    for found in ENTRY.finditer(sheet.body):
        word = found[0]
        if is_closed:
            raise InputError("the file holds more than one model")
        if is_closed := word == "0":
            continue
        if not _LITERAL.fullmatch(word):
            raise InputError(f"the model holds {excerpt(word)}, which is not a literal")
        # No model this short can reach a variable beyond its own length without a gap before it.
        variable = min(abs(int(word)), len(sheet.body))
        values += b"?" * (variable - len(values))
        if values[variable - 1] != ord("?") and variable < len(sheet.body):
            raise InputError(f"variable {variable:,} stands twice, so the file holds more than one model")
        values[variable - 1] = ord("0" if word[0] == "-" else "1")
    if sheet.is_solver_output and not is_closed and not may_be_cut:
        raise InputError("the model has no closing 0, so it may be cut short: give -n if it is not")
    return values.decode()


def _cells(values: str, width: int) -> list[int]:
    """-1 for no color. Formulas often leave out "at most one color", and then any true one will do."""
    if width == 1:
        return [int(value == "1") for value in values]
    return [values[start : start + width].find("1") for start in range(0, len(values), width)]


def _is_one_hot(values: str, width: int) -> bool:
    return values.count("1") * width == len(values) > 0 and -1 not in _cells(values, width)


def _merged_cells(values: str, lengths: tuple[int, ...], n: int | None) -> list[int] | None:
    """The merged colors, if this can only be a model of what `vdw cnf --cardinality` writes."""
    if lengths.count(2) < 2 or len(lengths) < 3 or "?" in values or _is_one_hot(values, len(lengths)):
        return None
    merged = merged_colors(lengths)
    width = 1 if max(merged) == 1 else max(merged) + 1
    cells = _cells(values, width) if width == 1 or _is_one_hot(values, width) else []
    fits = n in (None, len(cells)) and cells.count(merged[lengths.index(2)]) <= lengths.count(2)
    return cells if fits else None


def _refuse_one_hot(values: str, stated_colors: int | None, n: int | None) -> None:
    for colors in [2] if stated_colors else range(2, MAX_COLORS + 1):
        cells = n or len(values) // colors
        is_telling = cells >= _FEWEST_TELLING_CELLS or (colors > 2 and cells > 2)
        fits = cells * colors == len(values) or (n is not None and cells * colors < len(values))
        if is_telling and fits and _is_one_hot(values[: cells * colors], colors):
            raise InputError(
                f"the model may have one variable for each cell, or {colors} for each of {cells:,} cells: "
                f"give --format solver, or {'--format one-hot' if colors == 2 else f'-k {colors}'}"
            )
