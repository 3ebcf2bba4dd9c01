"""The verdict on a file: whether its coloring, or the coloring that its recipe stands for, is good."""

from dataclasses import dataclass
from itertools import permutations

from vdw.checker import SMALL_CELLS, CheckStopped, Progression, first_progression
from vdw.control import Control
from vdw.files import PathLike
from vdw.formats.reading import Hints, Reading
from vdw.formats.stopping import ReadingStopped
from vdw.loading import load
from vdw.problem import Problem

_MAX_COLORS_REORDERED = 4


@dataclass(frozen=True)
class Verdict:
    """`good` is None if the work was stopped, and so are `problem` and `n` if that was during the reading.

    `reason` says what else there is to a bad verdict.
    """

    problem: Problem | None
    n: int | None
    how: str
    good: bool | None
    progression: Progression | None = None
    reason: str | None = None


def verify_file(path: PathLike, hints: Hints | None = None, control: Control | None = None) -> Verdict:
    try:
        loaded = load(path, hints, control.stop if control else None)
    except ReadingStopped as stopped:
        return Verdict(None, None, str(stopped), None)
    if isinstance(loaded, Reading):
        return _verify_cells(loaded, control)
    claim = (loaded.problem, loaded.n, "a recipe")
    try:
        fault = loaded.fault(control)
    except CheckStopped:
        return Verdict(*claim, None)
    return Verdict(*claim, False, fault.progression, fault.reason) if fault else Verdict(*claim, True)


def _verify_cells(reading: Reading, control: Control | None) -> Verdict:
    problem = reading.require_problem()
    claim = (problem, len(reading.coloring), reading.how)
    try:
        found = first_progression(problem, reading.coloring, control)
    except CheckStopped:
        return Verdict(*claim, None)
    return (
        Verdict(*claim, False, found, _other_order(problem, reading.coloring))
        if found
        else Verdict(*claim, True)
    )


def _other_order(problem: Problem, coloring: str) -> str | None:
    """Authors differ in which color they give which length."""
    if problem.colors <= _MAX_COLORS_REORDERED and len(coloring) <= SMALL_CELLS:
        for lengths in sorted(set(permutations(problem.lengths)) - {problem.lengths}):
            if not first_progression(Problem(lengths), coloring):
                return f"it is good with the lengths in the order {','.join(map(str, lengths))}"
    return None
