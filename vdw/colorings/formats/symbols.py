"""From the symbols of a file to colors, also where one mark stands for all colors of length 2."""

import re
from string import ascii_lowercase

from vdw.colorings.formats.reading import Claims, Reading, Sheet, check_size
from vdw.colorings.formats.tokens import line_at, symbols_in, without_separators
from vdw.core.errors import InputError, counted
from vdw.core.problem import MAX_COLORS, SYMBOLS

DOT = "."
SHARED = "for each color of length 2"

# numpy's "1. 2. 2."
_FLOATS = re.compile(r"[\W]*+(?:[0-9]\.[\s,;\])]++)++[0-9]\.\W*+")
# A color with less than this part of its fair share of the cells is taken for a typing error.
_RARE = 1 / 4


def to_colors(sheet: Sheet) -> Reading:
    """The reading of a sheet that has one symbol for each cell. Its problem is left open."""
    text, claims, hints = without_separators(sheet.body), sheet.claims, sheet.hints
    check_size(len(text))
    if not text and claims.n != 0:
        raise InputError("the file holds no coloring")
    used = symbols_in(text) - set(DOT * hints.allow_open)
    mark = None if hints.symbols or hints.allow_open else _shared_mark(text, claims.lengths, sheet.alphabet)
    if mark:
        alphabet, how = mark + SYMBOLS[1:], f"a {'dot' if mark == DOT else 0} {SHARED}"
    elif hints.symbols is not None:
        alphabet, how = _given_alphabet(hints.symbols, claims.colors)
    else:
        alphabet, how = (sheet.alphabet, "") if sheet.alphabet else _usual_alphabet(text, used, claims)
    colors = claims.colors or (len(alphabet) if hints.symbols else _evident_colors(text, alphabet))
    if stray := used - set(alphabet[:colors]):
        cell = min(map(text.index, stray))
        place = f"line {line_at(sheet.body, sheet.body.index(text[cell]))}: " if sheet.has_lines else ""
        is_next_color = text[cell] in alphabet[colors : colors + 2] and not claims.colors
        remedy = f": if it is one, give -k {alphabet.index(text[cell]) + 1}" if is_next_color else ""
        raise InputError(
            f"{place}cell {cell + 1:,} holds {text[cell]!a}, "
            f"which is not one of the {colors} colors {alphabet[0]} to {alphabet[:colors][-1]}{remedy}"
        )
    notes = [*sheet.notes, how]
    if colors > 2 and not (claims.colors or hints.symbols):
        notes.append(f"{colors} colors, by its symbols")
    if sheet.has_lines and "\n" in sheet.body.strip() and claims.n is None:
        notes.append("its lines taken as one coloring")
    cells = text.translate(str.maketrans(alphabet, SYMBOLS[: len(alphabet)]))
    coloring = from_shared_zeros(cells, claims.lengths) if mark else cells
    return Reading(coloring, colors, None, "; ".join(filter(None, notes)), has_shared_mark=bool(mark))


def _given_alphabet(symbols: str, colors: int | None) -> tuple[str, str]:
    alphabet = without_separators(symbols.lower())
    if not 1 <= len(alphabet) == len(set(alphabet)) <= MAX_COLORS:
        raise InputError(f"--symbols must list from 1 to {MAX_COLORS} different symbols, as in 012 or rb")
    if colors not in (None, len(alphabet)):
        raise InputError(
            f"--symbols lists {counted(len(alphabet), 'symbol')}, for {counted(colors, 'color')}"
        )
    return alphabet, f"symbols {alphabet} in the order of the colors"


