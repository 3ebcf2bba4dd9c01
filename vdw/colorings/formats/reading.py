"""What goes into reading a coloring, and what comes out."""

import re
from dataclasses import dataclass, field

from vdw.core.errors import InputError, excerpt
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

# "file: certs/w23.txt"
_FILE_NAME = re.compile(
    r"[:=][ \t\"']*+(https?://[^\s\"',]+|[\w/.-]{0,200}[a-z0-9]\.[a-z]{2,4})[\"',]*$", re.I | re.M
)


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


@dataclass(frozen=True, slots=True)
class Aside:
    """A piece of a file that is not taken for cells."""

    line: int
    text: str


@dataclass
class Draft:
    """A file on its way to a coloring. Each stage rewrites `body` and notes what it did."""

    body: str
    format: str | None = None
    alphabet: str | None = None
    claims: Claims = Claims()
    notes: list[str] = field(default_factory=list)
    # All of a plain text that is neither in the body nor a header is in one of these three.
    labels: list[Aside] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)
    comments: list[Aside] = field(default_factory=list)
    # The line of the first row. Text after it may be the rest of the coloring.
    first_line: int = 1
    # Whether the lines of the body are still those of the file.
    has_lines: bool = False
    # The cells in each row, if there are several and all are equally wide.
    row_cells: int | None = None
    # A solver closes its model with a 0.
    is_solver_output: bool = False
    # If not, a dot may be a decimal point or end a sentence.
    dots_are_cells: bool = False

    def place(self, position: int) -> str:
        """The start of a message about this position in the body."""
        line = self.body.count("\n", 0, position) + 1
        return f"line {line}: " if self.has_lines else ""


@dataclass(frozen=True)
class Reading:
    """A coloring over 0-9a-z. `problem` is None if neither the file nor the hints give a length."""

    coloring: str
    colors: int
    problem: Problem | None
    how: str
    # If rows of one width were joined, and no count said that they are one coloring: that width.
    row_cells: int | None = field(default=None, compare=False)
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


def refuse_pointer(text: str) -> None:
    """For a text without cells: it may be the record of a coloring that is kept elsewhere."""
    if names := _FILE_NAME.findall(text[:100_000]):
        name = min(names, key=lambda name: "://" in name)
        raise InputError(
            f"the file holds no coloring, and only points to {excerpt(name, 120)}: give that file"
        )


def check_version(version: object, newest: int, what: str) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"the {what} has no valid format version")
    if version > newest:
        raise InputError(f"the {what} has format version {version}, but this vdw reads {newest}: upgrade vdw")
