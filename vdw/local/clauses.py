"""The listed clauses, and their weights."""

from vdw.jit import helper
from vdw.local.board import (
    BASE_WEIGHT,
    COLOR,
    FIRST_CLAUSE,
    HEAVY,
    HIGH,
    LACKING,
    LACKING_XOR,
    LOW,
    MEMBERS,
    PLACE,
    SIZE,
    SPARE,
    USED,
    VIOLATED,
    WEIGHT,
    WORK,
    Board,
    u,
)
from vdw.local.lanes import LANES, WIDE_LANES, wide_filled, wide_plus, wide_shifted
from vdw.solver.vector import load, lowest_bit, store

COUNT_BITS = 10
"""`gains` holds the number of a cell's violated clauses in its low bits, and their weight above."""
MAX_VIOLATED = 2**COUNT_BITS - 1
MAX_WEIGHT = 127
"""With this, a cell's gain and its number fit in one lane."""
MAX_HEAVY = 120
"""While this many clauses are above the base weight, each raise takes 1 from all of them."""


@helper
def new_clause(board: Board, color: int) -> int:
    """An empty clause of the base weight, or -1 if there is no room."""
    traits = board.traits[u(color)]
    if traits[SPARE]:
        traits[SPARE] -= 1
        clause = int(board.spare[u(traits[FIRST_CLAUSE] + traits[SPARE])])
    elif traits[USED] < 64 * board.through.shape[2]:
        clause = traits[FIRST_CLAUSE] + traits[USED]
        traits[USED] += 1
    else:
        return -1
    row = board.clauses[u(clause)]
    row[WEIGHT], row[COLOR] = BASE_WEIGHT, color
    row[LACKING] = row[LACKING_XOR] = row[SIZE] = 0
    return clause


@helper
def add_member(board: Board, clause: int, cell: int) -> None:
    """Nothing happens if the cell is a member already."""
    row = board.clauses[u(clause)]
    index = clause - board.traits[u(row[COLOR]), FIRST_CLAUSE]
    words = board.through[u(row[COLOR]), u(cell)]
    if not words[u(index >> 6)] >> (index & 63) & 1:
        words[u(index >> 6)] |= 1 << (index & 63)
        row[u(MEMBERS + row[SIZE])] = cell
        row[SIZE] += 1


@helper
def _unlist(board: Board, clause: int) -> None:
    row = board.clauses[u(clause)]
    traits, through = board.traits[u(row[COLOR])], board.through[u(row[COLOR])]
    index = clause - traits[FIRST_CLAUSE]
    for member in range(row[SIZE]):
        through[u(row[u(MEMBERS + member)]), u(index >> 6)] ^= 1 << (index & 63)
    board.spare[u(traits[FIRST_CLAUSE] + traits[SPARE])] = clause
    traits[SPARE] += 1


@helper
def _add_gains(board: Board, clause: int, weight: int, count: int) -> None:
    row = board.clauses[u(clause)]
    for member in range(row[SIZE]):
        board.gains[u(row[u(MEMBERS + member)])] += (weight << COUNT_BITS) + count
    board.counters[WORK] += row[SIZE]


@helper
def violate(board: Board, clause: int, cell: int) -> None:
    """The cell was the last that the clause lacked."""
    row = board.clauses[u(clause)]
    board.costs[u(row[COLOR]), u(cell)] -= row[WEIGHT]
    _add_gains(board, clause, row[WEIGHT], 1)
    row[PLACE] = board.counters[VIOLATED]
    board.violated[u(row[PLACE])] = clause
    board.counters[VIOLATED] += 1


@helper
def _satisfy(board: Board, clause: int, cell: int) -> None:
    row = board.clauses[u(clause)]
    board.costs[u(row[COLOR]), u(cell)] += row[WEIGHT]
    _add_gains(board, clause, -row[WEIGHT], -1)
    board.counters[VIOLATED] -= 1
    last = board.violated[u(board.counters[VIOLATED])]
    board.clauses[last, PLACE] = row[PLACE]
    board.violated[u(row[PLACE])] = last
    if row[WEIGHT] == board.unlisted:
        _unlist(board, clause)


@helper
def update_listed(board: Board, cell: int, color: int, sign: int) -> None:
    """The cell takes the color if `sign` is 1, and gives it up if it is -1."""
    words, costs, traits = board.through[u(color), u(cell)], board.costs[u(color)], board.traits[u(color)]
    first, visits = traits[FIRST_CLAUSE], 0
    for index in range((traits[USED] + 63) >> 6):
        word = words[u(index)]
        while word:
            clause = first + 64 * index + lowest_bit(word)
            word &= word - 1
            visits += 1
            row = board.clauses[u(clause)]
            others = row[LACKING] - (sign > 0)
            other = row[LACKING_XOR] ^ (cell if sign > 0 else 0)
            row[LACKING] -= sign
            row[LACKING_XOR] ^= cell
            # Adding 0 to cell 0 is faster than a branch that is hard to predict.
            costs[u(other * (others == 1))] += sign * (row[WEIGHT] - board.unlisted) * (others == 1)
            if others == 0 and sign > 0:
                violate(board, clause, cell)
            elif others == 0:
                _satisfy(board, clause, cell)
    board.counters[WORK] += 2 * visits + (traits[USED] >> 6)


@helper
def reweigh(board: Board) -> None:
    """Each violated clause gains 1."""
    counters, heaviest = board.counters, 0
    for index in range(counters[VIOLATED]):
        clause = board.violated[u(index)]
        board.heavy[u(counters[HEAVY])] = clause
        counters[HEAVY] += board.clauses[clause, WEIGHT] == BASE_WEIGHT
        board.clauses[clause, WEIGHT] += 1
        heaviest = max(heaviest, board.clauses[clause, WEIGHT])
    for at in range(counters[LOW] // WIDE_LANES * LANES, 4 * counters[HIGH], LANES):
        gains = load(board.gains, at)
        raised = wide_shifted(gains & wide_filled(MAX_VIOLATED), wide_filled(COUNT_BITS))
        store(board.gains, at, wide_plus(gains, raised))
    if counters[HEAVY] >= MAX_HEAVY or heaviest > MAX_WEIGHT:
        _lighten(board)


@helper
def _lighten(board: Board) -> None:
    kept = 0
    for index in range(board.counters[HEAVY]):
        clause = int(board.heavy[u(index)])
        row = board.clauses[u(clause)]
        row[WEIGHT] -= 1
        lacks_one = row[LACKING] == 1
        board.costs[u(row[COLOR]), u(row[LACKING_XOR] * lacks_one)] -= lacks_one
        if row[LACKING] == 0:
            _add_gains(board, clause, -1, 0)
        if row[WEIGHT] > BASE_WEIGHT:
            board.heavy[u(kept)] = clause
            kept += 1
        elif row[LACKING] and board.unlisted:
            _unlist(board, clause)
    board.counters[WORK] += 2 * board.counters[HEAVY]
    board.counters[HEAVY] = kept
