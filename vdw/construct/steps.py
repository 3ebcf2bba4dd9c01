"""Colorings that are too long to write out: each is one step from a shorter one. Cells count from 0.

A step vouches only for itself, given that the coloring inside it is good.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TypeAlias

import numpy as np

from vdw.colorings.progressions import first_progression
from vdw.construct.cycles import Choice, Cycle, Line, Term, Word, poll, stray_color
from vdw.construct.primes import is_prime
from vdw.core.coloring import Cells, to_cells, to_text
from vdw.core.control import Control
from vdw.core.errors import counted
from vdw.core.problem import SYMBOLS, Problem

Lengths: TypeAlias = tuple[int, ...]
"""One for each color."""

_COPIES_TRIED = 64
_CELLS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Fault:
    """Why a step proves nothing, with a progression of one color if one is at hand."""

    reason: str
    line: Line | None = None


class Step(ABC):
    colors: int
    n: int

    @abstractmethod
    def color_at(self, cell: int) -> int: ...

    @abstractmethod
    def cells(self) -> Cells: ...

    @abstractmethod
    def find_gap(self, terms: list[Term], low: int, high: int, control: Control) -> int | None:
        """A gap from `low` to `high` that meets all terms. No such gap may lead outside the cells."""

    @abstractmethod
    def flaw(self, length: int) -> str | None:
        """Why the fields do not define a step, if they do not. Ask this before anything else."""

    def fault(self, lengths: Lengths, control: Control) -> Fault | None:
        return None

    def inner_lengths(self, lengths: Lengths) -> Lengths:
        """What the inner coloring must be good for. Lengths beyond its colors mean nothing."""
        return lengths

    def lift(self, line: Line) -> Line:
        """Where a progression of the inner coloring lies in this one."""
        return line

    def _meets(self, terms: list[Term], gap: int) -> bool:
        return all(self.color_at(origin + stride * gap) == color for origin, stride, color in terms)


@dataclass
class Start(Step):
    """A coloring, written out."""

    colors: int
    coloring: str

    def __post_init__(self) -> None:
        self.n, self._cells = len(self.coloring), to_cells(self.coloring)

    def color_at(self, cell: int) -> int:
        return SYMBOLS.index(self.coloring[cell])

    def cells(self) -> Cells:
        return to_cells(self.coloring)

    def find_gap(self, terms: list[Term], low: int, high: int, control: Control) -> int | None:
        gaps = np.arange(low, high + 1)
        for origin, stride, color in terms:
            if not len(gaps := gaps[self._cells[origin + stride * gaps] == color]):
                break
        return int(gaps[0]) if len(gaps) else None

    def flaw(self, length: int) -> str | None:
        return stray_color(self.coloring, self.colors)

    def fault(self, lengths: Lengths, control: Control) -> Fault | None:
        found = first_progression(Problem(lengths[: self.colors]), self.coloring, control)
        return Fault("its coloring is not good", Line(found.start - 1, found.gap)) if found else None

    def __str__(self) -> str:
        return f"start with {self.coloring if 0 < self.n <= 40 else f'{self.n:,} cells'}"


class Substitution(Step):
    """Cell M * i + j has entry inner[i] of palette cycle[j], for a cycle of M cells.

    A progression whose gap is a multiple of M stays in one palette, and is one of the inner coloring. So this
    is good if no color is in all the palettes along a progression of the cycle.
    """

    inner: Step
    cycle: Cycle

    @abstractmethod
    def palette(self, number: int) -> Sequence[int]: ...

    @cached_property
    def _palettes(self) -> list[list[int]]:
        return [list(self.palette(number)[: self.inner.colors]) for number in range(self.cycle.colors)]

    @cached_property
    def _holders(self) -> list[tuple[int, ...]]:
        """For each color, the palettes that have it."""
        numbered = list(enumerate(self._palettes))
        return [tuple(i for i, own in numbered if color in own) for color in range(len(SYMBOLS))]

    def color_at(self, cell: int) -> int:
        copy, place = divmod(cell, self.cycle.period)
        return self._palettes[int(self.cycle.colors_at(np.array([place]))[0])][self.inner.color_at(copy)]

    def cells(self) -> Cells:
        period = self.cycle.period
        pieces = (np.arange(j, min(j + _CELLS_AT_ONCE, period)) for j in range(0, period, _CELLS_AT_ONCE))
        word = np.concatenate([self.cycle.colors_at(piece) for piece in pieces])
        return np.ravel(np.array(self._palettes, np.uint8).T[:, word][self.inner.cells()])

    def find_gap(self, terms: list[Term], low: int, high: int, control: Control) -> int | None:
        choices = [Choice(origin, stride, self._holders[color]) for origin, stride, color in terms]
        if low > high or not all(choice.colors for choice in choices):
            return None
        for rest in self.cycle.gaps_meeting(choices, control):
            if (gap := self._gap_with_rest(terms, low, high, rest, control)) is not None:
                return gap
        return None

    def _gap_with_rest(
        self, terms: list[Term], low: int, high: int, rest: int, control: Control
    ) -> int | None:
        """As `find_gap`, among the gaps that are `rest` more than a multiple of the period."""
        poll(control)
        period, inside = self.cycle.period, []
        low, high = -((rest - low) // period), (high - rest) // period
        numbers = self.cycle.colors_at(
            np.array([(term.origin + term.stride * rest) % period for term in terms])
        )
        for (origin, stride, color), number in zip(terms, numbers.tolist(), strict=True):
            if color not in self._palettes[number]:
                return None
            inside.append(
                Term((origin + stride * rest) // period, stride, self._palettes[number].index(color))
            )
        whole = self.inner.find_gap(inside, low, high, control) if low <= high else None
        return None if whole is None else whole * period + rest

    def _realize(self, line: Line, lengths: Lengths, control: Control) -> Line | None:
        """A progression along a bad line of the cycle, unless the inner colors break all that are tried."""
        period = self.cycle.period
        for start in range(line.start, min(self.n, _COPIES_TRIED * period), period):
            color = self.color_at(start)
            terms = [Term(start, i, color) for i in range(1, lengths[color])]
            if not terms:
                return Line(start, 1)
            if gap := self._gap_with_rest(terms, 1, (self.n - 1 - start) // len(terms), line.gap, control):
                return Line(start, gap)
        return None

    def inner_lengths(self, lengths: Lengths) -> Lengths:
        return tuple(min(lengths[color] for color in entry) for entry in zip(*self._palettes, strict=True))

    def lift(self, line: Line) -> Line:
        return Line(line.start * self.cycle.period, line.gap * self.cycle.period)


@dataclass
class Product(Substitution):
    """Xu's product: no two palettes share a color, so the cycle only has to be cyclically good."""

    inner: Step
    cycle: Cycle

    def __post_init__(self) -> None:
        self.colors = self.cycle.colors * self.inner.colors
        self.n = self.cycle.period * self.inner.n

    def palette(self, number: int) -> Sequence[int]:
        return range(number, self.colors, self.cycle.colors)

    def flaw(self, length: int) -> str | None:
        return self.cycle.flaw(length)

    def fault(self, lengths: Lengths, control: Control) -> Fault | None:
        line = self.cycle.bad_line(min(lengths[: self.colors]), control)
        return line and Fault("its word is not cyclically good", self._realize(line, lengths, control))

    def __str__(self) -> str:
        return f"product with {self.cycle}"


