"""The papers' notation for colors of length 2: one mark for all of them, and the other colors from 1."""

import re

from vdw.colorings.formats.tokens import symbols_in
from vdw.core.problem import SYMBOLS

DOT = "."
SHARED = "for each color of length 2"

# numpy's "1. 2. 2."
_FLOATS = re.compile(r"[\W]*+(?:[0-9]\.[\s,;\])]++)++[0-9]\.\W*+")


def shared_mark(cells: str, lengths: tuple[int, ...], alphabet: str | None = None) -> str | None:
    """The dot or the zero, if it stands for every color of length 2.

    A zero does if no alphabet is fixed, and digits from 0 would leave more cells too many in these colors.
    """
    twos, others = _colors(lengths)
    mark = DOT if DOT in cells else "0"
    if len(lengths) < 2 or not twos or mark not in cells or _FLOATS.fullmatch(cells):
        return None
    surplus = sum(max(0, cells.count(color) - 1) for color in twos)
    is_shared = mark == DOT or (not alphabet and max(0, cells.count(mark) - len(twos)) < surplus)
    return mark if is_shared and symbols_in(cells) <= {mark, *SYMBOLS[1 : 1 + len(others)]} else None


def from_shared_zeros(cells: str, lengths: tuple[int, ...]) -> str:
    """Each 0 takes a color of length 2. Surplus ones share the last, which makes the coloring bad."""
    twos, others = _colors(lengths)
    coloring = cells.translate(str.maketrans(SYMBOLS[: 1 + len(others)], DOT + others))
    for color in twos:
        coloring = coloring.replace(DOT, color, 1)
    return coloring.replace(DOT, twos[-1])


def to_dots(coloring: str, lengths: tuple[int, ...]) -> str:
    twos, others = _colors(lengths)
    return coloring.translate(str.maketrans(twos + others, DOT * len(twos) + SYMBOLS[1 : 1 + len(others)]))


def _colors(lengths: tuple[int, ...]) -> tuple[str, str]:
    """Those of length 2, and the others."""
    colors = list(zip(SYMBOLS, lengths, strict=False))
    twos = "".join(color for color, length in colors if length == 2)
    return twos, "".join(color for color, length in colors if length != 2)
