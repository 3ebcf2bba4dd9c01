"""The walk: recolor the cell that lowers the violated weight most, and add a cell when none is violated."""

from vdw.coloring import OPEN
from vdw.jit import bare_kernel, helper
from vdw.local.board import (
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
    Board,
    below,
    u,
)
from vdw.local.clauses import COUNT_BITS, MAX_VIOLATED, reweigh, update_listed
from vdw.local.lanes import (
    LANES,
    WIDE_LANES,
    wide_filled,
    wide_least,
    wide_minus,
    wide_shifted,
    wide_smallest,
    wide_where,
)
from vdw.local.lines import completions, mark, update_lines
from vdw.solver.vector import load

SPENT, ARRIVED, STALLED = range(3)
"""Why a walk returns. It has arrived when a good coloring has GOAL cells, or touches an edge of the board."""

SIDEWAYS_PERCENT = 15
SLIDE_PERCENT = 10
OWN_COLOR = 1 << 20
"""Added to the cost of the color that a cell has, so that no move chooses it."""
_ROOM_TO_WISH = 200
"""Wished cells wait while more clauses than this are violated."""
_COLOR_BITS = 6
_NO_CELL = -1


@bare_kernel
def walk(board: Board, until: int, patience: int) -> int:
    """Go on until WORK reaches `until`, or `patience` of it has brought no new cell."""
    counters = board.counters
    while counters[WORK] < until:
        if counters[HIGH] < counters[WISHED] and counters[VIOLATED] < _ROOM_TO_WISH:
            cell, counters[GREW_AT] = counters[HIGH], counters[WORK]
        elif counters[VIOLATED]:
            if counters[WORK] - counters[GREW_AT] > patience:
                return STALLED
            cell = _best_move(board)
            if cell == _NO_CELL:
                reweigh(board)
                cell = _slide(board)
            if cell == _NO_CELL:
                continue
        else:
            _record(board)
            if counters[HIGH] - counters[LOW] >= counters[GOAL] or not _can_grow(board):
                return ARRIVED
            cell = counters[HIGH] if board.mirror or below(board.random, 2) else counters[LOW] - 1
        color = _admit(board, cell) if board.colors[u(cell)] == OPEN else _cheapest_color(board, cell)
        if not _recolor(board, cell, color) or counters[VIOLATED] > MAX_VIOLATED:
            return STALLED
    return SPENT


@helper
def _can_grow(board: Board) -> bool:
    return bool(board.counters[LOW] > 0 and board.counters[HIGH] < len(board.colors))


@helper
def _record(board: Board) -> None:
    counters = board.counters
    counters[BEST_LOW], counters[BEST_HIGH] = counters[LOW], counters[HIGH]
    counters[GREW_AT] = counters[WORK]
    for cell in range(counters[LOW], counters[HIGH]):
        board.best[u(cell)] = board.colors[u(cell)]


@helper
def _best_move(board: Board) -> int:
    """A cell of a violated clause whose recoloring gains most, or _NO_CELL in a local minimum."""
    counters, row_bytes = board.counters, 4 * board.costs.shape[1]
    # The low bits of a key hold the cell. The salt makes ties fall at random.
    salt = below(board.random, 1 << CELL_BITS)
    never = best = wide_filled(1 << 30)
    for at in range(counters[LOW] // WIDE_LANES * LANES, 4 * counters[HIGH], LANES):
        cheapest = wide_least(load(board.costs, at), load(board.costs, at + row_bytes))
        for color in range(2, len(board.traits)):
            cheapest = wide_least(cheapest, load(board.costs, at + color * row_bytes))
        gains = load(board.gains, at) & wide_filled(~MAX_VIOLATED)
        change = wide_minus(wide_shifted(cheapest, wide_filled(COUNT_BITS)), gains)
        change = wide_least(change, wide_filled(1 << COUNT_BITS))
        key = wide_shifted(change, wide_filled(CELL_BITS - COUNT_BITS)) | load(board.ramp, at) ^ wide_filled(
            salt
        )
        best = wide_least(best, wide_where(gains, key, never))
    counters[WORK] += 20 + (counters[HIGH] - counters[LOW]) * len(board.traits) // WIDE_LANES
    smallest = wide_smallest(best)
    if smallest < 0 or (smallest >> CELL_BITS == 0 and below(board.random, 100) < SIDEWAYS_PERCENT):
        return (smallest ^ salt) & (1 << CELL_BITS) - 1
    return _NO_CELL


@helper
def _cheapest_color(board: Board, cell: int) -> int:
    salt, best = below(board.random, 1 << _COLOR_BITS), 1 << 62
    for color in range(len(board.traits)):
        best = min(best, int(board.costs[u(color), u(cell)]) << _COLOR_BITS | color ^ salt)
    return (best ^ salt) & (1 << _COLOR_BITS) - 1


@helper
def _slide(board: Board) -> int:
    """Now and then, drop an end cell that is in a violated clause. Returns the cell to add opposite."""
    low, high = board.counters[LOW], board.counters[HIGH]
    end = low if below(board.random, 2) else high - 1
    if not (board.unlisted and board.gains[u(end)] and _can_grow(board)) or board.mirror:
        return _NO_CELL
    if below(board.random, 100) >= SLIDE_PERCENT or high < board.counters[WISHED]:
        return _NO_CELL
    board.counters[WISHED] = 0
    _recolor(board, end, OPEN)
    _enter(board, end, -1)
    board.counters[LOW], board.counters[HIGH] = low + (end == low), high - (end != low)
    return int(high if end == low else low - 1)


@helper
def _admit(board: Board, cell: int) -> int:
    """Bring the cell into play, and choose its color."""
    counters = board.counters
    counters[LOW], counters[HIGH] = min(counters[LOW], cell), max(counters[HIGH], cell + 1)
    _enter(board, cell, 1)
    wish, board.wishes[u(cell)] = board.wishes[u(cell)], OPEN
    return _cheapest_color(board, cell) if wish == OPEN else int(wish)


@helper
def _enter(board: Board, cell: int, sign: int) -> None:
    """A cell without a color comes into the lines if `sign` is 1, and leaves them if it is -1."""
    for color in range(len(board.traits) if board.unlisted else 0):
        mark(board, cell, color, OTHER if sign > 0 else OUTSIDE)
        board.costs[u(color), u(cell)] += sign * board.unlisted * completions(board, cell, color)


@helper
def _recolor(board: Board, cell: int, color: int) -> bool:
    """Either color may be OPEN. False if a violated clause found no room."""
    old, fits = int(board.colors[u(cell)]), True
    board.colors[u(cell)] = color
    board.counters[FLIPS] += 1
    for sign in range(1 if old == OPEN else -1, 0 if color == OPEN else 2, 2):
        changed = color if sign > 0 else old
        board.costs[u(changed), u(cell)] += sign * OWN_COLOR
        update_listed(board, cell, changed, sign)
        if board.unlisted:
            fits &= update_lines(board, cell, changed, sign)
            mark(board, cell, changed, MEMBER if sign > 0 else OTHER)
    return fits
