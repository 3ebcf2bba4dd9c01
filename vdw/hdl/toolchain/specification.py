"""What the blocks must compute, written from the definitions and with no thought of size or speed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

from vdw.hdl.layout import CONTRADICTION_CYCLES, LETTERS, TURN_BITS, WORD_CYCLES, Layout
from vdw.hdl.toolchain.circuit import FALSE, TRUE, Circuit, Signal

Ports: TypeAlias = dict[str, list[Signal]]


@dataclass(frozen=True)
class Specification:
    """The inputs of a block, and the outputs that they call for `latency` cycles later."""

    latency: int
    inputs: Ports
    outputs: Ports


def inference(circuit: Circuit, layout: Layout) -> Specification:
    inputs = _free(circuit, layout.n, sets="own_in")
    own = inputs["own_in"]
    reasons: list[list[Signal]] = [[] for _ in own]
    for cells in _progressions(layout.length, layout.n, range(1, layout.n)):
        for hole in cells:
            reasons[hole].append(circuit.all(own[cell] for cell in cells if cell != hole))
    outputs = {"inferred": [circuit.any(reason) for reason in reasons], "own": own}
    return Specification(layout.inference_cycles, inputs, outputs)


def word_inference(circuit: Circuit, layout: Layout) -> Specification:
    n = len(layout.zone)
    inputs = _free(circuit, n, sets="own other zone") | _free(circuit, 2 * LETTERS, sets="letters_needed")
    own, other, zone, needs = inputs.values()

    def is_met(place: int, cell: int) -> Signal:
        has = [circuit.all((cells[cell], zone[cell])) if cell < n else FALSE for cells in (own, other)]
        return circuit.all(circuit.any((-needs[place + LETTERS * side], has[side])) for side in (0, 1))

    places = range(LETTERS)
    met = [[is_met(place, start + place) for place in places] for start in range(n)]

    def completes(cell: int, place: int) -> Signal:
        others = met[cell - place][:place] + met[cell - place][place + 1 :]
        return circuit.all((zone[cell], -own[cell], needs[place], *others))

    inferred = [circuit.any(completes(cell, place) for place in places[: cell + 1]) for cell in range(n)]
    occurs = circuit.any(map(circuit.all, met))
    return Specification(WORD_CYCLES, inputs, {"inferred": inferred, "occurs": [occurs]})


def contradiction(circuit: Circuit, layout: Layout) -> Specification:
    inputs = _free(circuit, layout.n, "own_in blocked inside by_progressions by_word", "word_occurs")
    own, blocked, inside, by_progressions, by_word, word_occurs = inputs.values()
    inferred = _each(circuit.any, by_progressions, by_word)
    outputs = {
        "conflict": [circuit.any(word_occurs + _each(circuit.all, by_progressions, own))],
        "progress": [circuit.any(_each(circuit.all, inferred, _not(blocked)))],
        "grown": _each(circuit.all, _each(circuit.any, blocked, inferred), inside),
        "own": own,
    }
    return Specification(CONTRADICTION_CYCLES, inputs, outputs)


def scoring(circuit: Circuit, layout: Layout) -> Specification:
    length, n = layout.length, len(layout.weighed)
    inputs = _free(circuit, n, sets="own blocked")
    own, blocked = inputs.values()
    points: list[list[Signal]] = [[] for _ in own]
    for gaps in layout.stages(len(layout.scored)):
        halves: list[list[list[Signal]]] = [[[], []] for _ in own]
        for cells in _progressions(length, n, gaps):
            enough = (circuit.all(own[cell] for cell in most) for most in combinations(cells, length - 2))
            tight = circuit.all((circuit.any(enough), *(-blocked[cell] for cell in cells)))
            for place, cell in enumerate(cells):
                halves[cell][place >= length // 2].append(tight)
        for cell in range(n):
            points[cell] += map(circuit.any, halves[cell])
    counts = [_at_least(circuit, points[cell - layout.weighed.start], 3) for cell in layout.scored]
    low = [circuit.any((three, circuit.all((one, -two)))) for _, one, two, three in counts]
    return Specification(layout.scoring_cycles, inputs, {"scores": low + [count[2] for count in counts]})


def choice_point(circuit: Circuit, layout: Layout) -> Specification:
    n, scored = layout.n, layout.scored
    inputs = _free(circuit, n, sets="open_cells") | _free(circuit, 2 * len(scored), "scores earlier_scores")
    is_open, *both_scores = inputs.values()

    def reaches(cell: int) -> list[Signal]:
        """For each sum of two scores, whether the cell is open and has that much."""
        at, points = cell - scored.start, []
        for scores in both_scores if cell in scored else ():
            points += [scores[at], scores[at + len(scored)], scores[at + len(scored)]]
        return [circuit.all((is_open[cell], enough)) for enough in _at_least(circuit, points, 6)]

    sums = [reaches(cell) for cell in range(n)]
    reached = [circuit.any(level) for level in zip(*sums, strict=True)]
    choice, taken = [FALSE] * n, FALSE
    for cell in layout.center_out:
        # With no cell open, all are as good as the best.
        is_best = circuit.all(_each(circuit.any, _not(reached), sums[cell]))
        choice[cell], taken = circuit.all((is_best, -taken)), circuit.any((taken, is_best))
    return Specification(layout.choice_cycles, inputs, {"choice": choice, "complete": [-reached[0]]})


def logic_block(circuit: Circuit, layout: Layout) -> Specification:
    inputs = _free(
        circuit, TURN_BITS + 3, "flags", "conflict progress complete searching cutting room stocked"
    )
    *turn, color, fresh, valid = inputs["flags"]
    _, (conflict,), (progress,), (complete,), (searching,), (cutting,), (room,), (stocked,) = inputs.values()
    alive = (searching, valid, -conflict)
    settled = (*alive, -progress, -fresh, -cutting)
    branch = circuit.all((*settled, -complete))
    solved = circuit.all((*settled, complete, room))
    handed_back = circuit.all((*alive, cutting, room))
    stays = circuit.all((*alive, -solved, -handed_back))
    next_turn = [circuit.choose(circuit.all((branch, *turn[:k])), -bit, bit) for k, bit in enumerate(turn)]
    outputs = {
        "refuted": [circuit.all((searching, valid, conflict))],
        "branch": [branch],
        "solved": [solved],
        "handed_back": [handed_back],
        "pop": [circuit.all((searching, stocked, -stays))],
        "next_flags": [*next_turn, -color, branch, stays],
    }
    return Specification(0, inputs, outputs)


def branching(circuit: Circuit, layout: Layout) -> Specification:
    inputs = _free(circuit, layout.n, "own grown choice job_zeros job_ones", "branch started")
    own, grown, choice, job_zeros, job_ones, (branch,), (started,) = inputs.values()
    outputs = {
        "next_own": _either(circuit, branch, _each(circuit.any, grown, choice), grown),
        "next_other": own,
        "waiting_own": _either(circuit, started, job_zeros, _each(circuit.any, own, choice)),
        "waiting_other": _either(circuit, started, job_ones, grown),
    }
    return Specification(1, inputs, outputs)


def entrance(circuit: Circuit, layout: Layout) -> Specification:
    inputs = _free(circuit, layout.n, "top_own top_other next_own next_other inside", "pop")
    top_own, top_other, next_own, next_other, inside, (pop,) = inputs.values()
    own, other = _either(circuit, pop, top_own, next_own), _either(circuit, pop, top_other, next_other)
    outputs = {
        "own": _each(circuit.all, own, inside),
        "blocked": _each(circuit.any, other, _not(inside)),
        "open_cells": _each(circuit.all, inside, _not(own), _not(other)),
    }
    return Specification(1, inputs, outputs)


#: By the names of their VHDL entities.
BLOCKS = {
    block.__name__: block
    for block in (
        inference,
        word_inference,
        contradiction,
        scoring,
        choice_point,
        logic_block,
        branching,
        entrance,
    )
}


def _progressions(length: int, n: int, gaps: range) -> Iterator[range]:
    for gap in gaps:
        yield from (range(start, start + length * gap, gap) for start in range(n - (length - 1) * gap))


def _at_least(circuit: Circuit, signals: Sequence[Signal], most: int) -> list[Signal]:
    """Entry k says whether k or more of the signals are true."""
    counts = [TRUE] + [FALSE] * most
    for signal in signals:
        counts[1:] = [circuit.any((counts[k + 1], circuit.all((counts[k], signal)))) for k in range(most)]
    return counts


def _each(gate: Callable[[Sequence[Signal]], Signal], *sets: list[Signal]) -> list[Signal]:
    return [gate(bits) for bits in zip(*sets, strict=True)]


def _not(signals: list[Signal]) -> list[Signal]:
    return [-signal for signal in signals]


def _either(circuit: Circuit, condition: Signal, then: list[Signal], otherwise: list[Signal]) -> list[Signal]:
    return [circuit.choose(condition, *pair) for pair in zip(then, otherwise, strict=True)]


def _free(circuit: Circuit, width: int, sets: str, bits: str = "") -> Ports:
    widths = dict.fromkeys(sets.split(), width) | dict.fromkeys(bits.split(), 1)
    return {name: [circuit.variable() for _ in range(count)] for name, count in widths.items()}
