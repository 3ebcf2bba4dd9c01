"""The model that a SAT solver prints for the formula of a problem."""

import re

from vdw.errors import InputError, excerpt
from vdw.formats.reading import Claims, Draft, check_size
from vdw.problem import SYMBOLS

_VALUE_LINE = re.compile(r"^[ \t]*v[ \t]+(-?[0-9].*)", re.MULTILINE | re.IGNORECASE)
_MINISAT = re.compile(r"\s*sat(?:isfiable)?[ \t]*\n(?=\s*(?:-1|1[-0-9\s]*\s-[0-9]))", re.IGNORECASE)
_NO_MODEL = re.compile(
    r"^[ \t]*(?:s[ \t]+)?(unsat(?:isfiable)?|unknown)[ \t]*$", re.MULTILINE | re.IGNORECASE
)
_FORMULA = re.compile(r"^p[ \t]+cnf\b", re.MULTILINE)


def find_model(text: str) -> Draft | None:
    """None if the text is not the output of a solver."""
    if lines := _VALUE_LINE.findall(text):
        return Draft(" ".join(lines), "solver")
    if verdict := _MINISAT.match(text):
        return Draft(text[verdict.end() :], "solver")
    if verdict := _NO_MODEL.search(text):
        raise InputError(f"the solver's output says {verdict[1].upper()}, and holds no coloring")
    if _FORMULA.search(text):
        raise InputError("the file is a DIMACS formula, not a coloring: solve it with vdw sat")
    return None


def decode_model(draft: Draft, expected: Claims) -> None:
    """Two colors take one variable a cell, and more take one for each cell and color."""
    values = _values(draft.body)
    colors = expected.colors or 2
    width = 1 if colors == 2 else colors
    n = len(values) // width if expected.n is None else expected.n
    check_size(n)
    if expected.n is None and len(values) % width:
        raise InputError(f"{len(values):,} variables are not {width} for each cell: give -n")
    missing = next((variable for variable in range(1, n * width + 1) if variable not in values), None)
    if missing:
        raise InputError(f"the model gives no value to variable {missing:,}, which {n:,} cells need")
    if colors == 2:
        draft.body = "".join("01"[values[cell + 1]] for cell in range(n))
        draft.notes.append("a solver's model, false for color 0")
    else:
        draft.body = "".join(_true_color(values, cell, colors) for cell in range(n))
        draft.notes.append(f"a solver's model, {colors} variables a cell")
    if len(values) > n * width:
        draft.notes.append(f"variables after {n * width:,} left out")
    draft.alphabet = SYMBOLS[:colors]


def _values(body: str) -> dict[int, bool]:
    words = body.split()
    if words[-1:] == ["0"]:
        words.pop()
    values: dict[int, bool] = {}
    for word in words:
        if word == "0":
            raise InputError("the solver's output holds more than one model")
        if not re.fullmatch(r"-?[1-9][0-9]{0,17}", word):
            raise InputError(f"the model holds {excerpt(word)}, which is not a literal")
        literal = int(word)
        if values.setdefault(abs(literal), literal > 0) != (literal > 0):
            raise InputError(f"the model makes variable {abs(literal)} both true and false")
    return values


def _true_color(values: dict[int, bool], cell: int, colors: int) -> str:
    # Formulas often leave out "at most one color", and then any true color will do.
    for color in range(colors):
        if values[cell * colors + color + 1]:
            return SYMBOLS[color]
    raise InputError(f"the model gives cell {cell + 1:,} none of {colors} colors: check -k")