def _usual_alphabet(text: str, used: set[str], claims: Claims) -> tuple[str, str]:
    """Digits, letters, or else the file's own symbols. Their order matters only if the lengths differ."""
    colors = claims.colors or 2
    is_mixed = len(set(claims.lengths)) > 1
    if len(used) > 2 * MAX_COLORS:
        raise InputError(f"the file holds {len(used):,} different symbols, so it is no coloring")
    counts = {symbol: text.count(symbol) for symbol in used}
    as_digits, as_letters = (
        sum(counts.get(symbol, 0) for symbol in first)
        for first in (SYMBOLS[: max(colors, len(used)) + 1], ascii_lowercase[: max(colors, len(used))])
    )
    has_digits = any(map(str.isdigit, used))
    if has_digits and as_digits >= as_letters:
        if is_mixed and used <= set(SYMBOLS[1:colors]):
            raise InputError(
                f"the colors may count from 0 or from 1: give --symbols {SYMBOLS[:colors]} "
                f"or --symbols {SYMBOLS[1 : colors + 1]}"
            )
        return (SYMBOLS, "digits from 0") if "0" in used else (SYMBOLS[1:], "digits from 1")
    is_foreign = not has_digits and (used <= set("rgbyw") or 2 * as_letters <= sum(counts.values()))
    # Unless the colors are stated, a third symbol that is rare or of another kind, as in "xo?", is stray.
    are_alike = len(set(map(str.isalpha, used))) == 1 and _are_in_use(list(counts.values()), text, len(used))
    most = claims.colors or (4 if are_alike else 2)
    if is_foreign and 2 <= len(used) <= most and all(map(str.isascii, used)):
        own = "".join(sorted(used))
        if is_mixed or len(text) < 2 * len(own):
            raise InputError(f"the order of the colors is unclear: give it as in --symbols {own}")
        return own, f"symbols {own} in the order of the colors"
    return ascii_lowercase, "letters from a"


def _are_in_use(counts: list[int], text: str, colors: int) -> bool:
    return min(counts) >= max(2, _RARE * len(text) / colors)


def _evident_colors(text: str, alphabet: str) -> int:
    """Two, or as many as are in earnest use."""
    counts = [text.count(symbol) if symbol in text else 0 for symbol in alphabet]
    in_use = (colors for colors in range(3, len(counts) + 1) if _are_in_use(counts[2:colors], text, colors))
    return max(in_use, default=2)


def dots_are_cells(sheet: Sheet) -> bool:
    """If not, a dot may be a decimal point or end a sentence."""
    is_said = sheet.hints.allow_open or DOT in (sheet.hints.symbols or "")
    return is_said or _shared_mark(sheet.body, sheet.claims.lengths) == DOT


def _shared_mark(cells: str, lengths: tuple[int, ...], alphabet: str | None = None) -> str | None:
    """The dot or the zero, if it stands for every color of length 2.

    A zero does if no alphabet is fixed, and digits from 0 would leave more cells too many in these colors.
    """
    twos, others = _twos_and_others(lengths)
    mark = DOT if DOT in cells else "0"
    if len(lengths) < 2 or not twos or mark not in cells or _FLOATS.fullmatch(cells):
        return None
    surplus = sum(max(0, cells.count(color) - 1) for color in twos)
    is_shared = mark == DOT or (not alphabet and max(0, cells.count(mark) - len(twos)) < surplus)
    return mark if is_shared and symbols_in(cells) <= {mark, *SYMBOLS[1 : 1 + len(others)]} else None


def from_shared_zeros(cells: str, lengths: tuple[int, ...]) -> str:
    """Each 0 takes a color of length 2. Surplus ones share the last, which makes the coloring bad."""
    twos, others = _twos_and_others(lengths)
    coloring = cells.translate(str.maketrans(SYMBOLS[: 1 + len(others)], DOT + others))
    for color in twos:
        coloring = coloring.replace(DOT, color, 1)
    return coloring.replace(DOT, twos[-1])


def to_dots(coloring: str, lengths: tuple[int, ...]) -> str:
    twos, others = _twos_and_others(lengths)
    return coloring.translate(str.maketrans(twos + others, DOT * len(twos) + SYMBOLS[1 : 1 + len(others)]))


def _twos_and_others(lengths: tuple[int, ...]) -> tuple[str, str]:
    colors = list(zip(SYMBOLS, lengths, strict=False))
    twos = "".join(color for color, length in colors if length == 2)
    return twos, "".join(color for color, length in colors if length != 2)
