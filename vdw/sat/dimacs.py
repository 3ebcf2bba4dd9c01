"""Reading DIMACS CNF and its dialects.

iCNF adds cubes, as in `a 1 -2 0`. CNF+ and KNF add cardinality constraints: `1 2 3 >= 2`, or `k 2 1 2 3 0`.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vdw.colorings.formats.stopping import ReadingStopped as ReadingStopped
from vdw.colorings.formats.stopping import stoppable
from vdw.core.control import Stop
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike, name_of, read_text
from vdw.sat.formula import MAX_VARIABLES, AtMost, Cnf, Cube, at_least

MAX_DIMACS_BYTES = 2**30
MAX_LINE_CHARACTERS = 2**25

_BLOCK_CHARACTERS = 2**18
_ONLY_CUBES = "the file holds cubes, but no clauses: put 'p inccnf' and the formula's clauses above them"
_HEADER = re.compile(
    r"p\s+(?:(cnf\+?|knf)\s+([0-9]{1,18})\s+([0-9]{1,18})|inccnf(?:\s+[0-9]+\s+[0-9]+)?)", re.I
)
_COMPARISON = re.compile(r"([wW]?[-+*0-9\s]*+)([<>=]++)(.*)")
_BOUND = re.compile(r"[-+]?[0-9]{1,18}")
_LITERAL = re.compile(r"0|[-+]?0*[1-9][0-9]{0,17}")
# Python's int() takes more than DIMACS does: underscores, the digits of other scripts, and "-0".
_SUSPECT = re.compile(r"[^-0-9 \t]|-0")


@dataclass(frozen=True)
class Dimacs:
    formula: Cnf
    cubes: tuple[Cube, ...] = ()


def read_dimacs(path: PathLike, stop: Stop | None = None) -> Dimacs:
    """A DIMACS, iCNF, CNF+ or KNF file, plain or compressed; "-" is standard input."""
    with stoppable(stop, name_of(path)):
        return parse_dimacs(read_text(path, MAX_DIMACS_BYTES), name_of(path), stop)


def parse_dimacs(text: str, name: str = "the formula", stop: Stop | None = None) -> Dimacs:
    return _Parser(text, name, Stop() if stop is None else stop).parse()


def _plain_numbers(block: str) -> NDArray[np.int64] | None:
    """The numbers of a text that holds some and nothing else."""
    data = f" {block} ".encode("ascii", "replace")
    if data.isspace() or data.translate(None, b"-0123456789 \t\n"):
        return None
    codes = np.frombuffer(data, np.uint8)
    signs = np.flatnonzero(codes == ord("-"))
    if (codes[signs - 1] > ord(" ")).any() or (codes[signs + 1] <= ord("0")).any():
        return None
    return np.fromstring(data, np.int64, sep=" ")


class _Parser:
    def __init__(self, text: str, name: str, stop: Stop) -> None:
        self._name, self._stop = name, stop
        self._line = 1
        self._lines = self._content_lines(text)
        self._variables: int | None = None
        self._clauses: int | None = None
        self._numbers = array("i")
        self._ended = 0
        self._among_clauses = False
        self._is_over = False
        self._cubes: list[Cube] = []
        self._dialect = "inccnf"
        self._at_most: list[AtMost] = []
        # As the header counts them: an equality is one constraint, but two bounds.
        self._constraints = 0

    def parse(self) -> Dimacs:
        self._read_header()
        self._among_clauses = True
        for line in self._lines:
            if line[0] in "aA":
                self._read_cube(line)
            elif line[0] in "kK":
                self._read_at_least(line)
            elif comparison := _COMPARISON.fullmatch(line):
                self._read_comparison(line, *comparison.groups())
            else:
                self._read_clauses(line)
        self._check_clause_ended()
        if self._clauses not in (None, read := self._ended + self._constraints):
            items = "clause" if self._clauses == 1 else self._items
            raise self._error(f"the file ends after {read} of the header's {self._clauses} {items}")
        if not self._ended and any(self._cubes):
            raise self._error(_ONLY_CUBES)
        numbers = np.frombuffer(self._numbers, np.int32)
        bounds = np.concatenate(([0], np.flatnonzero(numbers == 0) - np.arange(self._ended)))
        in_cubes = max((abs(literal) for cube in self._cubes for literal in cube), default=0)
        variables = max(self._variables or 0, int(np.abs(numbers).max(initial=0)), in_cubes)
        return Dimacs(Cnf(variables, numbers[numbers != 0], bounds, tuple(self._at_most)), tuple(self._cubes))

    @property
    def _items(self) -> str:
        """What the header counts."""
        return "clauses" if self._dialect == "cnf" else "clauses and constraints"

    def _content_lines(self, text: str) -> Iterator[str]:
        """The lines that say something, apart from blocks of plain clauses, which are read at once."""
        start, first_line = 0, 1
        while start < len(text):
            if start and self._stop:
                raise ReadingStopped(f"stopped while reading {self._name}")
            end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
            if end - start > MAX_LINE_CHARACTERS + _BLOCK_CHARACTERS:
                self._line = first_line + text.count("\n", start, end - 1)
                raise self._error(f"the line is over the limit of {MAX_LINE_CHARACTERS:,} characters")
            block = text[start:end]
            if self._read_plain_block(block):
                self._line = first_line + block.rstrip().count("\n")
            elif not block.isspace():
                for number, line in enumerate(map(str.strip, block.split("\n")), first_line):
                    if line and line[0] not in "cC":
                        self._line = number
                        if line == "%":
                            self._among_clauses, self._is_over = False, True
                        elif not self._is_over:
                            yield line
                        elif re.fullmatch(r"[ak]?[-0-9<>=\s]++", line, re.I) and line.strip("0 "):
                            raise self._error("a clause or cube follows the % that ends the formula")
            start, first_line = end, first_line + block.count("\n")

    def _read_plain_block(self, block: str) -> bool:
        """Anything unusual is left to the slower reading by lines, which can say where it is."""
        numbers = _plain_numbers(block) if self._among_clauses else None
        if numbers is None:
            return False
        ended = self._ended + int(np.count_nonzero(numbers == 0))
        most = MAX_VARIABLES if self._variables is None else self._variables
        if numbers.min() < -most or numbers.max() > most or self._too_many(ended, numbers[-1] != 0):
            return False
        self._numbers.frombytes(numbers.astype(np.int32).tobytes())
        self._ended = ended
        return True

    def _too_many(self, ended: int, one_is_open: bool) -> bool:
        return self._clauses is not None and ended + self._constraints + one_is_open > self._clauses

    def _read_header(self) -> None:
        line = next(self._lines, "")
        is_title = not re.match(r"p\s+\w*[ck]nf|[ak]?[-+0-9<>=\s]*+$", line, re.I)
        if is_title:
            line = next(self._lines, line)
        if re.fullmatch(r"a[-+0-9\s]++", line, re.I):
            raise self._error(_ONLY_CUBES)
        header = _HEADER.fullmatch(line)
        if not header:
            found = excerpt(line) if line else "nothing"
            raise self._error(f"expected 'p cnf VARIABLES CLAUSES', or cnf+, knf or inccnf, found {found}")
        if header[1]:
            self._dialect, self._variables, self._clauses = header[1].lower(), int(header[2]), int(header[3])
            if self._variables > MAX_VARIABLES:
                raise self._error(f"{self._variables:,} variables are over the limit of {MAX_VARIABLES:,}")

    def _read_clauses(self, line: str) -> None:
        numbers = self._read_numbers(line)
        if self._cubes:
            raise self._error("a clause follows a cube; incremental formulas are not supported")
        self._numbers.extend(numbers)
        self._ended += numbers.count(0)
        self._check_count()

    def _check_count(self) -> None:
        if self._too_many(self._ended, bool(self._numbers and self._numbers[-1])):
            raise self._error(f"there are more {self._items} than the header's {self._clauses}")

    def _read_comparison(self, line: str, before: str, relation: str, after: str) -> None:
        """Its first literals may stand on earlier lines, where they looked like the start of a clause."""
        self._require_dialect("cnf+", line)
        if line[0] in "wW":
            raise self._error("constraints with weights are not supported; a literal may stand several times")
        if relation not in ("<=", ">=", "="):
            raise self._error(f"a constraint has =, <= or >=, not {excerpt(relation)}")
        bound = self._read_bound(after.strip())
        if before:
            self._read_clauses(before)
        literals = []
        while self._numbers and self._numbers[-1]:
            literals.append(self._numbers.pop())
        literals.reverse()
        upper, lower = AtMost(tuple(literals), bound), at_least(literals, bound)
        self._add(*{"<=": [upper], ">=": [lower], "=": [upper, lower]}[relation])

    def _read_at_least(self, line: str) -> None:
        self._require_dialect("knf", line)
        self._check_clause_ended()
        bound, rest = [*line[1:].split(maxsplit=1), "", ""][:2]
        least = self._read_bound(bound)
        self._add(at_least(self._read_to_zero(rest, "constraint"), least))

    def _require_dialect(self, dialect: str, line: str) -> None:
        if self._dialect != dialect:
            raise self._error(
                f"expected a clause, found {excerpt(line)}; such a constraint needs the header 'p {dialect}'"
            )

    def _read_bound(self, text: str) -> int:
        if not _BOUND.fullmatch(text):
            found = excerpt(text) if text else "nothing"
            raise self._error(f"expected one whole number as the bound of the constraint, found {found}")
        return int(text)

    def _add(self, *bounds: AtMost) -> None:
        self._at_most += bounds
        self._constraints += 1
        self._check_count()

    def _read_cube(self, line: str) -> None:
        if self._clauses is not None:
            raise self._error(f"expected a clause, found {excerpt(line)}; cubes need the header 'p inccnf'")
        self._check_clause_ended()
        self._among_clauses = False
        self._cubes.append(tuple(dict.fromkeys(self._read_to_zero(line[1:], "cube"))))

    def _read_to_zero(self, text: str, what: str) -> list[int]:
        """The literals from here on, over as many lines as it takes."""
        among_clauses, self._among_clauses = self._among_clauses, False
        numbers = last = self._read_numbers(text)
        while 0 not in last and (more := next(self._lines, "")) and not more[0].isalpha():
            numbers += (last := self._read_numbers(more))
        if numbers.count(0) != 1 or numbers[-1]:
            raise self._error(f"a {what} must end with its only 0")
        self._among_clauses = among_clauses
        return numbers[:-1]

    def _read_numbers(self, line: str) -> list[int]:
        words = line.split()
        if _SUSPECT.search(line):
            self._check_literals(words)
        try:
            numbers = list(map(int, words))
        except ValueError:
            self._check_literals(words)
            raise self._error("a number is too long") from None
        largest = max(map(abs, numbers), default=0)
        if self._variables is not None and largest > self._variables:
            raise self._error(f"variable {excerpt(str(largest))} is beyond the header's {self._variables}")
        if largest > MAX_VARIABLES:
            raise self._error(f"variable {excerpt(str(largest))} is over the limit of {MAX_VARIABLES:,}")
        return numbers

    def _check_literals(self, words: list[str]) -> None:
        for before, word in pairwise(["", *words]):
            if before and (word.lower() == "c" or word.startswith(("#", "%", "//"))):
                raise self._error("a comment follows a clause: DIMACS wants it on a line of its own, after c")
            if not _LITERAL.fullmatch(word):
                raise self._error(f"{excerpt(word)} is not a literal")

    def _check_clause_ended(self) -> None:
        if self._numbers and self._numbers[-1]:
            raise self._error("the last clause does not end with 0")

    def _error(self, message: str) -> InputError:
        return InputError(f"{self._name}, line {self._line}: {message}")
