"""Words meant to be cyclically good: no a, a + d, ..., a + (L - 1)d mod M is one color unless M divides d.

Cells count from 0. Nothing here is shared with the kernel that scans primes.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.colorings.progressions import CheckStopped
from vdw.construct.primes import is_prime, is_primitive_root
from vdw.core.coloring import Cells, to_cells
from vdw.core.control import Control, Progress
from vdw.core.errors import counted
from vdw.core.problem import SYMBOLS

Positions: TypeAlias = NDArray[np.int64]

_CHUNK = 1 << 16
_MAX_PREFIX_CODES = 1 << 22


class Term(NamedTuple):
    """The demand that cell `origin + stride * gap` has `color`, for a gap yet to be found."""

    origin: int
    stride: int
    color: int


class Line(NamedTuple):
    """The first cell and the gap of a progression."""

    start: int
    gap: int


@dataclass
class Cycle(ABC):
    colors: int
    _lines: dict[int, Line | None] = field(default_factory=dict, init=False, repr=False, compare=False)
    _gaps: dict[tuple[Term, ...], list[int]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    @abstractmethod
    def period(self) -> int: ...

    @abstractmethod
    def flaw(self, length: int) -> str | None:
        """Why the fields do not define a word, if they do not. Ask this before anything else."""

    @abstractmethod
    def colors_at(self, cells: Positions) -> Cells: ...

    @abstractmethod
    def _find_line(self, length: int, control: Control) -> Line | None: ...

    def bad_line(self, length: int, control: Control) -> Line | None:
        """A cyclic progression of one color, with a gap of at most half the period. None if there is none."""
        if length not in self._lines:
            line = self._find_line(length, control)
            if line and 2 * line.gap > self.period:
                line = Line((line.start + (length - 1) * line.gap) % self.period, self.period - line.gap)
            self._lines[length] = line
        return self._lines[length]

    def gaps_meeting(self, terms: list[Term], control: Control) -> list[int]:
        """Every gap below the period that meets all terms."""
        key = tuple(term._replace(origin=term.origin % self.period) for term in terms)
        if key not in self._gaps:
            found: list[int] = []
            for chunk in _chunks(self.period, "checking the ends", control):
                gaps = np.arange(chunk.start, chunk.stop)
                for origin, stride, color in key:
                    gaps = gaps[self.colors_at(origin + stride * gaps) == color]
                    if not len(gaps):
                        break
                found += gaps.tolist()
            self._gaps[key] = found
        return self._gaps[key]


@dataclass
class Word(Cycle):
    """A word, written out."""

    word: str

    @property
    def period(self) -> int:
        return len(self.word)

    def flaw(self, length: int) -> str | None:
        return stray_color(self.word, self.colors)

    def colors_at(self, cells: Positions) -> Cells:
        return self._cells[cells % self.period]

    @cached_property
    def _cells(self) -> Cells:
        return to_cells(self.word)

    def _find_line(self, length: int, control: Control) -> Line | None:
        period, length = self.period, min(length, self.period)
        colors = [
            int("".join("01"[own == symbol] for own in self.word[::-1]), 2) for symbol in set(self.word)
        ]
        for gap in range(1, period // 2 + 1):
            poll(control)
            found = 0
            for starts in colors:
                # Bit i of `starts` says that `terms` cells from i on, `gap` apart, have the color.
                terms = 1
                while starts and terms < length:
                    more = min(terms, length - terms)
                    starts &= (starts | starts << period) >> (more * gap % period)
                    terms += more
                found |= starts
            if found:
                return Line((found & -found).bit_length() - 1, gap)
        return None

    def __str__(self) -> str:
        return f"the word {self.word}" if self.period <= 40 else f"a word of {counted(self.period, 'cell')}"


@dataclass
class Residues(Cycle):
    """Cell x has color c(x) + offsets[x mod m], where c is the logarithm mod `prime` and c(0) = 0."""

    prime: int
    root: int
    offsets: str = "0"
    _logarithms: Cells | None = field(default=None, init=False, repr=False, compare=False)

    @property
    def period(self) -> int:
        return self.prime * len(self.offsets)

    def flaw(self, length: int) -> str | None:
        if not is_prime(self.prime):
            return f"{self.prime} is not a prime"
        if (self.prime - 1) % self.colors:
            return f"{counted(self.colors, 'color')} cannot divide {self.prime} - 1"
        if not is_primitive_root(self.root, self.prime):
            return f"{self.root} is not a primitive root of {self.prime}"
        if self.prime < length or len(self.offsets) % self.prime == 0:
            return f"the prime {self.prime} is below the length, or divides the number of offsets"
        return stray_color(self.offsets, self.colors)

    def colors_at(self, cells: Positions) -> Cells:
        colors = self._table(Control())[cells % self.prime]
        if self.offsets == "0":
            return colors
        return (colors + to_cells(self.offsets)[cells % len(self.offsets)]) % np.uint8(self.colors)

    def _table(self, control: Control) -> Cells:
        """c(x) for each x below the prime."""
        if self._logarithms is None:
            powers = np.ones(1, np.int64)
            while len(powers) < min(_CHUNK, self.prime - 1):
                powers = np.append(powers, powers * pow(self.root, len(powers), self.prime) % self.prime)
            exponents = (np.arange(len(powers) + self.colors) % self.colors).astype(np.uint8)
            table = np.zeros(self.prime, np.uint8)
            for chunk in _chunks(self.prime - 1, f"tabulating the prime {self.prime:,}", control):
                residues = powers[: len(chunk)] * pow(self.root, chunk.start, self.prime) % self.prime
                table[residues] = exponents[chunk.start % self.colors :][: len(chunk)]
            self._logarithms = table
        return self._logarithms

    def _find_line(self, length: int, control: Control) -> Line | None:
        """Dividing by its gap turns a progression mod p into consecutive residues, and only shifts c.

        So it is enough to lay each progression of the offsets over each window of consecutive residues.
        """
        if line := Word(self.colors, self.offsets).bad_line(length, control):
            return self._lift(Line(0, 0), line)
        offsets, m = to_cells(self.offsets).astype(np.int64), len(self.offsets)
        lines = (Line(start, gap) for gap in range(m) for start in range(m))
        overlays = {self._steps(-offsets[(b + e * np.arange(length)) % m]): Line(b, e) for b, e in lines}
        return self._line_beside_zero(overlays, length, control) or self._line_through_zero(overlays, length)

    def _steps(self, colors: NDArray[np.integer]) -> bytes:
        """The differences of neighbors, which a shift of all colors leaves alone."""
        signed = colors.astype(np.int8)
        return ((signed[1:] - signed[:-1]) % self.colors).astype(np.uint8).tobytes()

    def _line_beside_zero(self, overlays: dict[bytes, Line], length: int, control: Control) -> Line | None:
        table, width = self._table(control), length - 1
        while self.colors**width > _MAX_PREFIX_CODES:
            width //= 2
        suspect = np.zeros(self.colors**width, np.bool_)
        for steps in overlays:
            suspect[self._prefix_codes(steps[:width], width, 1)] = True
        for chunk in _chunks(self.prime - length, f"checking the prime {self.prime:,}", control):
            steps = self._steps(table[1 + chunk.start : chunk.stop + length])
            for i in np.flatnonzero(suspect[self._prefix_codes(steps, width, len(chunk))]).tolist():
                if line := overlays.get(steps[i : i + length - 1]):
                    return self._lift(Line(1 + chunk.start + i, 1), line)
        return None

    def _prefix_codes(self, steps: bytes, width: int, count: int) -> NDArray[np.int32]:
        """For each of the first `count` places, the next `width` steps as one number."""
        digits, codes = np.frombuffer(steps, np.uint8).astype(np.int32), np.zeros(count, np.int32)
        for place in range(width):
            codes *= self.colors
            codes += digits[place : place + count]
        return codes

    def _line_through_zero(self, overlays: dict[bytes, Line], length: int) -> Line | None:
        """c(0) does not shift with the gap, so some gap gives the multiple of p the color of the rest."""
        around = self._table(Control())[np.arange(1 - length, length)].tolist()
        offsets = to_cells(self.offsets).tolist()
        for line in overlays.values():
            overlay = [offsets[(line.start + i * line.gap) % len(offsets)] for i in range(length)]
            for zero in range(length):
                others = (i for i in range(length) if i != zero)
                colors = ((around[length - 1 + i - zero] + overlay[i]) % self.colors for i in others)
                first = next(colors, 0)
                if all(color == first for color in colors):
                    gap = pow(self.root, (overlay[zero] - first) % self.colors, self.prime)
                    return self._lift(Line(-zero * gap, gap), line)
        return None

    def _lift(self, mod_prime: Line, mod_offsets: Line) -> Line:
        """The Chinese remainder theorem, for the start and for the gap."""
        m = len(self.offsets)
        unit = self.prime * pow(self.prime, -1, m)
        return Line(
            *((x + (y - x) * unit) % self.period for x, y in zip(mod_prime, mod_offsets, strict=True))
        )

    def __str__(self) -> str:
        half = SYMBOLS[self.colors // 2] if self.colors % 2 == 0 else "?"
        names = {"0": "", f"0{half}": ", zipped", f"00{half}{half}": ", zipped twice"}
        twist = names.get(self.offsets, f", twisted by {self.offsets}")
        return f"residues mod {self.prime} in {counted(self.colors, 'color')}{twist}"


def stray_color(word: str, colors: int) -> str | None:
    stray = set(word) - set(SYMBOLS[:colors])
    return f"{min(stray)!r} is not one of {counted(colors, 'color')}" if stray else None


def poll(control: Control) -> None:
    if control.stop:
        raise CheckStopped("stopped before the recipe was checked")


def _chunks(total: int, stage: str, control: Control) -> Iterator[range]:
    for start in range(0, total, _CHUNK):
        poll(control)
        if start:
            control.report(Progress(stage, start, total))
        yield range(start, min(start + _CHUNK, total))
