"""Notations that list the cells in order, but not as one symbol each: runs, floats, names and numbers."""

import re
from dataclasses import replace

from vdw.colorings.formats.reading import Sheet, check_limit, check_size
from vdw.colorings.formats.symbols import dots_are_cells
from vdw.colorings.formats.tokens import BOOLEANS, COLOR_NAMES, ENTRY, INTEGER, are_groups, entries_of
from vdw.core.errors import InputError, excerpt
from vdw.core.problem import MAX_COLORS, SYMBOLS

_RAISED = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_LOWER = str.maketrans(_RAISED, "0123456789")
# "\,", "\allowbreak", "$"
_TEX_SPACING = re.compile(r"\\[\\,;:! ]|\\(?:allowbreak|linebreak|newline|quad|cdot)|[$&~,|]")
_MAX_RUNS = 3_000_000
_MAX_EXPONENT_DIGITS = 18
_MAX_NESTING = 20
# "1.", "1.0", "1.000e+00"
_FLOAT = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,5})(?:\.[0-9]{0,30})?(?:e[-+][0-9]{1,2})?")
# The end of "0, 1, 1." or of "[0, 1]."
_FINAL_PERIOD = re.compile(r"[-+\w\])}\"' ]\.")


def read_exponents(sheet: Sheet) -> Sheet | None:
    """Runs and groups, as in 1^{15}01^{26} or (01)^3."""
    if not sheet.format and not any(mark in sheet.body for mark in "^" + _RAISED):
        return None
    body = re.sub(f"[{_RAISED}]+", lambda run: f"^{{{run[0].translate(_LOWER)}}}", sheet.body)
    body = _TEX_SPACING.sub(" ", body)
    # A line may have been wrapped anywhere inside braces.
    body = re.sub(r"\^\s*\{([0-9\s]*)\}", lambda power: f"^{{{''.join(power[1].split())}}}", body)
    if not sheet.format and _is_ambiguous(body):
        raise InputError(
            "an exponent without braces is followed by more digits: give --format tex if it is one digit, "
            "or --format exponents if it is the whole number"
        )
    check_limit(sum(map(body.count, "^( \n")), _MAX_RUNS, "runs and groups")
    bare = "[0-9]" if sheet.format == "tex" else "[0-9]+"
    groups: list[list[str]] = [[]]
    cells = 0
    for token in re.finditer(rf"\^(?:\{{([0-9]+)\}}|({bare}))|[^\s^()]+|\S", body):
        parts, exponent = groups[-1], token[1] or token[2]
        if exponent and parts:
            base = parts.pop()
            times = int(exponent.lstrip("0")[:_MAX_EXPONENT_DIGITS] or 0)
            cells += len(base) * (times - 1)
            check_size(cells)
            parts.append(base * times)
        elif token[0] == "(" and len(groups) <= _MAX_NESTING:
            groups.append([])
        elif token[0] == ")" and len(groups) > 1:
            groups[-2].append("".join(parts))
            groups.pop()
        elif token[0][0] in "^()":
            raise InputError(f"cannot read the exponent notation at {excerpt(body[token.start() :], 12)}")
        else:
            parts += [token[0][:-1], token[0][-1]]
            cells += len(token[0])
    if len(groups) > 1:
        raise InputError("a parenthesis in the exponent notation is never closed")
    return sheet.noting("exponent notation", body="".join(groups[0]), has_lines=False)


def _is_ambiguous(body: str) -> bool:
    """In TeX, 1^20 is 110. The whole number is meant if the symbols are letters or each run stands alone."""
    if not re.search(r"\^[0-9]{2}", body) or re.search("[a-z]", body):
        return False
    return not all(re.fullmatch(r"[0-9](\^[0-9]+)?", run) for run in body.split())


