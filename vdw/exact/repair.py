"""Cheap ways from a good coloring to a longer one. They may miss one, so they prove nothing."""

import random
from collections.abc import Iterator
from dataclasses import replace

from vdw.colorings.progressions import first_progression
from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Stop
from vdw.core.problem import SYMBOLS
from vdw.exact import tuning
from vdw.solver.depth_first import Goal, explore
from vdw.solver.instance import Instance


def quick_solution(instance: Instance, state: str, seconds: float, stop: Stop) -> str | None:
    return explore(instance, state, seconds, stop.within(seconds), goal=Goal.FIRST).example


def extended(longer: Instance, coloring: str, seconds: float, stop: Stop) -> str | None:
    """The coloring with new cells at one end, or else with its outer cells colored anew."""
    if longer == Instance(longer.problem, len(coloring) + 1):
        # Most steps of a small problem end here, far sooner than the solver would.
        for color in SYMBOLS[: longer.problem.colors]:
            for word in (coloring + color, color + coloring):
                if not first_progression(longer.problem, word):
                    return word
    added = OPEN_SYMBOL * (longer.n - len(coloring))
    margin = int(len(coloring) * tuning.OUTER_SHARE)
    core = coloring[margin : len(coloring) - margin].center(len(coloring), OPEN_SYMBOL)
    states = [coloring + added, added + coloring, core + added, added + core]
    if longer.palindrome:
        states = [inner.center(longer.n, OPEN_SYMBOL) for inner in (coloring, core)]
    return next(filter(None, (quick_solution(longer, state, seconds, stop) for state in states)), None)


def attempts(longer: Instance, coloring: str, chance: random.Random) -> Iterator[tuple[Instance, str]]:
    """Endless small searches for a longer coloring: palindromes, and repairs around a part of this one."""
    for reach in range(tuning.PALINDROME_REACH):
        yield replace(longer, n=longer.n + reach, palindrome=True), OPEN_SYMBOL * (longer.n + reach)
        yield from _repairs(longer, coloring, chance)
    while True:
        yield from _repairs(longer, coloring, chance)


def _repairs(longer: Instance, coloring: str, chance: random.Random) -> Iterator[tuple[Instance, str]]:
    for share in tuning.REPAIR_SHARES:
        size = int(len(coloring) * (1 - share))
        start = chance.randint(0, len(coloring) - size)
        before = chance.randint(0, longer.n - size)
        if chance.random() < tuning.REPAIR_IN_PLACE_CHANCE:
            before = start + chance.randint(0, longer.n - len(coloring))
        yield longer, (OPEN_SYMBOL * before + coloring[start : start + size]).ljust(longer.n, OPEN_SYMBOL)
