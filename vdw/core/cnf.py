"""The formula ψ(K,L)^n, whose models are the good colorings of n cells, one model each.

Cells and colors count from 0. With two colors, variable i + 1 is true if cell i has color 1. Otherwise
variable K * i + c + 1 is true if cell i has color c. Where the colors of length 2 are merged, K and c count
them as one color, in the place of the first.
"""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, combinations, islice, pairwise, repeat
from pathlib import Path
from typing import NamedTuple, TypeVar

from vdw.core.constraints import Constraints
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path
from vdw.core.problem import SYMBOLS, Problem
from vdw.core.question import Forbidden, Question

MAX_VARIABLES = 2_000_000
MAX_BYTES = 100 * 10**9
ORDERED_CELLS = 32
"""Symmetry breaking orders the colors by their first use among this many central cells."""

CARDINALITY_FORMATS = ("cnf+", "knf")

_LINES_PER_CHUNK = 4096

Literal = TypeVar("Literal", int, str)


def merged_colors(lengths: Sequence[int]) -> list[int]:
    """The number of each color when those of length 2 count as one."""
    firsts = [lengths.index(2) if length == 2 else color for color, length in enumerate(lengths)]
    return [sorted(set(firsts)).index(first) for first in firsts]


def unmerged(lengths: Sequence[int], cells: Iterable[int]) -> str:
    """The coloring of cells with merged colors. Those of length 2 are dealt out in order, one cell each."""
    merged = merged_colors(lengths)
    twos = [color for color, length in enumerate(lengths) if length == 2]
    spare = chain(twos, repeat(twos[-1]))
    return "".join(SYMBOLS[next(spare) if cell == merged[twos[0]] else merged.index(cell)] for cell in cells)


class _Family(NamedTuple):
    """One clause for each progression, or if `halved`, for each pair that are reflections of each other."""

    forbidden: Forbidden
    halved: bool = False


