"""The tunnels. Each is a guess at the shape of long colorings, stated once as constraints on a window."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice, product
from operator import and_
from typing import Literal, TypeAlias

from vdw.core.coloring import parse_pattern
from vdw.core.constraints import Constraints, Reflection, Word
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import SYMBOLS, Problem
from vdw.tunnels.tuning import MAX_SWAPS
from vdw.tunnels.words import DEFAULT_MAX_GAP, check_words, shipped_words


@dataclass(frozen=True)
class Mirror:
    """The central cells equal their reflection, with the pairs of colors in `swaps` exchanged.

    The axis lies "between" two cells or on a "cell", which stays free. The mirror is as wide as its axis
    allows, up to `width` and up to the window. An axis or swaps of None stand for every kind.
    """

    width: int | None = None
    axis: Literal["between", "cell"] | None = None
    swaps: tuple[tuple[int, int], ...] | None = None

    def resolved(self, problem: Problem) -> Mirror:
        """This tunnel, checked against the problem and with its defaults filled in."""
        if self.width is not None and self.width < 2 + (self.axis == "cell"):
            raise InputError(f"a mirror of width {self.width} reflects nothing")
        if self.axis not in (None, "between", "cell"):
            raise InputError(f"the axis of a mirror is 'between' or 'cell', not {self.axis!r}")
        swapped = [color for pair in self.swaps or () for color in pair]
        if len(set(swapped)) < len(swapped) or not set(swapped) <= set(range(problem.colors)):
            raise InputError(f"a mirror must swap different colors of {problem}, each once")
        if any(problem.lengths[one] != problem.lengths[other] for one, other in self.swaps or ()):
            raise InputError(f"a mirror cannot swap colors of different lengths in {problem}")
        return self

    def kinds(self, problem: Problem) -> list[Mirror]:
        """The mirrors that this one stands for, up to renaming of colors. The most swaps come first."""
        by_class = [
            [
                tuple(zip(group[: 2 * n : 2], group[1 : 2 * n : 2], strict=True))
                for n in range(len(group) // 2 + 1)
            ]
            for group in problem.color_classes
        ]
        every = [sum(choice, ()) for choice in islice(product(*by_class), MAX_SWAPS)][::-1]
        return [
            replace(self, axis=axis, swaps=swaps)
            for swaps in (every if self.swaps is None else [self.swaps])
            for axis in ("between", "cell")
            if self.axis in (None, axis)
        ]

    def constraints(self, problem: Problem, n: int) -> Constraints:
        """Of the first kind, if that is open."""
        width = self.width or n
        if width > n:
            raise InputError(f"a mirror of width {width} does not fit in {counted(n, 'cell')}")
        if self.axis and width % 2 != (self.axis == "cell"):
            width -= 1
        if width < 2:
            return Constraints()
        partners = list(range(problem.colors))
        for one, other in self.kinds(problem)[0].swaps or ():
            partners[one], partners[other] = other, one
        first = (n - width) // 2
        return Constraints(reflection=Reflection(first, first + width - 1, tuple(partners)))

    def __str__(self) -> str:
        settings = [f"width {self.width}"] if self.width else []
        settings += [f"axis {self.axis}"] if self.axis else []
        if self.swaps is not None:
            settings.append("swap " + (",".join(SYMBOLS[a] + SYMBOLS[b] for a, b in self.swaps) or "none"))
        return f"mirror ({', '.join(settings)})" if settings else "mirror"


@dataclass(frozen=True)
class Patterns:
    """None of the words occurs on a progression with a gap up to `max_gap`. None means the shipped ones."""

    words: tuple[str, ...] | None = None
    max_gap: int | None = None

    def resolved(self, problem: Problem) -> Patterns:
        if self.max_gap is not None and self.max_gap < 1:
            raise InputError(f"the largest gap must be at least 1, not {self.max_gap}")
        if self.words is not None:
            return Patterns(check_words(problem, self.words), self.max_gap or DEFAULT_MAX_GAP)
        if shipped := shipped_words(problem):
            return Patterns(shipped.words, self.max_gap or shipped.max_gap)
        raise InputError(f"the patterns tunnel has no words for {problem}: give --words FILE (see vdw mine)")

    def constraints(self, problem: Problem, n: int) -> Constraints:
        assert self.words is not None and self.max_gap
        return Constraints(
            words=tuple(Word(tuple(map(SYMBOLS.index, text)), self.max_gap) for text in self.words)
        )

    def __str__(self) -> str:
        return f"patterns ({counted(len(self.words or ()), 'word')}, max gap {self.max_gap})"


@dataclass(frozen=True)
class Spread:
    """Cell start + step * i has color seed[i], unless that is a dot. A seed of None stands for residues."""

    seed: str | None = None
    start: int = 0
    step: int = 2
    name: str = ""

    def resolved(self, problem: Problem) -> Spread:
        if self.start < 0 or self.step < 1:
            raise InputError("a seed needs a start of at least 0 and a step of at least 1")
        if self.seed is None:
            return self
        return replace(self, seed=parse_pattern(problem, self.seed, allow_open=True))

    @property
    def span(self) -> int:
        """The window that holds the whole seed, with equal margins."""
        return 2 * self.start + self.step * (len(self.seed or "") - 1) + 1

    def constraints(self, problem: Problem, n: int) -> Constraints:
        """The seed is cut off at the end of the window."""
        assert self.seed is not None
        if self.start >= n:
            raise InputError(f"a seed that starts at cell {self.start} does not fit in {counted(n, 'cell')}")
        places = zip(range(self.start, n, self.step), self.seed, strict=False)
        return Constraints(tuple((cell, SYMBOLS.index(text)) for cell, text in places if text != "."))

    def __str__(self) -> str:
        seed = self.name or f"{len(self.seed or ''):,} cells"
        return f"spread ({seed}, start {self.start}, step {self.step})"


Tunnel: TypeAlias = Mirror | Patterns | Spread


def resolve(problem: Problem, tunnels: Iterable[Tunnel]) -> tuple[Tunnel, ...]:
    checked = tuple(tunnel.resolved(problem) for tunnel in tunnels)
    if len({type(tunnel) for tunnel in checked}) < len(checked):
        raise InputError("each tunnel can be given only once")
    return checked


def joint_constraints(problem: Problem, tunnels: Iterable[Tunnel], n: int) -> Constraints:
    """What resolved tunnels ask of a window of n cells, together."""
    return reduce(and_, (tunnel.constraints(problem, n) for tunnel in tunnels), Constraints())


def describe(tunnels: Iterable[Tunnel]) -> str:
    return " + ".join(map(str, tunnels)) or "none"


def parse_swaps(text: str) -> tuple[tuple[int, int], ...]:
    """Read "none", or pairs of colors such as "01,23"."""
    pairs = text.lower().replace(",", " ").split()
    if pairs == ["none"]:
        return ()
    if not pairs or not all(len(pair) == 2 and set(pair) <= set(SYMBOLS) for pair in pairs):
        raise InputError(f"swaps are 'none' or pairs of colors such as 01,23, not {excerpt(text)}")
    return tuple((SYMBOLS.index(pair[0]), SYMBOLS.index(pair[1])) for pair in pairs)
