"""When a coloring is bad: whether another usual reading of its file is good. Authors' conventions differ."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Hints, Reading
from vdw.colorings.formats.symbols import DOT, SHARED, from_shared_zeros, to_dots
from vdw.colorings.progressions import CheckStopped, first_progression
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem

# Not "numbers" and "one-hot", which make a few good cells of many a bad coloring.
_FORMATS = ("symbols", "positions", "table", "solver", "exponents", "tex")
_MAX_CHARACTERS_REREAD = 250_000


def good_reading(reading: Reading, hints: Hints, control: Control | None = None) -> str | None:
    """A remark that names the first such reading. None if there is none, or if the search was stopped."""
    problem = reading.require_problem()
    with suppress(CheckStopped):
        if rows := _good_rows(problem, reading, control):
            return rows
        # With equal lengths there is no other order, and a second check of many cells would be slow.
        tried = {reading.coloring} if len(set(problem.lengths)) == 1 else set()
        for changes, coloring in _colorings(problem, reading, hints):
            # Too few cells for any progression are good for no reason.
            is_new = coloring not in tried and len(coloring) >= min(problem.lengths)
            tried.add(coloring)
            if is_new and (lengths := _good_order(problem, coloring, control)):
                order = f"the lengths in the order {','.join(map(str, lengths))}"
                return f"it is good with {' and '.join(changes + [order] * (lengths != problem.lengths))}"
    return None


def _good_rows(problem: Problem, reading: Reading, control: Control | None) -> str | None:
    """A list of colorings, one to a line, looks just like one wrapped coloring."""
    coloring, width = reading.coloring, reading.row_cells
    if width is None or width < min(problem.lengths):
        return None
    rows = {coloring[start : start + width] for start in range(0, len(coloring), width)}
    if any(first_progression(problem, row, control) for row in rows):
        return None
    return (
        f"each of its {len(coloring) // width:,} rows of {width:,} cells is good by itself, "
        "so the file may list several colorings"
    )


def _colorings(problem: Problem, reading: Reading, hints: Hints) -> Iterator[tuple[list[str], str]]:
    """Each with what must change to get it. Any rare color may stand for all colors of length 2."""
    twos = problem.lengths.count(2)
    for flags, other in _under_other_flags(reading, hints):
        coloring = other.coloring
        if other.has_shared_mark:
            # Too many marks stay too many in any order of the lengths.
            if to_dots(coloring, problem.lengths).count(DOT) <= twos:
                yield flags, coloring
            continue
        yield flags, coloring
        used = "".join(color for color in SYMBOLS if color in coloring)
        for color in used:
            if 1 < coloring.count(color) <= twos <= problem.colors - len(used) + 1:
                as_zero = str.maketrans(color + used.replace(color, ""), SYMBOLS[: len(used)])
                shared = f"the symbol of cell {coloring.index(color) + 1:,} {SHARED}"
                yield [*flags, shared], from_shared_zeros(coloring.translate(as_zero), problem.lengths)


def _under_other_flags(reading: Reading, hints: Hints) -> Iterator[tuple[list[str], Reading]]:
    yield [], reading
    digits = SYMBOLS[: reading.colors]
    others = {
        **{f"--first-cell {first}": replace(hints, first_cell=first) for first in (0, 1)},
        **{f"--format {name}": replace(hints, format=name) for name in _FORMATS},
        f"--symbols {digits}": replace(hints, symbols=digits),
    }
    for flag, changed in others.items() if len(reading.text) <= _MAX_CHARACTERS_REREAD else ():
        with suppress(InputError):
            if (other := parse_coloring(reading.text, changed)).problem == reading.problem:
                yield [flag], other


def _good_order(problem: Problem, coloring: str, control: Control | None) -> tuple[int, ...] | None:
    """Each bad progression shows that its color needs more, and the neediest get the longest lengths."""
    lengths, needs = problem.lengths, [0] * problem.colors
    while found := first_progression(Problem(lengths), coloring, control):
        needs[found.color] = found.length + 1
        ranking = sorted(range(problem.colors), key=lambda color: (needs[color], problem.lengths[color]))
        lengths = tuple(sorted(lengths)[ranking.index(color)] for color in range(problem.colors))
        if any(length < need for length, need in zip(lengths, needs, strict=True)):
            return None
    return lengths
