"""Words that repeat, and their progressions a, a + d, ..., a + (L - 1)d mod M, where M does not divide d.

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


class Choice(NamedTuple):
    """As a term, but the cell may have any of the `colors`."""

    origin: int
    stride: int
    colors: tuple[int, ...]


class Line(NamedTuple):
    """The first cell and the gap of a progression."""

    start: int
    gap: int


@dataclass
class Cycle(ABC):
    colors: int
    _lines: dict[int, Line | None] = field(default_factory=dict, init=False, repr=False, compare=False)
    _gaps: dict[tuple[Choice, ...], list[int]] = field(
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

    @abstractmethod
    def _find_line_within(self, colors: tuple[int, ...], length: int, control: Control) -> Line | None: ...

    def bad_line(self, length: int, control: Control) -> Line | None:
        """A cyclic progression of one color, with a gap of at most half the period. None if there is none."""
        if length not in self._lines:
            self._lines[length] = self._narrowed(self._find_line(length, control), length)
        return self._lines[length]

    def line_within(self, colors: tuple[int, ...], length: int, control: Control) -> Line | None:
        """Likewise, one that has no colors but these."""
        return self._narrowed(self._find_line_within(colors, length, control), length)

    def _narrowed(self, line: Line | None, length: int) -> Line | None:
        if line and 2 * line.gap > self.period:
            return Line((line.start + (length - 1) * line.gap) % self.period, self.period - line.gap)
        return line

    def _flags(self, colors: tuple[int, ...]) -> NDArray[np.bool_]:
        return np.array([color in colors for color in range(self.colors)])

    def gaps_meeting(self, choices: list[Choice], control: Control) -> list[int]:
        """Every gap below the period that meets all choices."""
        key = tuple(Choice(origin % self.period, stride, colors) for origin, stride, colors in choices)
        if key not in self._gaps:
            found: list[int] = []
            for chunk in _chunks(self.period, "checking the ends", control):
                gaps = np.arange(chunk.start, chunk.stop)
                for origin, stride, colors in key:
                    gaps = gaps[self._flags(colors).take(self.colors_at(origin + stride * gaps))]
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
        return self._line_in_any([(color,) for color in range(self.colors)], length, control)

    def _find_line_within(self, colors: tuple[int, ...], length: int, control: Control) -> Line | None:
        return self._line_in_any([colors], length, control)

    def _line_in_any(self, sets: list[tuple[int, ...]], length: int, control: Control) -> Line | None:
        period, length = self.period, min(length, self.period)
        packed = (np.packbits(self._flags(colors)[self._cells], bitorder="little") for colors in sets)
        members = [int.from_bytes(bits.tobytes(), "little") for bits in packed]
        for gap in range(1, period // 2 + 1):
            poll(control)
            found = 0
            for starts in members:
                # Bit i of `starts` says that `terms` cells from i on, `gap` apart, are in the set.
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
        # Only mixed lengths can exceed the prime. Fewer terms make the check stricter.
        length = min(length, self.prime)
        if line := Word(self.colors, self.offsets).bad_line(length, control):
            return self._lift(Line(0, 0), line)
        offsets, m = to_cells(self.offsets).astype(np.int64), len(self.offsets)
        lines = (Line(start, gap) for gap in range(m) for start in range(m))
        overlays = {self._steps(-offsets[(b + e * np.arange(length)) % m]): Line(b, e) for b, e in lines}
        return self._line_beside_zero(overlays, length, control) or self._line_through_zero(overlays, length)

    def _find_line_within(self, colors: tuple[int, ...], length: int, control: Control) -> Line | None:
        """Without offsets only. Dividing by the gap shifts the colors of all residues but 0."""
        table, flags = self._table(control), self._flags(colors)
        for chunk in _chunks(self.prime, f"checking the prime {self.prime:,}", control):
            residues = np.arange(chunk.start, chunk.stop + length - 1) % self.prime
            for shift in range(self.colors):
                inside = np.where(residues, np.roll(flags, -shift)[table[residues]], flags[0])
                outside = np.flatnonzero(np.concatenate([[True], ~inside, [True]]))
                if len(runs := outside[:-1][np.diff(outside) > length]):
                    gap = pow(self.root, shift, self.prime)
                    return Line((chunk.start + int(runs[0])) * gap % self.prime, gap)
        return None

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
