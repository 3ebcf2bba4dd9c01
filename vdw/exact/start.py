"""A coloring that a user gives to start from."""

from typing import NamedTuple

from vdw.colorings.progressions import first_progression
from vdw.core.errors import InputError
from vdw.core.files import PathLike, name_of
from vdw.core.problem import SYMBOLS, Problem


class Start(NamedTuple):
    """`source` names the coloring in results."""

    coloring: str
    source: str


def start_from(path: PathLike, problem: Problem) -> Start:
    """A file in any format that vdw reads. It may list the lengths in another order."""
    from vdw.bounds.monotonic import read_start

    reading = read_start(path, problem)
    stated = reading.problem or problem
    if sorted(stated.lengths) != sorted(problem.lengths):
        raise InputError(f"{name_of(path)} is a coloring for {stated}, not for {problem}")
    theirs, ours = (
        "".join(SYMBOLS[color] for color in sorted(range(each.colors), key=each.lengths.__getitem__))
        for each in (stated, problem)
    )
    return Start(reading.coloring.translate(str.maketrans(theirs, ours)), name_of(path))


def require_start(start: Start, problem: Problem, palindrome: bool) -> None:
    if stray := set(start.coloring) - set(SYMBOLS[: problem.colors]):
        raise InputError(f"{start.source} has the color {min(stray)}, which {problem} lacks")
    if start.coloring and (fault := first_progression(problem, start.coloring)):
        raise InputError(f"{start.source} is not a good coloring for {problem}: {fault}")
    if palindrome and start.coloring != start.coloring[::-1]:
        raise InputError(f"{start.source} is no palindrome")
