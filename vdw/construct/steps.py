"""Colorings that are too long to write out: each is one step from a shorter one. Cells count from 0.

A step vouches only for itself, given that the coloring inside it is good.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from vdw.colorings.progressions import first_progression
from vdw.construct.cycles import Cycle, Line, Term, poll, stray_color
from vdw.construct.primes import is_prime
from vdw.core.coloring import Cells, to_cells
from vdw.core.control import Control
from vdw.core.errors import counted
from vdw.core.problem import SYMBOLS, Problem

_BLOCKS_TRIED = 64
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

    def fault(self, length: int, control: Control) -> Fault | None:
        return None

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

    def fault(self, length: int, control: Control) -> Fault | None:
        found = first_progression(Problem((length,) * self.colors), self.coloring, control)
        return Fault("its coloring is not good", Line(found.start - 1, found.gap)) if found else None

    def __str__(self) -> str:
        return f"start with {self.coloring if 0 < self.n <= 40 else f'{self.n:,} cells'}"


@dataclass
class Product(Step):
    """Xu's product: cell M * i + j has color cycle[j] + r * inner[i], for a cycle of M cells and r colors."""

    inner: Step
    cycle: Cycle

    def __post_init__(self) -> None:
        self.colors = self.cycle.colors * self.inner.colors
        self.n = self.cycle.period * self.inner.n

    def color_at(self, cell: int) -> int:
        block, place = divmod(cell, self.cycle.period)
        return int(self.cycle.colors_at(np.array([place]))[0]) + self.cycle.colors * self.inner.color_at(
            block
        )

    def cells(self) -> Cells:
        period = self.cycle.period
        pieces = (np.arange(j, min(j + _CELLS_AT_ONCE, period)) for j in range(0, period, _CELLS_AT_ONCE))
        word = np.concatenate([self.cycle.colors_at(piece) for piece in pieces])
        return np.ravel(self.inner.cells()[:, None] * np.uint8(self.cycle.colors) + word)

    def find_gap(self, terms: list[Term], low: int, high: int, control: Control) -> int | None:
        period, r = self.cycle.period, self.cycle.colors
        if low > high or any(term.color >= self.colors for term in terms):
            return None
        for rest in self.cycle.gaps_meeting([term._replace(color=term.color % r) for term in terms], control):
            blocks = [
                Term((origin + stride * rest) // period, stride, color // r)
                for origin, stride, color in terms
            ]
            if (
                gap := _gap_of_blocks(self.inner, period, blocks, range(low, high + 1), rest, control)
            ) is not None:
                return gap
        return None

    def flaw(self, length: int) -> str | None:
        return self.cycle.flaw(length)

    def fault(self, length: int, control: Control) -> Fault | None:
        line = self.cycle.bad_line(length, control)
        return line and Fault("its word is not cyclically good", self._realize(line, length, control))

    def _realize(self, line: Line, length: int, control: Control) -> Line | None:
        """A progression along a bad line of the cycle, unless the inner colors break all that are tried."""
        period = self.cycle.period
        for start in range(line.start, min(self.n, _BLOCKS_TRIED * period), period):
            color = self.color_at(start) // self.cycle.colors
            blocks = [Term((start + i * line.gap) // period, i, color) for i in range(1, length)]
            gaps = range(1, (self.n - 1 - start) // max(1, length - 1) + 1)
            if gap := _gap_of_blocks(self.inner, period, blocks, gaps, line.gap, control):
                return Line(start, gap)
        return None

    def lift(self, line: Line) -> Line:
        return Line(line.start * self.cycle.period, line.gap * self.cycle.period)

    def __str__(self) -> str:
        return f"product with {self.cycle}"


@dataclass
class Palettes(Step):
    """Blankenship, Cummings and Taranchuk: cell q * i + j has entry inner[i] of palette j.

    Palette j lacks t = ceil(colors / q) colors, from j * t on, so that no color is in all q palettes.
    """

    inner: Step
    colors: int
    prime: int

    def __post_init__(self) -> None:
        self.n = self.prime * self.inner.n

    @cached_property
    def palettes(self) -> list[list[int]]:
        lacking = self.colors - palette_size(self.colors, self.prime)
        return [
            [color for color in range(self.colors) if (color - j * lacking) % self.colors >= lacking]
            for j in range(self.prime)
        ]

    def color_at(self, cell: int) -> int:
        return self.palettes[cell % self.prime][self.inner.color_at(cell // self.prime)]

    def cells(self) -> Cells:
        return np.array(self.palettes, np.uint8).T[self.inner.cells()].ravel()

    def find_gap(self, terms: list[Term], low: int, high: int, control: Control) -> int | None:
        for rest in range(self.prime):
            blocks = []
            for origin, stride, color in terms:
                block, j = divmod(origin + stride * rest, self.prime)
                if color not in self.palettes[j]:
                    break
                blocks.append(Term(block, stride, self.palettes[j].index(color)))
            else:
                gap = _gap_of_blocks(self.inner, self.prime, blocks, range(low, high + 1), rest, control)
                if gap is not None:
                    return gap
        return None

    def flaw(self, length: int) -> str | None:
        if self.prime > length or not is_prime(self.prime):
            return f"{self.prime} is not a prime up to the length"
        if palette_size(self.colors, self.prime) < self.inner.colors:
            return f"its palettes are too small for {counted(self.inner.colors, 'color')}"
        return None

    def lift(self, line: Line) -> Line:
        return Line(line.start * self.prime, line.gap * self.prime)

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

    def line_from(self, cell: int, direction: int, length: int, control: Control) -> Line | None:
        """A progression of one color that has its end at the cell, and the rest in a direction (1 or -1)."""
        poll(control)
        if length == 1:
            return Line(cell, 1)
        room, color = self.n - 1 - cell if direction > 0 else cell, self.color_at(cell)
        terms = [Term(cell, direction * i, color) for i in range(1, length)]
        gap = self.find_gap(terms, 1, room // (length - 1), control)
        return Line(min(cell, cell + direction * gap * (length - 1)), gap) if gap else None

    def flaw(self, length: int) -> str | None:
        if self.colors < self.inner.colors:
            return f"it has {counted(self.colors, 'color')}, fewer than the {self.inner.colors} before it"
        return stray_color(self.left + self.right, self.colors)

    def fault(self, length: int, control: Control) -> Fault | None:
        """A progression that uses a new cell starts in the left end or finishes in the right one."""
        for cells, direction in (range(len(self.left)), 1), (range(self.n - len(self.right), self.n), -1):
            for cell in cells:
                if line := self.line_from(cell, direction, length, control):
                    return Fault("a new cell completes a progression", line)
        return None

    def lift(self, line: Line) -> Line:
        return Line(line.start + len(self.left), line.gap)

    def __str__(self) -> str:
        return f"extend by {len(self.left)} on the left and {len(self.right)} on the right"


def palette_size(colors: int, prime: int) -> int:
    return colors + -colors // prime


def _gap_of_blocks(
    inner: Step, width: int, blocks: list[Term], gaps: range, rest: int, control: Control
) -> int | None:
    """One of `gaps` that is `rest` more than a whole number of blocks at which `inner` meets the terms."""
    poll(control)
    low, high = -((rest - gaps.start) // width), (gaps.stop - 1 - rest) // width
    whole = inner.find_gap(blocks, low, high, control) if low <= high else None
    return None if whole is None else whole * width + rest
