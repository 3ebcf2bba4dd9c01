"""Cells that take more than one character: floats, signs, booleans and the names of colors."""

import re
from dataclasses import replace

from vdw.colorings.formats.models import is_model
from vdw.colorings.formats.reading import Claims, Draft, Hints
from vdw.colorings.formats.tokens import ENTRY
from vdw.colorings.formats.vocabulary import BOOLEANS, COLOR_NAMES, NO_VALUE
from vdw.core.errors import InputError, excerpt
from vdw.core.problem import MAX_COLORS, SYMBOLS

# "1.", "1.0", "1.000e+00"
_FLOAT = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,5})(?:\.[0-9]{0,30})?(?:e[-+][0-9]{1,2})?")
_SIGNS = {"-1", "+1", "1"}
# The end of "0, 1, 1." or of "[0, 1]."
_FINAL_PERIOD = re.compile(r"[-+\w\])}\"' ]\.")


def drop_final_period(draft: Draft) -> None:
    if (
        not draft.dots_are_cells
        and draft.body.count(".") == 1
        and _FINAL_PERIOD.fullmatch(draft.body.rstrip()[-2:])
    ):
        draft.body = draft.body.replace(".", "")
        draft.notes.append("a final period skipped")


def decode_floats(draft: Draft) -> None:
    """Rewrite whole numbers such as 1.0 and 1e+00, if the body is a list of numbers."""
    has_powers = "e+" in draft.body
    if draft.alphabet or not (has_powers or "." in draft.body):
        return
    entries = ENTRY.findall(draft.body)
    values = set(entries)
    if len(entries) < 2 or not all(_FLOAT.fullmatch(value) and float(value).is_integer() for value in values):
        return
    floats = {value for value in values if "." in value or "e" in value}
    # Rows such as 110.0 above 1001 are cells with a stray dot.
    if not has_powers and (len(floats) < 2 or 2 * sum(map(floats.__contains__, entries)) < len(entries)):
        return
    if draft.dots_are_cells and not has_powers:
        if floats == values and len(set(map(len, values))) == 1:
            raise InputError("the dots may be decimal points or cells: write whole numbers or join the cells")
        return
    _rewrite(draft, {value: str(int(float(value))) for value in values})
    draft.notes.append("floats")


def decode_values(draft: Draft, expected: Claims, hints: Hints) -> Hints:
    """If the cells are names, put a symbol in place of each. Return the hints that remain to apply."""
    values = _distinct_entries(draft.body) if draft.format in (None, "numbers") else []
    given = ENTRY.findall((hints.symbols or "").lower())
    if len(given) > 1 and any(len(name) > 1 for name in given) and set(values) & set(given):
        names, hints = given, replace(hints, symbols=SYMBOLS[: len(given)])
    else:
        names = _usual_names(values, expected)
    if len(names) > MAX_COLORS:
        raise InputError(f"{len(names)} names are beyond the limit of {MAX_COLORS} colors")
    symbols = dict(zip(names, SYMBOLS, strict=False))
    if "1" in symbols:
        symbols.setdefault("+1", symbols["1"])
    # With fourteen colors, "na" can be a group of cells like the others.
    are_groups = any(value.isalpha() and value not in NO_VALUE for value in values) or len(values) < 2
    for value in values:
        if value not in symbols and (names or (value in NO_VALUE and not (are_groups or draft.alphabet))):
            fault = "empty" if value in NO_VALUE else f"not one of {', '.join(names)}"
            raise InputError(
                f"cell {ENTRY.findall(draft.body).index(value) + 1:,} is {fault}: it holds {excerpt(value)}"
            )
    if names:
        _rewrite(draft, symbols)
        draft.format, draft.alphabet = "symbols", SYMBOLS
        draft.notes.append(f"{', '.join(names)} in the order of the colors")
    return hints


def _usual_names(values: list[str], expected: Claims) -> list[str]:
    """In the order of their colors. Empty if the values are no names."""
    used = set(values)
    if used & {"-1", "+1"}:
        if len(used) > 2 and used - _SIGNS == {"0"}:
            raise InputError(
                "0 or -1 may mark a cell without a color: give --symbols=-1,0,1 if all are colors"
            )
        return ["-1", "1"] if used <= _SIGNS else []
    if used & set(BOOLEANS):
        return list(BOOLEANS)
    names = [value for value in values if value in COLOR_NAMES]
    if names and len(set(expected.lengths)) > 1:
        raise InputError(f"the order of the colors is unclear: give it as in --symbols {','.join(names)}")
    return names


def _distinct_entries(body: str) -> list[str]:
    """In the order of their first use. Empty if the body is plainly something else."""
    if is_model(body) or not (re.search("[a-z]", body[:10_000]) or any(mark in body for mark in "-+n#")):
        return []
    return list(dict.fromkeys(ENTRY.findall(body)))


def _rewrite(draft: Draft, spellings: dict[str, str]) -> None:
    draft.body = ENTRY.sub(lambda entry: spellings[entry[0]], draft.body)
