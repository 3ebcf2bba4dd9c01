"""The listed clauses, and their weights."""

from vdw.jit import helper
from vdw.jit.vector import load, lowest_bit, store
from vdw.local.bytewise import LANES, WIDE_LANES, wide_filled, wide_plus, wide_shifted
from vdw.local.state import (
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
    State,
    u,
)
from vdw.local.tuning import BASE_WEIGHT, MAX_HEAVY

COUNT_BITS = 10
"""`gains` holds the number of a cell's violated clauses in its low bits, and their weight above."""
MAX_VIOLATED = 2**COUNT_BITS - 1
MAX_WEIGHT = 127
"""With this, a cell's gain and its number fit in one lane."""


@helper
def new_clause(state: State, color: int) -> int:
    """An empty clause of the base weight, or -1 if there is no room."""
    traits = state.traits[u(color)]
    if traits[SPARE]:
        traits[SPARE] -= 1
        clause = int(state.spare[u(traits[FIRST_CLAUSE] + traits[SPARE])])
    elif traits[USED] < 64 * state.through.shape[2]:
        clause = traits[FIRST_CLAUSE] + traits[USED]
        traits[USED] += 1
    else:
        return -1
    row = state.clauses[u(clause)]
    row[WEIGHT], row[COLOR] = BASE_WEIGHT, color
    row[LACKING] = row[LACKING_XOR] = row[SIZE] = 0
    return clause


@helper
def add_member(state: State, clause: int, cell: int) -> None:
    """Nothing happens if the cell is a member already."""
    row = state.clauses[u(clause)]
    index = clause - state.traits[u(row[COLOR]), FIRST_CLAUSE]
    words = state.through[u(row[COLOR]), u(cell)]
    if not words[u(index >> 6)] >> (index & 63) & 1:
        words[u(index >> 6)] |= 1 << (index & 63)
        row[u(MEMBERS + row[SIZE])] = cell
        row[SIZE] += 1


@helper
def _unlist(state: State, clause: int) -> None:
    row = state.clauses[u(clause)]
    traits, through = state.traits[u(row[COLOR])], state.through[u(row[COLOR])]
    index = clause - traits[FIRST_CLAUSE]
    for member in range(row[SIZE]):
        through[u(row[u(MEMBERS + member)]), u(index >> 6)] ^= 1 << (index & 63)
    state.spare[u(traits[FIRST_CLAUSE] + traits[SPARE])] = clause
    traits[SPARE] += 1


@helper
def _add_gains(state: State, clause: int, weight: int, count: int) -> None:
    row = state.clauses[u(clause)]
    for member in range(row[SIZE]):
        state.gains[u(row[u(MEMBERS + member)])] += (weight << COUNT_BITS) + count
    state.counters[WORK] += row[SIZE]


@helper
def violate(state: State, clause: int, cell: int) -> None:
    """The cell was the last that the clause lacked."""
    row = state.clauses[u(clause)]
    state.costs[u(row[COLOR]), u(cell)] -= row[WEIGHT]
    _add_gains(state, clause, row[WEIGHT], 1)
    row[PLACE] = state.counters[VIOLATED]
    state.violated[u(row[PLACE])] = clause
    state.counters[VIOLATED] += 1


@helper
def _satisfy(state: State, clause: int, cell: int) -> None:
    row = state.clauses[u(clause)]
    state.costs[u(row[COLOR]), u(cell)] += row[WEIGHT]
    _add_gains(state, clause, -row[WEIGHT], -1)
    state.counters[VIOLATED] -= 1
    last = state.violated[u(state.counters[VIOLATED])]
    state.clauses[last, PLACE] = row[PLACE]
    state.violated[u(row[PLACE])] = last
    if row[WEIGHT] == state.unlisted:
        _unlist(state, clause)


@helper
def update_listed(state: State, cell: int, color: int, sign: int) -> None:
    """The cell takes the color if `sign` is 1, and gives it up if it is -1."""
    words, costs, traits = state.through[u(color), u(cell)], state.costs[u(color)], state.traits[u(color)]
    first, visits = traits[FIRST_CLAUSE], 0
    for index in range((traits[USED] + 63) >> 6):
        word = words[u(index)]
        while word:
            clause = first + 64 * index + lowest_bit(word)
            word &= word - 1
            visits += 1
            row = state.clauses[u(clause)]
            others = row[LACKING] - (sign > 0)
            other = row[LACKING_XOR] ^ (cell if sign > 0 else 0)
            row[LACKING] -= sign
            row[LACKING_XOR] ^= cell
            # Adding 0 to cell 0 is faster than a branch that is hard to predict.
            costs[u(other * (others == 1))] += sign * (row[WEIGHT] - state.unlisted) * (others == 1)
            if others == 0 and sign > 0:
                violate(state, clause, cell)
            elif others == 0:
                _satisfy(state, clause, cell)
    state.counters[WORK] += 2 * visits + (traits[USED] >> 6)


@helper
def reweigh(state: State) -> None:
    """Each violated clause gains 1."""
    counters, heaviest = state.counters, 0
    for index in range(counters[VIOLATED]):
        clause = state.violated[u(index)]
        state.heavy[u(counters[HEAVY])] = clause
        counters[HEAVY] += state.clauses[clause, WEIGHT] == BASE_WEIGHT
        state.clauses[clause, WEIGHT] += 1
        heaviest = max(heaviest, state.clauses[clause, WEIGHT])
    for at in range(counters[LOW] // WIDE_LANES * LANES, 4 * counters[HIGH], LANES):
        gains = load(state.gains, at)
        raised = wide_shifted(gains & wide_filled(MAX_VIOLATED), wide_filled(COUNT_BITS))
        store(state.gains, at, wide_plus(gains, raised))
    if counters[HEAVY] >= MAX_HEAVY or heaviest > MAX_WEIGHT:
        _lighten(state)


@helper
def _lighten(state: State) -> None:
    kept = 0
    for index in range(state.counters[HEAVY]):
        clause = int(state.heavy[u(index)])
        row = state.clauses[u(clause)]
        row[WEIGHT] -= 1
        lacks_one = row[LACKING] == 1
        state.costs[u(row[COLOR]), u(row[LACKING_XOR] * lacks_one)] -= lacks_one
        if row[LACKING] == 0:
            _add_gains(state, clause, -1, 0)
        if row[WEIGHT] > BASE_WEIGHT:
            state.heavy[u(kept)] = clause
            kept += 1
        elif row[LACKING] and state.unlisted:
            _unlist(state, clause)
    state.counters[WORK] += 2 * state.counters[HEAVY]
    state.counters[HEAVY] = kept
