"""The choice of seeds and windows. A poor choice makes a search slow or its verdict weak, never wrong.

The margin to spend is the length of a good coloring at hand: a cover from that many cells on is enough.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import exp, log

from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem
from vdw.core.question import progression_count
from vdw.preprocess import tuning
from vdw.preprocess.cases import Step
from vdw.preprocess.growth import cells_to_reach
from vdw.preprocess.words import MAX_CELLS

_MAX_WINDOW = 2_000


def natural_window(problem: Problem) -> int:
    """The length at which a random model expects less than one good coloring.

    Shorter windows are swamped by good ones that lead nowhere; longer ones cost time and margin.
    """
    shares = _color_shares(problem)
    entropy = -sum(share * log(share) for share in shares)
    risks = [share**length for share, length in zip(shares, problem.lengths, strict=True)]

    def dies_out(n: int) -> bool:
        counts = (progression_count(n, length) for length in problem.lengths)
        return n * entropy < sum(count * risk for count, risk in zip(counts, risks, strict=True))

    n = next(filter(dies_out, range(1, _MAX_WINDOW + 1)), None)
    if n is None:
        raise InputError(
            f"{problem} is far beyond an exact search: it needs windows of over {_MAX_WINDOW:,} cells"
        )
    return n


def wastes_symmetry(problem: Problem) -> bool:
    """Patterns tell colors of length 2 apart by where they lie, while `number` searches them as one."""
    return problem.colors > 2 and problem.lengths.count(2) > 1


def split_by_runs(problem: Problem, window: int, room: int, size: int) -> list[Step]:
    """The finest split that fits in `room` cells, with seeds of at most `size` cells."""
    best = [Step("", window)]
    for (first, *contexts), *shorter in _ever_finer_splits(problem, window):
        steps = [
            Step(first, window),
            *(Step(seed, window, _rim(window, tuning.CONTEXT_ZONE)) for seed in contexts),
        ]
        for seeds in shorter:
            steps += [
                Step(seed, window, _rim(window, tuning.RUN_ZONE), minor=seed == seeds[0]) for seed in seeds
            ]
        steps.append(Step("", window, _rim(window, tuning.CLOSING_ZONE), minor=True))
        fit = all(len(step.seed) <= min(step.zone, size) for step in steps)
        if fit and sum(step.margin for step in steps) <= room:
            best = steps
    return best


def split_without(problem: Problem, avoided: str, window: int, room: int) -> list[Step]:
    """The cases for colorings without a word. They have no rim, since windows must extend without it."""
    runs = [run for run in _runs(problem) if cells_to_reach(problem, run, avoided) is None]
    steps = [Step(run, window) for run in runs if len(run) <= window]
    while steps and sum(step.margin for step in steps) + window > room:
        steps.pop()
    return [*steps, Step("", window, minor=bool(steps))]


def _ever_finer_splits(problem: Problem, window: int) -> Iterator[list[list[str]]]:
    """The seeds of each run, longest first: more and more runs, and then the dearest ones by context."""
    runs = [[run] for run in _runs(problem)]
    yield from (runs[:count] for count in range(1, len(runs) + 1))
    if len(runs) > 1 and problem.colors == 2 and window >= tuning.CONTEXT_WINDOW:
        for depths in tuning.CONTEXT_CELLS:
            pairs = zip(runs, depths, strict=False)
            refined = [[*_by_context(f"1{run}1", cells)[:-1], run] for (run,), cells in pairs]
            yield refined + runs[len(depths) :]


def _runs(problem: Problem) -> list[str]:
    longest = problem.lengths[0] - 1 if problem.is_diagonal and problem.colors > 1 else 0
    return [SYMBOLS[0] * cells for cells in range(min(longest, MAX_CELLS), tuning.SHORTEST_RUN - 1, -1)]


def _by_context(word: str, cells: int) -> list[str]:
    """The word with up to `cells` more on each side. The last of a group needs none: no other is left."""
    if not cells:
        return [word]
    sides = ("00", "01", "11") if word == word[::-1] else ("00", "01", "10", "11")
    seeds = [seed for pair in sides for seed in _by_context(pair[0] + word + pair[1], cells - 1)]
    return [*seeds[:-1], word]


def _rim(window: int, zone_share: float) -> int:
    return int(window * (1 - zone_share) / 2)


def _color_shares(problem: Problem) -> list[float]:
    """Shares of the cells that make a progression equally likely in every color."""
    low, high = -1e5, 0.0
    for _ in range(60):
        middle = (low + high) / 2
        too_many = sum(exp(middle / length) for length in problem.lengths) > 1
        low, high = (low, middle) if too_many else (middle, high)
    return [max(exp(high / length), 1e-300) for length in problem.lengths]
