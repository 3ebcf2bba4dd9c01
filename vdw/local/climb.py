"""One climb: local search from a start, for as long as it keeps finding longer good colorings."""

import numpy as np

from vdw.core.coloring import OPEN, Cells, to_cells, to_text
from vdw.core.problem import Problem
from vdw.local.effort import WORK_PER_CALL, WORK_PER_SECOND, Effort
from vdw.local.moves import ARRIVED, SPENT, search
from vdw.local.state import (
    BEST_HIGH,
    BEST_LOW,
    FLIPS,
    GOAL,
    HIGH,
    LOW,
    MAX_LENGTH,
    WISHED,
    WORK,
    State,
    new_state,
)

MAX_CELLS = 12_000
_LISTED_CLAUSES = 2048
_SIZE_STEP = 256
_SETUP_SECONDS = 2e-4


def can_climb(problem: Problem) -> bool:
    return sum(length > 1 for length in problem.lengths) > 1


def neighbor(problem: Problem, change: int) -> Problem:
    """The problem with its longest length changed, but not below its shortest. Each favors other periods."""
    lengths = [min(length, MAX_LENGTH) for length in problem.lengths]
    longest = lengths.index(max(lengths))
    lengths[longest] = min(max(lengths[longest] + change, min(lengths), 2), MAX_LENGTH)
    return Problem(tuple(lengths))


def climb(
    problem: Problem,
    start: str,
    effort: Effort,
    *,
    random_seed: int,
    patience: float,
    palindrome: bool = False,
) -> str:
    """The longest good coloring on the way, which has at least the cells of `start`, or else is empty.

    The start may hold progressions, and dots for any color. With `palindrome`, its right half and its parity
    count. The climb ends when `patience` units of effort have brought no longer coloring.
    """
    usable = np.flatnonzero(np.array(problem.lengths) > 1).astype(np.uint8)
    lengths = tuple(min(problem.lengths[color], MAX_LENGTH) for color in usable)
    renamed = np.full(OPEN + 1, OPEN, np.uint8)
    renamed[usable] = np.arange(len(usable))
    cells, best = to_cells(start[:MAX_CELLS]), np.zeros(0, np.uint8)
    while effort:
        state = state_with(lengths, renamed[cells], random_seed, palindrome)
        arrived = arrives(state, effort, patience)
        best = max(best, usable[_best_of(state)], key=len)
        if not arrived or len(best) >= MAX_CELLS:
            break
        cells = best  # It has outgrown its arrays.
    return to_text(best)


def arrives(state: State, effort: Effort, patience: float) -> bool:
    """Search until the effort or the patience is spent, or the search has arrived."""
    counters, outcome = state.counters, SPENT
    before = effort.spent + _SETUP_SECONDS
    while outcome == SPENT and effort:
        work = min(WORK_PER_CALL, (effort.limit - effort.spent) * WORK_PER_SECOND + 1)
        outcome = search(state, int(counters[WORK] + work), int(patience * WORK_PER_SECOND))
        effort.spent = before + int(counters[WORK]) / WORK_PER_SECOND
    effort.moves += int(counters[FLIPS])
    return outcome == ARRIVED


def state_with(lengths: tuple[int, ...], cells: Cells, random_seed: int, palindrome: bool) -> State:
    """The cells are wished for in its middle, with room to grow. Few sizes occur, since they are cached."""
    size = max(3, (5 * len(cells) // 4 + 128) // _SIZE_STEP + 1) * _SIZE_STEP
    mirror = size - 1 + len(cells) % 2 if palindrome else 0
    state = new_state(
        lengths, mirror + 1 if palindrome else size, _LISTED_CLAUSES, random_seed, lines=True, mirror=mirror
    )
    wishes = cells[len(cells) // 2 :] if palindrome else cells
    low = size // 2 if palindrome else (size - len(cells)) // 2
    state.wishes[low : low + len(wishes)] = wishes
    state.counters[[LOW, HIGH, WISHED]] = low, low, low + len(wishes)
    state.counters[GOAL] = MAX_CELLS // 2 + 1 if palindrome else MAX_CELLS
    return state


def _best_of(state: State) -> Cells:
    cells = state.best[state.counters[BEST_LOW] : state.counters[BEST_HIGH]]
    return np.concatenate([cells[::-1], cells[1 - state.mirror % 2 :]]) if state.mirror else cells
