"""The model that a SAT solver prints for the formula of a problem."""

import re
from dataclasses import replace

from vdw.colorings.formats.reading import Claims, Draft, Hints, check_size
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
_UNSET, _FALSE, _TRUE = 0, 1, 2


def find_model(text: str) -> Draft | None:
    """The literals from the first `v` line on. None if the text is not the output of a solver."""
    if first := find_line(_VALUE_LINE, text):
        rest = _REMARK.sub("\n", text[first.start() :].lower())
        end = closing.end() if (closing := _CLOSING_LINE.search(rest)) else len(rest)
        if find_line(_MORE_LITERALS, rest[end:]):
            raise InputError("the solver's output holds more than one model")
        return Draft(re.sub(r"\n[ \t]*+v\b", "\n", f"\n{rest[:end]}"), "solver", is_solver_output=True)
    if verdict := find_line(_NO_MODEL, text):
        raise InputError(f"the solver's output says {verdict[1].upper()}, and holds no coloring")
    if find_line(r"p[ \t]+(?:inccnf|cnf|knf)\b", text):
        raise InputError("the file is a DIMACS formula, not a coloring: solve it with vdw sat")
    return None


def is_model(body: str) -> bool:
    """Whether the body is a list of literals: some are negative, and they are not all 1 and -1."""
    return "-" in body and bool(re.search(r"-(?<![0-9]-)[1-9]", body) and re.search(r"[2-9]", body[:1000]))


def decode_model(draft: Draft, expected: Claims, hints: Hints) -> None:
    """Two colors take one variable a cell, unless one-hot. Only -n drops further variables, not a header."""
    expected = replace(expected, n=None) if hints.cyclic else expected
    n = None if hints.n is None else expected.n
    values = _values(draft, may_be_cut=n is not None)
    colors = expected.colors or 2
    draft.alphabet, draft.has_lines = SYMBOLS[:colors], False
    lengths = expected.lengths * (colors if len(expected.lengths) == 1 else 1)
    if not hints.format and (merged := _merged_cells(values, lengths, n)):
        draft.body = unmerged(lengths, merged)
        draft.notes.append("a solver's model, with the colors of length 2 as one")
        return
    width = colors if colors > 2 or draft.format == "one-hot" else 1
    if width == 1 and not hints.format and expected.n != len(values):
        _refuse_one_hot(values, expected)
    if n is None and len(values) % width:
        raise InputError(
            f"the model has {counted(len(values), 'variable')}, not {width} for each cell: give -n"
        )
    n = len(values) // width if n is None else n
    check_size(n)
    if (missing := (values + bytes([_UNSET])).find(_UNSET) + 1) <= n * width:
        raise InputError(f"the model gives no value to variable {missing:,}, needed for {counted(n, 'cell')}")
    cells = _cells(values[: n * width], width)
    if min(cells, default=0) < 0:
        cell = next(cell for cell, color in enumerate(cells, 1) if color < 0)
        raise InputError(f"the model gives cell {cell:,} none of {colors} colors: check -k")
    draft.body = "".join(SYMBOLS[color] for color in cells)
    draft.notes.append(
        f"a solver's model, {f'{width} variables a cell' if width > 1 else 'false for color 0'}"
    )
    if len(values) > n * width:
        draft.notes.append(f"variables after {n * width:,} left out")


def _values(draft: Draft, may_be_cut: bool) -> bytes:
    """The value of each variable from 1 on."""
    values, is_closed = bytearray(), False
    for found in ENTRY.finditer(draft.body):
        word = found[0]
        if is_closed:
            raise InputError("the file holds more than one model")
        if is_closed := word == "0":
            continue
        if not _LITERAL.fullmatch(word):
            raise InputError(f"the model holds {excerpt(word)}, which is not a literal")
        # No model this short can reach a variable beyond its own length without a gap before it.
        variable = min(abs(int(word)), len(draft.body))
        values.extend(bytes(max(0, variable - len(values))))
        if values[variable - 1] and variable < len(draft.body):
            raise InputError(f"variable {variable:,} stands twice, so the file holds more than one model")
        values[variable - 1] = _FALSE if word[0] == "-" else _TRUE
    if draft.is_solver_output and not is_closed and not may_be_cut:
        raise InputError("the model has no closing 0, so it may be cut short: give -n if it is not")
    return bytes(values)


def _cells(values: bytes, width: int) -> list[int]:
    """Negative for no color. Formulas often leave out "at most one color", and then any true one will do."""
    if width == 1:
        return [int(value == _TRUE) for value in values]
    return [values.find(_TRUE, start, start + width) - start for start in range(0, len(values), width)]


def _is_one_hot(values: bytes, width: int) -> bool:
    return values.count(_TRUE) * width == len(values) > 0 and min(_cells(values, width)) >= 0


def _merged_cells(values: bytes, lengths: tuple[int, ...], n: int | None) -> list[int] | None:
    """The merged colors, if this can only be a model of what `vdw cnf --cardinality` writes."""
    if lengths.count(2) < 2 or len(lengths) < 3 or _UNSET in values or _is_one_hot(values, len(lengths)):
        return None
    merged = merged_colors(lengths)
    width = 1 if max(merged) == 1 else max(merged) + 1
    cells = _cells(values, width) if width == 1 or _is_one_hot(values, width) else []
    fits = n in (None, len(cells)) and cells.count(merged[lengths.index(2)]) <= lengths.count(2)
    return cells if fits else None


def _refuse_one_hot(values: bytes, expected: Claims) -> None:
    for colors in [2] if expected.colors else range(2, MAX_COLORS + 1):
        cells = expected.n or len(values) // colors
        is_telling = cells >= _FEWEST_TELLING_CELLS or (colors > 2 and cells > 2)
        fits = cells * colors == len(values) or (expected.n is not None and cells * colors < len(values))
        if is_telling and fits and _is_one_hot(values[: cells * colors], colors):
            raise InputError(
                f"the model may have one variable for each cell, or {colors} for each of {cells:,} cells: "
                f"give --format solver, or {'--format one-hot' if colors == 2 else f'-k {colors}'}"
            )
