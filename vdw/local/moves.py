"""The moves: recolor the cell that lowers the violated weight most, and add a cell when none is violated."""

from vdw.core.coloring import OPEN
from vdw.jit import bare_kernel, helper
from vdw.jit.vector import load
from vdw.local.bytewise import (
    LANES,
    WIDE_LANES,
    wide_filled,
    wide_least,
    wide_minus,
    wide_shifted,
    wide_smallest,
    wide_where,
)
from vdw.local.clauses import COUNT_BITS, MAX_VIOLATED, reweigh, update_listed
from vdw.local.lines import completions, mark, update_lines
from vdw.local.state import (
    BEST_HIGH,
    BEST_LOW,
    CELL_BITS,
    FLIPS,
    GOAL,
    GREW_AT,
    HIGH,
    LOW,
    MEMBER,
    OTHER,
    OUTSIDE,
    VIOLATED,
    WISHED,
    WORK,
    State,
    below,
    u,
)
from vdw.local.tuning import ROOM_TO_WISH, SIDEWAYS_PERCENT, SLIDE_PERCENT

SPENT, ARRIVED, STALLED = range(3)
"""Why the search returns. It has arrived when a good coloring has GOAL cells, or no room to grow."""

OWN_COLOR = 1 << 20
"""Added to the cost of the color that a cell has, so that no move chooses it."""
_COLOR_BITS = 6
_NO_CELL = -1


@bare_kernel
def search(state: State, until: int, patience: int) -> int:
    """Go on until WORK reaches `until`, or `patience` of it has brought no new cell."""
    counters = state.counters
    while counters[WORK] < until:
        if counters[HIGH] < counters[WISHED] and counters[VIOLATED] < ROOM_TO_WISH:
            cell, counters[GREW_AT] = counters[HIGH], counters[WORK]
        elif counters[VIOLATED]:
            if counters[WORK] - counters[GREW_AT] > patience:
                return STALLED
            cell = _best_move(state)
            if cell == _NO_CELL:
                reweigh(state)
                cell = _slide(state)
            if cell == _NO_CELL:
                continue
        else:
            _record(state)
            if counters[HIGH] - counters[LOW] >= counters[GOAL] or not _can_grow(state):
                return ARRIVED
            cell = counters[HIGH] if state.mirror or below(state.random, 2) else counters[LOW] - 1
        color = _admit(state, cell) if state.colors[u(cell)] == OPEN else _cheapest_color(state, cell)
        if not _recolor(state, cell, color) or counters[VIOLATED] > MAX_VIOLATED:
            return STALLED
    return SPENT


@helper
def _can_grow(state: State) -> bool:
    return bool(state.counters[LOW] > 0 and state.counters[HIGH] < len(state.colors))


@helper
def _record(state: State) -> None:
    counters = state.counters
    counters[BEST_LOW], counters[BEST_HIGH] = counters[LOW], counters[HIGH]
    counters[GREW_AT] = counters[WORK]
    for cell in range(counters[LOW], counters[HIGH]):
        state.best[u(cell)] = state.colors[u(cell)]


@helper
def _best_move(state: State) -> int:
    """A cell of a violated clause whose recoloring gains most, or _NO_CELL in a local minimum."""
    counters, row_bytes = state.counters, 4 * state.costs.shape[1]
    # The low bits of a key hold the cell. The salt makes ties fall at random.
    salt = below(state.random, 1 << CELL_BITS)
    never = best = wide_filled(1 << 30)
    for at in range(counters[LOW] // WIDE_LANES * LANES, 4 * counters[HIGH], LANES):
        cheapest = wide_least(load(state.costs, at), load(state.costs, at + row_bytes))
        for color in range(2, len(state.traits)):
            cheapest = wide_least(cheapest, load(state.costs, at + color * row_bytes))
        gains = load(state.gains, at) & wide_filled(~MAX_VIOLATED)
        change = wide_minus(wide_shifted(cheapest, wide_filled(COUNT_BITS)), gains)
        change = wide_least(change, wide_filled(1 << COUNT_BITS))
        key = wide_shifted(change, wide_filled(CELL_BITS - COUNT_BITS)) | load(state.ramp, at) ^ wide_filled(
            salt
        )
        best = wide_least(best, wide_where(gains, key, never))
    counters[WORK] += 20 + (counters[HIGH] - counters[LOW]) * len(state.traits) // WIDE_LANES
    smallest = wide_smallest(best)
    if smallest < 0 or (smallest >> CELL_BITS == 0 and below(state.random, 100) < SIDEWAYS_PERCENT):
        return (smallest ^ salt) & (1 << CELL_BITS) - 1
    return _NO_CELL


@helper
def _cheapest_color(state: State, cell: int) -> int:
    salt, best = below(state.random, 1 << _COLOR_BITS), 1 << 62
    for color in range(len(state.traits)):
        best = min(best, int(state.costs[u(color), u(cell)]) << _COLOR_BITS | color ^ salt)
    return (best ^ salt) & (1 << _COLOR_BITS) - 1


@helper
def _slide(state: State) -> int:
    """Now and then, drop an end cell that is in a violated clause. Returns the cell to add opposite."""
    low, high = state.counters[LOW], state.counters[HIGH]
    end = low if below(state.random, 2) else high - 1
    if not (state.unlisted and state.gains[u(end)] and _can_grow(state)) or state.mirror:
        return _NO_CELL
    if below(state.random, 100) >= SLIDE_PERCENT or high < state.counters[WISHED]:
        return _NO_CELL
    state.counters[WISHED] = 0
    _recolor(state, end, OPEN)
    _enter(state, end, -1)
    state.counters[LOW], state.counters[HIGH] = low + (end == low), high - (end != low)
    return int(high if end == low else low - 1)


@helper
def _admit(state: State, cell: int) -> int:
    """Bring the cell into play, and choose its color."""
    counters = state.counters
    counters[LOW], counters[HIGH] = min(counters[LOW], cell), max(counters[HIGH], cell + 1)
    _enter(state, cell, 1)
    wish, state.wishes[u(cell)] = state.wishes[u(cell)], OPEN
    return _cheapest_color(state, cell) if wish == OPEN else int(wish)


@helper
def _enter(state: State, cell: int, sign: int) -> None:
    """A cell without a color comes into the lines if `sign` is 1, and leaves them if it is -1."""
    for color in range(len(state.traits) if state.unlisted else 0):
        mark(state, cell, color, OTHER if sign > 0 else OUTSIDE)
        state.costs[u(color), u(cell)] += sign * state.unlisted * completions(state, cell, color)


@helper
def _recolor(state: State, cell: int, color: int) -> bool:
    """Either color may be OPEN. False if a violated clause found no room."""
    old, fits = int(state.colors[u(cell)]), True
    state.colors[u(cell)] = color
    state.counters[FLIPS] += 1
    for sign in range(1 if old == OPEN else -1, 0 if color == OPEN else 2, 2):
        changed = color if sign > 0 else old
        state.costs[u(changed), u(cell)] += sign * OWN_COLOR
        update_listed(state, cell, changed, sign)
        if state.unlisted:
            fits &= update_lines(state, cell, changed, sign)
            mark(state, cell, changed, MEMBER if sign > 0 else OTHER)
    return fits