@dataclass(frozen=True)
class Formula:
    """The clauses of a `question`, whose solutions must also meet the constraints.

    Cells i and n - 1 - i of a palindrome share their variables.
    With `break_symmetry`, one coloring at least remains of each class under renaming of colors.
    With `cardinality`, one of CARDINALITY_FORMATS, the j colors of length 2 are one color that `at_most`
    j cells have, and a model stands for all colorings that differ only in those colors.
    """

    problem: Problem
    n: int
    constraints: Constraints = field(default_factory=Constraints)
    palindrome: bool = False
    break_symmetry: bool = False
    avoid: tuple[str, ...] = ()
    rim: int = 0
    cardinality: str | None = None

    @classmethod
    def of(cls, question: Question, partial: str = "") -> "Formula":
        """With the cells of a partial coloring fixed."""
        problem, n, fixed = question.problem, question.n, Constraints.fixing(partial)
        return cls(problem, n, fixed, question.palindrome, avoid=question.avoid, rim=question.avoid_rim)

    @cached_property
    def question(self) -> Question:
        return Question(self.problem, self.n, self.avoid, self.palindrome, self.rim)

    def __post_init__(self) -> None:
        if self.variable_count > MAX_VARIABLES:
            raise InputError(f"the CNF is too large: the limit is {MAX_VARIABLES:,} variables")
        if self.avoid and self.break_symmetry:
            raise InputError("--forbid does not go with --break-symmetry")
        self.constraints.check(self.problem, self.n)
        if self.cardinality is not None:
            self._check_merging()

    def _check_merging(self) -> None:
        if self.cardinality not in CARDINALITY_FORMATS:
            raise InputError(f"cardinality is cnf+ or knf, not {excerpt(str(self.cardinality))}")
        if not self._twos:
            raise InputError(f"--cardinality is for colors of length 2, and {self.problem} has none")
        if self.palindrome or self.constraints.reflection:
            raise InputError("--cardinality does not go with --palindrome or a mirror")
        named = chain(
            (color for _, color in self.constraints.fixed),
            *(word.colors for word in self.constraints.words),
            map(SYMBOLS.index, "".join(self.avoid)),
        )
        if not self._twos.isdisjoint(named):
            raise InputError("with --cardinality, no pattern or word may name a color of length 2")

    @cached_property
    def _twos(self) -> set[int]:
        """The colors that are merged."""
        return {
            color for color, length in enumerate(self.problem.lengths) if length == 2 and self.cardinality
        }

    @cached_property
    def _slots(self) -> Sequence[int]:
        """For each color, its number among the variables of a cell."""
        return merged_colors(self.problem.lengths) if self._twos else range(self.problem.colors)

    @cached_property
    def _distinct_colors(self) -> list[int]:
        return [self._slots.index(slot) for slot in range(max(self._slots) + 1)]

    @property
    def variable_count(self) -> int:
        colors = len(self._distinct_colors)
        return self.question.distinct_cells * (1 if colors == 2 else colors)

    @cached_property
    def clause_count(self) -> int:
        return (
            self._one_color_count
            + sum(1 for _ in self._side_clauses())
            + sum(map(self._size, self._families))
        )

    def literal(self, cell: int, color: int) -> int:
        """The literal that is true if the cell has the color."""
        cell, width, slot = self.question.folded(cell), len(self._distinct_colors), self._slots[color]
        if width == 2:
            return cell + 1 if slot else -cell - 1
        return width * cell + slot + 1

    def literals(self, partial: str) -> list[int]:
        """The literals that state a partial coloring, whose dots are open cells."""
        return [self.literal(cell, color) for cell, color in Constraints.fixing(partial).fixed]

    def coloring(self, model: Iterable[int]) -> str:
        """The coloring of a model. Variables that it leaves out are false."""
        true = {literal for literal in model if literal > 0}
        colors = self._distinct_colors[1:]
        cells = (
            next((self._slots[color] for color in colors if self.literal(cell, color) in true), 0)
            for cell in range(self.n)
        )
        return (
            unmerged(self.problem.lengths, cells) if self._twos else "".join(SYMBOLS[cell] for cell in cells)
        )

    def at_most(self) -> list[tuple[list[int], int]]:
        """What must hold beside the `clauses`: pairs of literals, and how many of them may be true."""
        if not self._twos:
            return []
        return [([self.literal(cell, min(self._twos)) for cell in range(self.n)], len(self._twos))]

    def clauses(self) -> Iterator[list[int]]:
        yield from self._one_color_clauses()
        yield from self._side_clauses()
        yield from map(list, self._progression_clauses(self._denials()))

    def dimacs(self, comments: Iterable[str] = ()) -> Iterator[str]:
        """The DIMACS text in chunks of whole lines, with the clauses in the order of `clauses`."""
        self.check_size()
        yield "".join(f"c {line}\n" for comment in comments for line in comment.splitlines())
        # A constraint that always holds is left out: in KNF its bound would be 0, which also ends a line.
        at_most = [(literals, bound) for literals, bound in self.at_most() if bound < len(literals)]
        yield f"p {self.cardinality or 'cnf'} {self.variable_count} {self.clause_count + len(at_most)}\n"
        for literals, bound in at_most:
            if self.cardinality == "knf":
                words = ["k", len(literals) - bound, *(-literal for literal in literals), 0]
            else:
                words = [*literals, "<=", bound]
            yield " ".join(map(str, words)) + "\n"
        denials = [list(map(str, row)) for row in self._denials()]
        for clauses in (
            (map(str, clause) for clause in self._one_color_clauses()),
            (map(str, clause) for clause in self._side_clauses()),
            self._progression_clauses(denials),
        ):
            while lines := list(map(" ".join, islice(clauses, _LINES_PER_CHUNK))):
                yield " 0\n".join(lines) + " 0\n"

    def write(self, path: PathLike, comments: Iterable[str] = ()) -> None:
        self.save(path, self.dimacs(comments))

    def save(self, path: PathLike, chunks: Iterable[str]) -> None:
        """Write a text that holds this formula, whole or not at all."""
        with atomic_path(path) as scratch:
            self.check_size(None if scratch.exists() else scratch.parent)
            with scratch.open("w", encoding="utf-8", newline="\n") as stream:
                stream.writelines(chunks)

    def check_size(self, folder: Path | None = None) -> None:
        """Refuse a formula whose text would pass MAX_BYTES, or the room left in `folder`."""
        literals = sum(self._size(family) * len(family.forbidden.colors) for family in self._families)
        size = (literals + 2 * self._one_color_count) * (len(str(self.variable_count)) + 2)
        room = min(MAX_BYTES, shutil.disk_usage(folder).free) if folder else MAX_BYTES
        if size > room:
            limit = "the limit is" if room == MAX_BYTES else "the disk has room for"
            raise InputError(
                f"the CNF is too large: about {size / 1e9:,.1f} GB, and {limit} {room / 1e9:,.1f} GB"
            )

    @property
    def _one_color_count(self) -> int:
        colors = len(self._distinct_colors)
        return 0 if colors == 2 else self.question.distinct_cells * (1 + colors * (colors - 1) // 2)

    def _one_color_clauses(self) -> Iterator[list[int]]:
        for cell in range(self.question.distinct_cells if self._one_color_count else 0):
            literals = [self.literal(cell, color) for color in self._distinct_colors]
            yield literals
            yield from ([-one, -other] for one, other in combinations(literals, 2))

    def _side_clauses(self) -> Iterator[list[int]]:
        yield from ([self.literal(cell, color)] for cell, color in self.constraints.fixed)
        if reflection := self.constraints.reflection:
            for left, right in reflection.pairs():
                for color, partner in enumerate(reflection.partners):
                    yield list(dict.fromkeys([-self.literal(left, color), self.literal(right, partner)]))
        for word in self.question.words():
            for start in word.starts(gap=1):
                cells = enumerate(word.colors, start)
                yield list(dict.fromkeys(-self.literal(cell, color) for cell, color in cells))
        if self.break_symmetry:
            yield from self._ordering_clauses()

    def _ordering_clauses(self) -> Iterator[list[int]]:
        middle, end = (self.n - 1) // 2, self.question.distinct_cells
        near = range(max(0, middle - ORDERED_CELLS), min(end, middle + ORDERED_CELLS))
        cells = sorted(near, key=lambda cell: abs(cell - middle))
        # With two colors the first cell settles it.
        cells = cells[: 1 if len(self._distinct_colors) == 2 else ORDERED_CELLS]
        for group in self.constraints.interchangeable(self.problem):
            for earlier, later in pairwise(color for color in group if color not in self._twos):
                for rank, cell in enumerate(cells):
                    yield [
                        -self.literal(cell, later),
                        *(self.literal(past, earlier) for past in cells[:rank]),
                    ]

    @cached_property
    def _families(self) -> list[_Family]:
        plain = (color for color in range(self.problem.colors) if color not in self._twos)
        return [
            # In a palindrome, a progression and its reflection give the same clause.
            *(_Family(self.question.progressions(color), self.palindrome) for color in plain),
            *(_Family(Forbidden(colors, range(self.n), gap)) for colors, gap in self.constraints.words),
        ]

    def _size(self, family: _Family) -> int:
        forbidden = family.forbidden
        steps, gaps, total = len(forbidden.colors) - 1, len(forbidden.gaps), forbidden.progression_count
        own_reflections = (gaps + 1 - self.n % 2) // 2 if steps % 2 else gaps * (self.n % 2)
        return (total + own_reflections) // 2 if family.halved else total

    def _denials(self) -> list[list[int]]:
        return [
            [-self.literal(cell, color) for cell in range(self.n)] for color in range(self.problem.colors)
        ]

    def _progression_clauses(self, denials: Sequence[list[Literal]]) -> Iterator[Iterable[Literal]]:
        for forbidden, halved in self._families:
            colors = forbidden.colors
            for gap in forbidden.gaps:
                starts = len(forbidden.starts(gap))
                starts = (starts + 1) // 2 if halved else starts
                columns = (denials[color][i * gap : i * gap + starts] for i, color in enumerate(colors))
                clauses = zip(*columns, strict=True)
                yield from map(dict.fromkeys, clauses) if self.palindrome else clauses