@dataclass
class Block(Substitution):
    """Kim's polychromatic block: any palettes, one for each color of the cycle, which we call its classes."""

    inner: Step
    cycle: Cycle
    colors: int
    palettes: tuple[str, ...]

    def __post_init__(self) -> None:
        self.n = self.cycle.period * self.inner.n

    def palette(self, number: int) -> Sequence[int]:
        return [SYMBOLS.index(symbol) for symbol in self.palettes[number]]

    def flaw(self, length: int) -> str | None:
        for palette in self.palettes:
            if len(set(palette)) < max(len(palette), self.inner.colors):
                return f"the palette {palette!r} does not have {self.inner.colors:,} different colors"
        return stray_color("".join(self.palettes), self.colors) or self.cycle.flaw(1)

    def fault(self, lengths: Lengths, control: Control) -> Fault | None:
        for color in range(self.colors):
            if line := self.cycle.line_within(self._holders[color], lengths[color], control):
                reason = (
                    f"color {SYMBOLS[color]} is in the palettes of all {lengths[color]} residues"
                    f" {line.start} + {line.gap}i mod {self.cycle.period}"
                )
                return Fault(reason, self._realize(line, lengths, control))
        return None

    def __str__(self) -> str:
        residues = "" if isinstance(self.cycle, Word) else "power "
        return f"a block of {self.cycle.period:,} {residues}residues in {self.cycle.colors} classes"


