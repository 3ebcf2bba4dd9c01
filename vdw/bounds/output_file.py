"""The output file of a search: it follows each improvement, and never loses a longer coloring."""

import stat
import threading
from contextlib import suppress
from pathlib import Path

from vdw.bounds.monotonic import hints_of
from vdw.bounds.verify.read_file import load
from vdw.colorings.formats.certificate import write_certificate
from vdw.colorings.formats.reading import Hints, Reading
from vdw.colorings.progressions import first_progression
from vdw.construct.best import MAX_CELLS_RECHECKED
from vdw.construct.recipe import Recipe
from vdw.construct.recipe_file import write_recipe
from vdw.core.errors import InputError, VdwError
from vdw.core.outputs import file_mode, is_special
from vdw.core.problem import Problem

SAVE_SECONDS = 1.0


class OutputFile:
    """Inside its block, a thread saves the latest `offer`, even while the search compiles a kernel."""

    def __init__(self, path: str | None, problem: Problem) -> None:
        self.kept: int | None = None
        """The cells of the longer coloring that the last save left in the file, if it did."""
        self._path, self._problem = path, problem
        self._latest = ""
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._follow, daemon=True)

    def __enter__(self) -> "OutputFile":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def offer(self, coloring: str) -> None:
        self._latest = coloring

    def write(self, path: str, result: str | Recipe) -> None:
        """The file is read anew each time, since another run may share it."""
        held = cells_held(Path(path), self._problem)
        self.kept = held if held > (len(result) if isinstance(result, str) else result.n) else None
        if self.kept is None and isinstance(result, str):
            write_certificate(path, self._problem, result)
        elif self.kept is None and isinstance(result, Recipe):
            write_recipe(path, result)

    def _follow(self) -> None:
        saved = ""
        # A pipe gets the last coloring only.
        while self._path and not is_special(self._path) and not self._ended.wait(SAVE_SECONDS):
            if (latest := self._latest) != saved:
                # A failure is tried again, and reported if the last save fails too.
                with suppress(VdwError):
                    self.write(self._path, latest)
                    saved = latest


def cells_held(path: Path, problem: Problem) -> int:
    """How long a good coloring of the problem the file holds, with its colors in any order. 0 if none."""
    if not stat.S_ISREG(file_mode(path)):
        return 0
    # Some files name their problem, and others can only be read once it is given.
    for hints in (Hints(), hints_of(problem)):
        with suppress(InputError):
            found = load(path, hints)
            if found.problem is None:
                continue
            if sorted(found.problem.lengths) != sorted(problem.lengths):
                return 0
            n = len(found.coloring) if isinstance(found, Reading) else found.n
            # What takes too long to check is spared.
            if n > MAX_CELLS_RECHECKED:
                return n
            fault = (
                first_progression(found.problem, found.coloring)
                if isinstance(found, Reading)
                else found.fault()
            )
            return 0 if fault else n
    return 0
