"""The best lower bound by algebra, and the files that record it."""

import math
import time
from dataclasses import dataclass, replace

from vdw.colorings.formats.certificate import certificate_text
from vdw.colorings.progressions import require_good
from vdw.construct.combine import combine
from vdw.construct.primes import MAX_PRIME
from vdw.construct.recipe import Recipe
from vdw.construct.steps import Start
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import write_text
from vdw.core.problem import SYMBOLS, Problem

DEFAULT_SECONDS = 14.0
SEARCH_EFFORT = 6.0
# The ends get the time that the scan leaves, and this much more.
ENDS_SECONDS = 3.0
# Above this, the check of the recipe stands alone: that of the cells takes time quadratic in n.
MAX_CELLS_RECHECKED = 300_000


@dataclass(frozen=True)
class Construction:
    """A recipe that passed its check. Unless the work is `complete`, more time may give more cells."""

    recipe: Recipe
    complete: bool = True
    scanned_to: int = 0

    @property
    def n(self) -> int:
        return self.recipe.n


def best_construction(
    problem: Problem,
    control: Control | None = None,
    *,
    max_prime: int | None = None,
    seconds: float | None = DEFAULT_SECONDS,
    twisted: bool = True,
    search: float | None = None,
) -> Construction:
    """Scan primes for at most `seconds`, combine the best cycles, and extend the ends.

    `search` is the effort for periods that are not residues. By default there is none if `max_prime` or
    `twisted` narrows the scan.
    """
    if not problem.is_diagonal:
        raise InputError(f"the constructions need equal lengths; for {problem}, use vdw lowerbound")
    if search is None:
        search = SEARCH_EFFORT if max_prime is None and twisted else 0
    max_prime = MAX_PRIME if max_prime is None else max_prime
    if not 2 <= max_prime <= MAX_PRIME:
        raise InputError(f"--max-prime must be from 2 to {MAX_PRIME:,}, not {max_prime}")
    control, colors, length = control or Control(), problem.colors, problem.lengths[0]
    if length <= 2 or colors == 1:
        start = Start(colors, SYMBOLS[:colors] * (length - 1))
        return Construction(Recipe.ending_in(problem, start).checked())
    from vdw.construct.scan import Scan
    from vdw.construct.searched import add_searched_cycles, climbed, prepare_search

    end = time.monotonic() + (math.inf if seconds is None else seconds)
    scan = Scan(colors, length, max_prime, twisted, replace(control, stop=control.stop.within(seconds)))
    scanned = scan.run()
    # The clock waits for a first compile, which would leave the search no time.
    left = end - time.monotonic()
    searches = bool(search) and scanned and prepare_search(colors, length, scan.cycles)
    deadline = control.stop.within(left + ENDS_SECONDS)
    if searches:
        searching = replace(control, stop=control.stop.within(left))
        add_searched_cycles(colors, length, scan.cycles, search, searching)
        scanned = not searching.stop
    ending = replace(control, stop=deadline.within(DEFAULT_SECONDS if seconds is None else None))
    last = combine(colors, length, scan.cycles, ending, overhang=bool(search))
    complete = scanned and not ending.stop
    if search and complete:
        last = climbed(problem, last, control)
    return Construction(Recipe.ending_in(problem, last).checked(), complete, scan.finished_up_to)


def write_cells(path: PathLike, recipe: Recipe) -> None:
    """Write the coloring of a recipe as a certificate."""
    coloring = recipe.checked().coloring()
    if len(coloring) <= MAX_CELLS_RECHECKED:
        require_good(recipe.problem, coloring)
    write_text(path, certificate_text(recipe.problem, coloring))
