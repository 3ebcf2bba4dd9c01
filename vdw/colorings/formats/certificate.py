"""The certificate: a good coloring, as plain text that names its format version and its problem."""

import re

from vdw.colorings.formats.reading import Claims, Sheet, check_version
from vdw.colorings.formats.tokens import find_line
from vdw.colorings.progressions import require_good
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import write_text
from vdw.core.problem import SYMBOLS, Problem

MAGIC = "vdw certificate"
VERSION = 1
LINE_CELLS = 100

# "vdw certificate 1"
_FIRST_LINE = r"[ \t]*+vdw[ \t]+certificate[ \t]+([0-9]{1,9})[ \t]*$"
# "lengths 3 4", and then "cells 17".
_FIELDS = re.compile(r"\s*lengths((?:[ \t,]+[0-9]{1,9})+)\s+cells[ \t]+([0-9]{1,18})(?!\S)", re.IGNORECASE)


def write_certificate(
    path: PathLike, problem: Problem, coloring: str, control: Control | None = None
) -> None:
    """Check the coloring, then write it whole or not at all."""
    require_good(problem, coloring, control)
    write_text(path, certificate_text(problem, coloring))


def certificate_text(problem: Problem, coloring: str) -> str:
    header = [
        f"{MAGIC} {VERSION}",
        f"lengths {' '.join(map(str, problem.lengths))}",
        f"cells {len(coloring)}",
    ]
    return "\n".join([*header, *wrapped(coloring), ""])


def wrapped(coloring: str) -> list[str]:
    return [coloring[start : start + LINE_CELLS] for start in range(0, len(coloring), LINE_CELLS)]


def parse_certificate(text: str) -> Sheet | None:
    """None if the text is no certificate."""
    first = find_line(_FIRST_LINE, text)
    if not first:
        return None
    check_version(int(first[1]), VERSION, "certificate")
    rest = re.sub(r"#.*", "", text[first.end() :])
    if find_line(_FIRST_LINE, rest):
        raise InputError("the file holds more than one certificate")
    fields = _FIELDS.match(rest)
    if not fields:
        raise InputError("a certificate must go on with a line of `lengths` and a line of `cells`")
    problem = Problem(tuple(map(int, re.findall("[0-9]+", fields[1]))))
    claims = Claims(problem.lengths, problem.colors, int(fields[2]))
    return Sheet(rest[fields.end() :], "symbols", SYMBOLS, claims, ["a certificate"])
