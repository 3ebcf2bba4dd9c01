"""The best lower bound by algebra, and the files that record it."""

import math
import time
from dataclasses import dataclass, replace

from vdw.colorings.formats.certificate import certificate_text
from vdw.colorings.progressions import require_good
from vdw.construct.combine import combine
from vdw.construct.periods import Stock
from vdw.construct.primes import MAX_PRIME
from vdw.construct.recipe import Recipe
from vdw.construct.steps import Start
from vdw.construct.tuning import BLOCK_EFFORT, SEARCH_EFFORT
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import write_text
from vdw.core.problem import SYMBOLS, Problem

DEFAULT_SECONDS = 14.0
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
    block_effort: float | None = None,
) -> Construction:
    """Scan primes and search for at most `seconds`, combine the best cycles, and extend the ends.

    `search` is the effort for periods that are not residues, and `block_effort` that for such blocks. By
    default there is none if `max_prime` or `twisted` narrows the scan. Mixed lengths must ascend from 3 or
    more. Only blocks and ends gain by the longer ones.
    """
    lengths = problem.lengths
    if not problem.is_diagonal and (problem.colors < 3 or lengths[0] < 3 or list(lengths) != sorted(lengths)):
        raise InputError(
            "the constructions need equal lengths, or three or more that ascend from at least 3;"
            f" for {problem}, use vdw lowerbound"
        )
    if search is None:
        search = SEARCH_EFFORT if max_prime is None and twisted else 0
    if block_effort is None:
        block_effort = min(BLOCK_EFFORT, search)
    max_prime = MAX_PRIME if max_prime is None else max_prime
    if not 2 <= max_prime <= MAX_PRIME:
        raise InputError(f"--max-prime must be from 2 to {MAX_PRIME:,}, not {max_prime}")
    control = control or Control()
    if lengths[0] <= 2 or problem.colors == 1:
        start = Start(problem.colors, SYMBOLS[: problem.colors] * (lengths[0] - 1))
        return Construction(Recipe.ending_in(problem, start).checked())
    from vdw.construct.blocks import BlockSearch
    from vdw.construct.scan import Scan
    from vdw.construct.searched import add_searched_words, climbed, prepare_search

    stock, end = Stock(lengths), time.monotonic() + (math.inf if seconds is None else seconds)
    scan = Scan(stock, max_prime, twisted, replace(control, stop=control.stop.within(seconds)))
    scanned = scan.run()
    # The clock waits for a first compile, which would leave the search no time.
    left = end - time.monotonic()
    blocks = BlockSearch(stock, block_effort if scanned else 0)
    searches_blocks, searches_words = blocks.prepare(), bool(search) and scanned and prepare_search(stock)
    deadline = control.stop.within(left + ENDS_SECONDS)
    if searches_blocks or searches_words:
        searching = replace(control, stop=control.stop.within(left))
        if searches_words:
            add_searched_words(stock, search, searching)
        blocks.run(searching)
        scanned = not searching.stop
    ending = replace(control, stop=deadline.within(DEFAULT_SECONDS if seconds is None else None))
    last = combine(stock, ending, overhang=bool(search))
    complete = scanned and not ending.stop
    if search and complete:
        last = climbed(Problem(lengths[:1] * problem.colors), last, control)
    return Construction(Recipe.ending_in(problem, last).checked(), complete, scan.finished_up_to)


def write_cells(path: PathLike, recipe: Recipe) -> None:
    """Write the coloring of a recipe as a certificate."""
    coloring = recipe.checked().coloring()
    if len(coloring) <= MAX_CELLS_RECHECKED:
        require_good(recipe.problem, coloring)
    write_text(path, certificate_text(recipe.problem, coloring))
