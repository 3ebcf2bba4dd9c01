"""The default seeds of the spread tunnel: power residues, with the multiples of the prime left open."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from vdw.construct.cycles import Residues
from vdw.construct.primes import primes_between, primitive_root
from vdw.core.coloring import OPEN, Cells, to_text
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tunnels.tuning import PRIME_RANGE, SEED_PRIMES
from vdw.tunnels.tunnel import Spread


def residue_spreads(problem: Problem, spread: Spread, max_cells: int) -> list[Spread]:
    """For each suitable prime p, the seeds of (L-1)p + 1 cells and of 1/step of that, longest first.

    The first kind can double the residue coloring, and the second can restore it.
    """
    steps = problem.lengths[0] - 1
    spreads = []
    for period in islice(_periods(problem, max_cells), SEED_PRIMES):
        for size in {steps * len(period) + 1, steps * len(period) // spread.step + 1}:
            seed = to_text(np.resize(period, size))
            spreads.append(replace(spread, seed=seed, name=f"residues mod {len(period)}"))
    return sorted((each for each in spreads if each.span <= max_cells), key=lambda each: -each.span)


def no_seed(problem: Problem) -> InputError:
    return InputError(f"the spread tunnel has no default seed for {problem}: give --seed-file FILE")


def _periods(problem: Problem, max_cells: int) -> Iterator[Cells]:
    """From the largest prime down, one period of each residue coloring without a run of L."""
    colors, length = problem.colors, problem.lengths[0]
    if not problem.is_diagonal or colors < 2 or length < 3:
        return
    highest = min(PRIME_RANGE * colors ** (length - 1), max_cells // (length - 1))
    for prime in primes_between(length - 1, highest).tolist()[::-1]:
        if prime % colors == 1:
            period = Residues(colors, prime, primitive_root(prime)).colors_at(np.arange(prime))
            period[0] = OPEN
            if np.diff(np.flatnonzero(period != np.roll(period, 1)), append=prime).max() < length:
                yield period