@dataclass
class Palettes(Substitution):
    """Blankenship, Cummings and Taranchuk: a block of a prime up to the length, which needs no check.

    Palette j lacks t = ceil(colors / prime) colors, from j * t on, and each progression meets every palette.
    """

    inner: Step
    colors: int
    prime: int

    def __post_init__(self) -> None:
        self.n, classes = self.prime * self.inner.n, min(self.prime, self.colors)
        self.cycle = Word(classes, to_text((np.arange(self.prime) % classes).astype(np.uint8)))

    def palette(self, number: int) -> Sequence[int]:
        lacking = self.colors - palette_size(self.colors, self.prime)
        return [color for color in range(self.colors) if (color - number * lacking) % self.colors >= lacking]

    def flaw(self, length: int) -> str | None:
        if self.prime > length or not is_prime(self.prime):
            return f"{self.prime} is not a prime up to the length"
        if palette_size(self.colors, self.prime) < self.inner.colors:
            return f"its palettes are too small for {counted(self.inner.colors, 'color')}"
        return None

    def __str__(self) -> str:
        return f"{self.prime} palettes of {self.colors} colors"


@dataclass
class Ends(Step):
    """A few more cells on both sides."""

    inner: Step
    colors: int
    left: str
    right: str

    def __post_init__(self) -> None:
        self.n = len(self.left) + self.inner.n + len(self.right)

    def color_at(self, cell: int) -> int:
        inside = cell - len(self.left)
        if 0 <= inside < self.inner.n:
            return self.inner.color_at(inside)
        return SYMBOLS.index(self.left[cell] if inside < 0 else self.right[inside - self.inner.n])

    def cells(self) -> Cells:
        return np.concatenate([to_cells(self.left), self.inner.cells(), to_cells(self.right)])

    def find_gap(self, terms: list[Term], low: int, high: int, control: Control) -> int | None:
        # The gaps from `first` to `last` keep all terms inside. Only a few others remain.
        inside = [term._replace(origin=term.origin - len(self.left)) for term in terms]
        first, last = low, high
        for origin, stride, _ in inside:
            near, far = (-origin, self.inner.n - 1 - origin)[:: 1 if stride > 0 else -1]
            first, last = max(first, -(-near // stride)), min(last, far // stride)
        if first > last:
            first, last = high + 1, high
        for gap in chain(range(low, first), range(last + 1, high + 1)):
            if self._meets(terms, gap):
                return gap
        return self.inner.find_gap(inside, first, last, control) if first <= last else None

    def line_from(self, cell: int, direction: int, lengths: Lengths, control: Control) -> Line | None:
        """A progression of one color that has its end at the cell, and the rest in a direction (1 or -1)."""
        poll(control)
        room, color = self.n - 1 - cell if direction > 0 else cell, self.color_at(cell)
        if (length := lengths[color]) == 1:
            return Line(cell, 1)
        if room < length - 1:
            return None
        terms = [Term(cell, direction * i, color) for i in range(1, length)]
        gap = self.find_gap(terms, 1, room // (length - 1), control)
        return Line(min(cell, cell + direction * gap * (length - 1)), gap) if gap else None

    def flaw(self, length: int) -> str | None:
        if self.colors < self.inner.colors:
            return f"it has {counted(self.colors, 'color')}, fewer than the {self.inner.colors} before it"
        return stray_color(self.left + self.right, self.colors)

    def fault(self, lengths: Lengths, control: Control) -> Fault | None:
        """A progression that uses a new cell starts in the left end or finishes in the right one."""
        for cells, direction in (range(len(self.left)), 1), (range(self.n - len(self.right), self.n), -1):
            for cell in cells:
                if line := self.line_from(cell, direction, lengths, control):
                    return Fault("a new cell completes a progression", line)
        return None

    def lift(self, line: Line) -> Line:
        return Line(line.start + len(self.left), line.gap)

    def __str__(self) -> str:
        return f"extend by {len(self.left)} on the left and {len(self.right)} on the right"


def palette_size(colors: int, classes: int) -> int:
    """What is left if each class lacks its share of the colors."""
    return colors + -colors // classes