def without_decimal_points(sheet: Sheet) -> Sheet:
    """Drop a final period, and rewrite a list of whole numbers such as 1.0 and 1e+00."""
    has_powers = "e+" in sheet.body
    if not has_powers and "." not in sheet.body:
        return sheet
    is_dotted = dots_are_cells(sheet)
    if not is_dotted and sheet.body.count(".") == 1 and _FINAL_PERIOD.fullmatch(sheet.body.rstrip()[-2:]):
        sheet = sheet.noting("a final period skipped", body=sheet.body.replace(".", ""))
    entries, values = sheet.entries, sheet.distinct
    are_whole = all(_FLOAT.fullmatch(value) and float(value).is_integer() for value in values)
    if sheet.alphabet or len(entries) < 2 or not are_whole:
        return sheet
    floats = {value for value in values if "." in value}
    # Rows such as 110.0 above 1001 are cells with a stray dot.
    are_most = len(floats) > 1 and 2 * sum(map(floats.__contains__, entries)) >= len(entries)
    if has_powers or (are_most and not is_dotted):
        return _rewritten(sheet, {value: str(int(float(value))) for value in values}, "floats")
    if are_most and floats == set(values) and len(set(map(len, values))) == 1:
        raise InputError("the dots may be decimal points or cells: write whole numbers or join the cells")
    return sheet


def read_values(sheet: Sheet) -> Sheet | None:
    """Each entry is one cell: a name, a sign, or a number that may have two digits."""
    names = entries_of((sheet.hints.symbols or "").lower())
    if len(names) > 1 and max(map(len, names)) > 1 and not set(names).isdisjoint(sheet.distinct):
        sheet = replace(sheet, hints=replace(sheet.hints, symbols=SYMBOLS[: len(names)]))
    elif not (names := _usual_names(sheet) or _numbers(sheet)):
        return None
    if len(names) > MAX_COLORS:
        raise InputError(f"{len(names)} names are beyond the limit of {MAX_COLORS} colors")
    listed = f"{names[0]} to {names[-1]}" if len(names) > 9 else ", ".join(names)
    symbols = dict(zip(names, SYMBOLS, strict=False))
    for value in sheet.distinct:
        # "+1" and "01" are 1.
        if not symbols.setdefault(value, symbols.get(re.sub(r"^[+0]+(?=[0-9])", "", value), "")):
            cell = sheet.entries.index(value) + 1
            raise InputError(f"cell {cell:,} holds {excerpt(value)}, which is not one of {listed}")
    return replace(_rewritten(sheet, symbols, f"{listed} in the order of the colors"), alphabet=SYMBOLS)


def _usual_names(sheet: Sheet) -> list[str]:
    """In the order of their colors. Empty if the entries are no names."""
    used = set(sheet.distinct)
    if used & {"-1", "+1"}:
        others = used - {"-1", "+1", "1"}
        if len(used) > 2 and others == {"0"}:
            raise InputError(
                "0 or -1 may mark a cell without a color: give --symbols=-1,0,1 if all are colors"
            )
        return [] if others else ["-1", "1"]
    if used & set(BOOLEANS):
        return list(BOOLEANS)
    names = [value for value in sheet.distinct if value in COLOR_NAMES]
    if names and len(set(sheet.claims.lengths)) > 1:
        raise InputError(f"the order of the colors is unclear: give it as in --symbols {','.join(names)}")
    return names


def _numbers(sheet: Sheet) -> list[str]:
    """From 0 or 1 to the highest. Empty if the entries are rather single digits, or groups of them."""
    entries = sheet.entries
    if not sheet.format and (len(entries) < 2 or not all(map(INTEGER.fullmatch, sheet.distinct))):
        return []
    values = {int(value) for value in sheet.distinct if re.fullmatch("[0-9]{1,18}", value)}
    first, last = int(0 not in values), max(values, default=1)
    are_used = last <= (sheet.claims.colors or 2) or (len(values) > last / 2 and not are_groups(entries))
    if sheet.format or (10 <= last <= MAX_COLORS and are_used):
        if last - first >= MAX_COLORS:
            raise InputError(f"color {last:,} is beyond the limit of {MAX_COLORS} colors")
        return list(map(str, range(first, last + 1)))
    if 10 <= last <= MAX_COLORS and "," in sheet.body and sum(map(len, entries)) < 1.5 * len(entries):
        raise InputError(f"{last} may be one color or two cells: give --format numbers or --format symbols")
    return []


def _rewritten(sheet: Sheet, spellings: dict[str, str], note: str) -> Sheet:
    return sheet.noting(note, body=ENTRY.sub(lambda entry: spellings[entry[0]], sheet.body))
