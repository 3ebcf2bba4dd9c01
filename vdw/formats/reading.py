"""What goes into reading a coloring, and what comes out."""

from dataclasses import dataclass, field

from vdw.errors import InputError
from vdw.problem import Problem

MAX_CELLS = 100_000_000
FORMATS = ("symbols", "numbers", "exponents", "tex", "positions", "solver")
OUTPUT_FORMATS = ("certificate", "digits", "letters", "exponents", "positions", "solver", "json", "yaml")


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


@dataclass
class Draft:
    """A file on its way to a coloring. Each stage rewrites `body` and notes what it did."""

    body: str
    format: str | None = None
    alphabet: str | None = None
    claims: Claims = Claims()
    # The two numbers of a title's W(a,b), whose order differs from author to author.
    pair: tuple[int, int] | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Reading:
    """A coloring over 0-9a-z. `problem` is None if neither the file nor the hints give a length."""

    coloring: str
    colors: int
    problem: Problem | None
    how: str

    def require_problem(self) -> Problem:
        if self.problem is None:
            raise InputError("the file does not state the progression length: give -l")
        return self.problem


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"the coloring would have more than the limit of {MAX_CELLS:,} cells")


def check_version(version: object, newest: int, what: str) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"the {what} has no valid format version")
    if version > newest:
        raise InputError(f"the {what} has format version {version}, but this vdw reads {newest}: upgrade vdw")
