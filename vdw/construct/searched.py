"""What search adds to algebra where residues fall short: with many colors, or with few cells."""

from collections.abc import Iterator
from random import Random

import numpy as np

from vdw.construct.cycles import Word
from vdw.construct.periods import Periods, Stock
from vdw.construct.primes import primes_between, primitive_root
from vdw.construct.recipe_file import MAX_WORD_CELLS
from vdw.construct.steps import Start, Step
from vdw.construct.tuning import CYCLE_COLORS, FEW_CELLS, MAX_SWEPT_PERIOD, PATIENCE, SWEEP_ROUND
from vdw.construct.twists import Twist
from vdw.core.coloring import Cells, to_text
from vdw.core.control import Control, Progress
from vdw.core.problem import Problem
from vdw.local.climb import climb
from vdw.local.cyclic.groups import Shape
from vdw.local.cyclic.period import find_period
from vdw.local.cyclic.sweep import Sweep
from vdw.local.effort import Effort

_EFFORT_PER_RESIDUE = 2e-8


def prepare_search(stock: Stock) -> bool:
    """Whether a searched period could help. If so, the kernels are now loaded, or compiled."""
    if Periods(stock).longest.get(CYCLE_COLORS[0], MAX_WORD_CELLS) >= MAX_WORD_CELLS:
        return False
    find_period((3, 3), Shape(4), Effort(1), random_seed=0, patience=PATIENCE)
    return True


def add_searched_words(stock: Stock, effort: float, control: Control) -> None:
    """Replace the words that the cyclic tunnel beats. Each further color gets half the effort."""
    for count in (count for count in CYCLE_COLORS if count <= len(stock.lengths)):
        problem, effort = Problem(stock.lengths[:1] * count), effort / 2
        floor = Periods(stock).longest[count]
        search = _swept if floor < MAX_SWEPT_PERIOD else _over_primes
        control.report(Progress("searching periods", figures={"colors": count, "to beat": floor}))
        for word in search(problem, floor, Effort(effort, control.stop)):
            stock.words[count] = Word(count, to_text(word))


def climbed(problem: Problem, last: Step, control: Control) -> Step:
    """The step, or a longer coloring from a short local search. The longest of few cells have no period."""
    if problem.colors < 3 or last.n >= FEW_CELLS:
        return last
    coloring = climb(problem, "", Effort(4 * PATIENCE, control.stop), random_seed=0, patience=PATIENCE)
    return Start(problem.colors, coloring) if len(coloring) > last.n else last


def _swept(problem: Problem, floor: int, effort: Effort) -> Iterator[Cells]:
    """Ever longer words."""
    sweep = Sweep(problem, Random(0))
    sweep.want(floor + 1)
    while effort and (visits := sweep.trials(SWEEP_ROUND, SWEEP_ROUND)):
        for visit in visits:
            own = Effort(visit.limit, effort.stop)
            if visit.period > floor and (found := next(visit.words(problem, own), None)):
                floor = visit.period
                sweep.want(floor + 1)
                yield found[0]
            effort.spent += own.spent


def _over_primes(problem: Problem, floor: int, effort: Effort) -> Iterator[Cells]:
    """Ever longer words of q rows, each constant on the classes of power residues of one prime.

    As with palettes, q is the largest prime up to the length, but each row has all colors to choose from.
    """
    length = problem.lengths[0]
    rows = int(primes_between(1, length)[-1])
    highest = min(MAX_WORD_CELLS // rows, Twist(problem.colors, length, "0", 1).horizon)
    for prime in primes_between(floor // rows, highest).tolist():
        root = primitive_root(prime)
        for classes in (count for count in range(2, problem.colors + 1) if (prime - 1) % count == 0):
            if not effort:
                return
            effort.spent += _EFFORT_PER_RESIDUE * prime
            power = pow(root, classes, prime)
            if _has_run(Shape(prime, power).orbits(), length):
                continue
            multiplier = next(each for each in range(power, rows * prime, prime) if each % rows == 1)
            shape = Shape(rows * prime, multiplier)
            if (
                word := find_period(problem.lengths, shape, effort, random_seed=0, patience=PATIENCE)
            ) is not None:
                yield word
                break


def _has_run(values: np.ndarray, length: int) -> bool:
    return bool(np.diff(np.flatnonzero(np.diff(values, prepend=-1, append=-1))).max() >= length)
