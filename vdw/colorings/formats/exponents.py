"""Run-length notation, as in 1^{15}01^{26} or (01)^3."""

import re

from vdw.colorings.formats.reading import Draft, check_limit, check_size
from vdw.core.errors import InputError, excerpt

_RAISED = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_LOWER = str.maketrans(_RAISED, "0123456789")
# The caret of "1^2", or a raised digit.
_MARK = re.compile(f"[\\^{_RAISED}]")
# "\,", "\allowbreak", "$"
_TEX_SPACING = re.compile(r"\\[\\,;:! ]|\\(?:allowbreak|linebreak|newline|quad|cdot)|[$&~,|]")
_MAX_RUNS = 3_000_000
_MAX_EXPONENT_DIGITS = 18
_MAX_NESTING = 20


def has_exponents(body: str) -> bool:
    return "^" in body or (not body.isascii() and bool(_MARK.search(body)))


def expand_exponents(draft: Draft) -> None:
    body = re.sub(f"[{_RAISED}]+", lambda run: f"^{{{run[0].translate(_LOWER)}}}", draft.body)
    body = _TEX_SPACING.sub(" ", body)
    # A line may have been wrapped anywhere inside braces.
    body = re.sub(r"\^\s*\{([0-9\s]*)\}", lambda power: f"^{{{''.join(power[1].split())}}}", body)
    if draft.format is None and _is_ambiguous(body):
        raise InputError(
            "an exponent without braces is followed by more digits: give --format tex if it is one digit, "
            "or --format exponents if it is the whole number"
        )
    check_limit(sum(map(body.count, "^( \n")), _MAX_RUNS, "runs and groups")
    bare = "[0-9]" if draft.format == "tex" else "[0-9]+"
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
    draft.body, draft.has_lines = "".join(groups[0]), False
    draft.notes.append("exponent notation")


def _is_ambiguous(body: str) -> bool:
    """In TeX, 1^20 is 110. The whole number is meant if the symbols are letters or each run stands alone."""
    if not re.search(r"\^[0-9]{2}", body) or re.search("[a-z]", body):
        return False
    return not all(re.fullmatch(r"[0-9](\^[0-9]+)?", run) for run in body.split())
