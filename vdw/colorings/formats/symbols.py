"""From the symbols of a file to colors."""

from string import ascii_lowercase

from vdw.colorings.formats.dots import DOT, SHARED, from_shared_zeros, shared_mark
from vdw.colorings.formats.reading import Claims, Draft, Hints, check_size
from vdw.colorings.formats.tokens import symbols_in, without_separators
from vdw.core.errors import InputError, counted
from vdw.core.problem import MAX_COLORS, SYMBOLS

# A color with less than this part of its fair share of the cells is taken for a typing error.
_RARE = 1 / 4


def decode_symbols(draft: Draft, expected: Claims, hints: Hints) -> int:
    """Rewrite the body over 0-9a-z, and return the number of colors."""
    text = without_separators(draft.body)
    check_size(len(text))
    if not text and expected.n != 0:
        raise InputError("the file holds no coloring")
    used = symbols_in(text) - set(DOT * hints.allow_open)
    mark = None if hints.symbols or hints.allow_open else shared_mark(text, expected.lengths, draft.alphabet)
    if mark:
        alphabet = mark + SYMBOLS[1:]
        draft.notes.append(f"a {'dot' if mark == DOT else 0} {SHARED}")
    elif hints.symbols is not None:
        alphabet = _given_alphabet(hints.symbols, expected.colors)
        draft.notes.append(f"symbols {alphabet} in the order of the colors")
    else:
        alphabet = draft.alphabet or _usual_alphabet(draft, text, used, expected)
    colors = expected.colors or (len(alphabet) if hints.symbols else _evident_colors(text, alphabet, draft))
    if stray := used - set(alphabet[:colors]):
        cell = min(map(text.index, stray))
        is_next_color = text[cell] in alphabet[colors : colors + 2] and not draft.claims.colors
        remedy = f": if it is one, give -k {alphabet.index(text[cell]) + 1}" if is_next_color else ""
        raise InputError(
            f"{draft.place(draft.body.index(text[cell]))}cell {cell + 1:,} holds {text[cell]!a}, "
            f"which is not one of the {colors} colors {alphabet[0]} to {alphabet[:colors][-1]}{remedy}"
        )
    if draft.has_lines and "\n" in draft.body.strip() and expected.n is None:
        draft.notes.append("its lines taken as one coloring")
    cells = text.translate(str.maketrans(alphabet, SYMBOLS[: len(alphabet)]))
    draft.body = from_shared_zeros(cells, expected.lengths) if mark else cells
    return colors


def _given_alphabet(symbols: str, colors: int | None) -> str:
    alphabet = without_separators(symbols.lower())
    if not 1 <= len(alphabet) == len(set(alphabet)) <= MAX_COLORS:
        raise InputError(f"--symbols must list from 1 to {MAX_COLORS} different symbols, as in 012 or rb")
    if colors not in (None, len(alphabet)):
        raise InputError(
            f"--symbols lists {counted(len(alphabet), 'symbol')}, for {counted(colors, 'color')}"
        )
    return alphabet


def _usual_alphabet(draft: Draft, text: str, used: set[str], expected: Claims) -> str:
    """Digits, letters, or else the file's own symbols. Their order matters only if the lengths differ."""
    colors = expected.colors or 2
    is_mixed = len(set(expected.lengths)) > 1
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
        draft.notes.append(f"digits from {int('0' not in used)}")
        return SYMBOLS["0" not in used :]
    is_foreign = not has_digits and (used <= set("rgbyw") or 2 * as_letters <= sum(counts.values()))
    # Unless the colors are stated, a third symbol that is rare or of another kind, as in "xo?", is stray.
    are_alike = len(set(map(str.isalpha, used))) == 1 and _are_in_use(list(counts.values()), text, len(used))
    most = expected.colors or (4 if are_alike else 2)
    if is_foreign and 2 <= len(used) <= most and all(map(str.isascii, used)):
        own = "".join(sorted(used))
        if is_mixed or len(text) < 2 * len(own):
            raise InputError(f"the order of the colors is unclear: give it as in --symbols {own}")
        draft.notes.append(f"symbols {own} in the order of the colors")
        return own
    draft.notes.append("letters from a")
    return ascii_lowercase


def _are_in_use(counts: list[int], text: str, colors: int) -> bool:
    return min(counts) >= max(2, _RARE * len(text) / colors)


def _evident_colors(text: str, alphabet: str, draft: Draft) -> int:
    """Two, or as many as are in earnest use."""
    counts = [text.count(symbol) if symbol in text else 0 for symbol in alphabet]
    colors = 2
    for more in range(3, len(alphabet) + 1):
        if _are_in_use(counts[2:more], text, more):
            colors = more
    if colors > 2:
        draft.notes.append(f"{colors} colors, by its symbols")
    return colors
