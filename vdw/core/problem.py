"""A van der Waerden problem: for each color, the length of progression that it must avoid."""

from __future__ import annotations

import re
from dataclasses import dataclass

from vdw.core.errors import InputError, excerpt

SYMBOLS = "0123456789abcdefghijklmnopqrstuvwxyz"
MAX_COLORS = len(SYMBOLS)
MAX_LENGTH = 10_000

_RUN = re.compile(r"(?P<length>-?[0-9]{1,18})(?:\^\{?(?P<count>[0-9]{1,18})\}?)?")
_TWOS = re.compile(r"(?<![0-9])2(?:,2(?![0-9])){2,}")


@dataclass(frozen=True)
class Problem:
    """A coloring is good if no color c holds an arithmetic progression of `lengths[c]` cells."""

    lengths: tuple[int, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "lengths", tuple(self.lengths))
        _check_colors(len(self.lengths))
        for length in self.lengths:
            if not 1 <= length <= MAX_LENGTH:
                raise InputError(f"a progression length must be from 1 to {MAX_LENGTH}, not {length}")

    @classmethod
    def parse(cls, lengths: str | int, colors: int | None = None) -> Problem:
        """Read `-l` and `-k`: one length for K colors (two by default), or a list such as "2^4,3,7"."""
        parts = re.split(r"\s*,\s*|\s+", str(lengths).strip())
        runs = [run for part in parts if (run := _RUN.fullmatch(part))]
        if len(runs) < len(parts):
            raise InputError(
                f"a length is a number or a list such as 3,12 or 2^4,3,7, not {excerpt(str(lengths))}"
            )
        counts = [int(run["count"] or 1) for run in runs]
        _check_colors(sum(counts))
        values = tuple(
            int(run["length"]) for run, count in zip(runs, counts, strict=True) for _ in range(count)
        )
        if not is_list(lengths):
            colors = 2 if colors is None else colors
            _check_colors(colors)
            return cls(values * colors)
        if colors not in (None, len(values)):
            raise InputError(f"-k {colors} disagrees with the list of {len(values)} lengths")
        return cls(values)

    @property
    def colors(self) -> int:
        return len(self.lengths)

    @property
    def is_diagonal(self) -> bool:
        """Whether all colors have the same length."""
        return len(set(self.lengths)) == 1

    @property
    def color_classes(self) -> tuple[tuple[int, ...], ...]:
        """The colors grouped by length. Only colors of one class may be renamed into each other."""
        return tuple(
            tuple(color for color, own in enumerate(self.lengths) if own == length)
            for length in dict.fromkeys(self.lengths)
        )

    @property
    def short_lengths(self) -> str:
        """As `-l` takes them, with three or more colors of length 2 in a row as a power."""
        return _TWOS.sub(lambda twos: f"2^{twos[0].count('2')}", ",".join(map(str, self.lengths)))

    def __str__(self) -> str:
        if self.is_diagonal:
            return f"W({self.colors},{self.lengths[0]})"
        return f"w({self.colors};{self.short_lengths})"


def is_list(lengths: str | int) -> bool:
    """Whether `-l` gives the number of colors too."""
    return bool(re.search(r"[\s,^]", str(lengths).strip()))


def _check_colors(colors: int) -> None:
    if not 1 <= colors <= MAX_COLORS:
        raise InputError(f"the number of colors must be from 1 to {MAX_COLORS}, not {colors}")
