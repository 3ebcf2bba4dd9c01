"""What goes into reading a coloring, what the steps hand on, and what comes out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from vdw.colorings.formats.tokens import entries_of, rows_of
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem

MAX_CELLS = 100_000_000
FORMATS = ("symbols", "numbers", "exponents", "tex", "positions", "table", "solver", "one-hot")
OUTPUT_FORMATS = (
    "certificate",
    "digits",
    "letters",
    "dots",
    "exponents",
    "positions",
    "solver",
    "json",
    "yaml",
    "lean",
)
MAX_LINES = 3_000_000
MAX_SEPARATORS = 8_000_000
MAX_CHARACTERS = 110_000_000

# "[6]", "color 2:"
_NUMBERED_LABEL = re.compile(r"[a-z_ \"']*[\[({]?([0-9]{1,9})[\])}\"']?\s*[:=]?\s*")


@dataclass(frozen=True)
class Hints:
    """What the user says about a file. Each field but the last is the flag of the same name."""

    length: str | int | None = None
    colors: int | None = None
    n: int | None = None
    format: str | None = None
    symbols: str | None = None
    first_cell: int | None = None
    palindrome: bool = False
    cyclic: bool = False
    ignore_header: bool = False
    allow_open: bool = False

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format is one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.palindrome and self.cyclic:
            raise InputError("give --palindrome or --cyclic, not both")
        if self.n is not None and self.n < 0:
            raise InputError(f"-n must not be negative, as {self.n} is")


@dataclass(frozen=True)
class Claims:
    """What a header or the flags state. A single length stands for all colors."""

    lengths: tuple[int, ...] = ()
    colors: int | None = None
    n: int | None = None
    # The two numbers of a title's W(a,b), whose order differs from author to author.
    pair: tuple[int, ...] = ()


class Aside(NamedTuple):
    """A piece of a file that is not taken for cells."""

    line: int
    text: str
    kind: Literal["text", "label", "comment"] = "text"

    @property
    def number(self) -> str:
        """That of a label such as "[6]" or "color 2:". Empty if there is none."""
        found = _NUMBERED_LABEL.fullmatch(self.text) if self.kind == "label" else None
        return found[1] if found else ""


@dataclass(frozen=True)
class Sheet:
    """The cells of a file, and all that is known of them. Each step of the reader makes the next sheet."""

    body: str
    # The notation of the body and its symbols in the order of the colors, once they are known.
    format: str | None = None
    alphabet: str | None = None
    claims: Claims = Claims()
    # What the steps so far did, for "Read as".
    notes: Sequence[str] = ()
    hints: Hints = Hints()
    asides: Sequence[Aside] = ()
    # Whether the lines of the body are still those of the file.
    has_lines: bool = False
    # A solver closes its model with a 0.
    is_solver_output: bool = False

    def noting(self, *notes: str, **changes: Any) -> "Sheet":
        return replace(self, notes=[*self.notes, *notes], **changes)

    @cached_property
    def entries(self) -> list[str]:
        return entries_of(self.body)

    @cached_property
    def distinct(self) -> list[str]:
        """The entries in the order of their first use."""
        return list(dict.fromkeys(self.entries))

    @cached_property
    def rows(self) -> list[list[str]]:
        """The entries on each line."""
        return rows_of(self.body)

    @cached_property
    def lists(self) -> list[list[str]]:
        """The entries in each pair of brackets. Empty if there are no brackets."""
        return rows_of(self.body, "])}") if any(mark in self.body for mark in "])}") else []

    @property
    def labels(self) -> list[Aside]:
        return [aside for aside in self.asides if aside.kind == "label"]


@dataclass(frozen=True)
class Reading:
    """A coloring over 0-9a-z. `problem` is None if neither the file nor the hints give a length."""

    coloring: str
    colors: int
    problem: Problem | None
    how: str
    # If rows of one width were joined, and no count said that they are one coloring: that width.
    row_cells: int | None = field(default=None, compare=False)
    # Whether one symbol of the file stood for every color of length 2.
    has_shared_mark: bool = field(default=False, compare=False)
    # What was read, so that it can be read in another way.
    text: str = field(default="", compare=False, repr=False)

    def require_problem(self) -> Problem:
        if self.problem is None:
            raise InputError("the file does not state the progression length: give -l")
        return self.problem


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"the coloring would have more than the limit of {MAX_CELLS:,} cells")


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"the file has more than the limit of {limit:,} {what}")


def check_text_size(text: str) -> None:
    """Refuse at once what would take minutes and gigabytes to take apart."""
    if not text or text.isspace():
        raise InputError("the file is empty")
    check_limit(text.count("\n"), MAX_LINES, "lines")
    check_limit(len(text), MAX_CHARACTERS, "characters")
    if len(text) > MAX_SEPARATORS:
        marks = text.encode("ascii", "replace").translate(None, f"{SYMBOLS}{SYMBOLS.upper()}.+-#".encode())
        check_limit(len(marks), MAX_SEPARATORS, "spaces, commas and other marks")


def check_version(version: object, newest: int, what: str) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"the {what} has no valid format version")
    if version > newest:
        raise InputError(f"the {what} has format version {version}, but this vdw reads {newest}: upgrade vdw")
