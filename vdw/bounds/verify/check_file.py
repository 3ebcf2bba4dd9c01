"""The verdict on a file: whether its coloring, or the coloring that its recipe stands for, is good."""

from dataclasses import dataclass

from vdw.bounds.verify.other_readings import good_reading
from vdw.bounds.verify.read_file import load
from vdw.colorings.formats.reading import Hints, Reading
from vdw.colorings.formats.stopping import ReadingStopped
from vdw.colorings.progressions import CheckStopped, Progression, first_progression
from vdw.core.control import Control
from vdw.core.files import PathLike
from vdw.core.problem import Problem


@dataclass(frozen=True)
class FileCheck:
    """`good` is None if the work was stopped, and so are `problem` and `n` if that was during the reading.

    `reason` says what else there is to a bad verdict.
    """

    problem: Problem | None
    n: int | None
    how: str
    good: bool | None
    progression: Progression | None = None
    reason: str | None = None


def verify_file(path: PathLike, hints: Hints | None = None, control: Control | None = None) -> FileCheck:
    try:
        loaded = load(path, hints, control.stop if control else None)
    except ReadingStopped as stopped:
        return FileCheck(None, None, str(stopped), None)
    if isinstance(loaded, Reading):
        return _verify_cells(loaded, hints or Hints(), control)
    claim = (loaded.problem, loaded.n, "a recipe")
    try:
        fault = loaded.fault(control)
    except CheckStopped:
        return FileCheck(*claim, None)
    return FileCheck(*claim, False, fault.progression, fault.reason) if fault else FileCheck(*claim, True)


def _verify_cells(reading: Reading, hints: Hints, control: Control | None) -> FileCheck:
    problem = reading.require_problem()
    claim = (problem, len(reading.coloring), reading.how)
    try:
        found = first_progression(problem, reading.coloring, control)
    except CheckStopped:
        return FileCheck(*claim, None)
    if not found:
        return FileCheck(*claim, True)
    return FileCheck(*claim, False, found, good_reading(reading, hints, control))
