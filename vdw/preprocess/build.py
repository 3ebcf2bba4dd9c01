"""From a problem to its start patterns, and the claim that they cover all long good colorings."""

from __future__ import annotations

from dataclasses import dataclass, replace

from vdw.colorings.progressions import first_progression
from vdw.core.coloring import OPEN_SYMBOL, parse_pattern
from vdw.core.control import Control, Stopped
from vdw.core.errors import InputError, counted
from vdw.core.problem import SYMBOLS, Problem
from vdw.exact.unavoidable import unavoidable
from vdw.preprocess import tuning
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover, Lemma
from vdw.preprocess.pattern_set import PatternSet
from vdw.preprocess.plan import natural_window, split_by_runs, split_without
from vdw.preprocess.stretch import longest_stretch_without
from vdw.preprocess.words import MAX_CELLS
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.instance import Instance
from vdw.solver.symmetry import forbidding


def preprocess(
    problem: Problem,
    control: Control | None = None,
    *,
    size: int | None = None,
    seed: str | None = None,
    window: int | None = None,
    split: bool | None = None,
    avoid: str | None = None,
) -> PatternSet | None:
    """Start patterns of at most `size` cells, or None if the stop came. Equal arguments give equal sets.

    They come from a `split` by cases, unless a `seed` or a `window` is given. With `avoid`, they cover only
    the colorings without that pattern, and their search proves it unavoidable.
    """
    if seed is not None and (split or avoid is not None):
        raise InputError("a seed is one case: it goes with neither --split nor --avoid")
    if size is not None and not 1 <= size <= MAX_CELLS:
        raise InputError(f"the size must be from 1 to {MAX_CELLS} cells, not {size}")
    seed, avoid = (None if word is None else parse_pattern(problem, word) for word in (seed, avoid))
    if window is not None and window < max(size or 1, len(seed or "")):
        raise InputError(f"a window of {counted(window, 'cell')} is too small for the patterns")
    if seed and len(seed) > (size or MAX_CELLS):
        raise InputError(f"the seed has {len(seed)} cells, more than the size {size or MAX_CELLS}")
    if seed and (progression := first_progression(problem, seed)):
        raise InputError(f"no good coloring holds the seed {seed}: {progression}")
    # Refuses a window beyond the solver's limits before any work is done.
    Instance(problem, max(window or 0, natural_window(problem)))
    control = control or Control()
    try:
        builder = _Builder(problem, control, size, _good_coloring(problem, control))
        if avoid is not None:
            return builder.without(avoid, window, split is not False)
        if split or (split is None and seed is None and window is None):
            return builder.by_cases(window)
        return builder.from_one_seed(seed, window)
    except Stopped:
        return None


def _good_coloring(problem: Problem, control: Control) -> str:
    """A checked coloring, by algebra or by search. Budgets of work on one thread make it repeatable."""
    control = replace(control, jobs=1)
    if problem.is_diagonal:
        from vdw.construct.best import best_construction

        primes = max(tuning.PRIMES_PER_WINDOW * natural_window(problem), 2)
        coloring = best_construction(problem, control, max_prime=primes, seconds=None).recipe.coloring()
    else:
        from vdw.tunnels.tunneled import lowerbound

        coloring = lowerbound(problem, effort=tuning.LOWER_BOUND_EFFORT, control=control).coloring
    if control.stop:
        raise Stopped
    return coloring


@dataclass(frozen=True)
class _Builder:
    problem: Problem
    control: Control
    size: int | None
    witness: str

    @property
    def room(self) -> int:
        """The N0 to stay within. One more would do, but then the search need not meet the witness."""
        return max(len(self.witness), 1)

    @property
    def default_window(self) -> int:
        return min(natural_window(self.problem), self.room)

    def by_cases(self, window: int | None) -> PatternSet:
        steps = split_by_runs(self.problem, window or self.default_window, self.room, self.size or MAX_CELLS)
        return grow_cases(steps, Cover(self.problem, (), witness=self.witness), self.size, self.control)

    def without(self, avoided: str, window: int | None, split: bool) -> PatternSet:
        room = self.room - self.default_window if split else 0
        steps = split_without(self.problem, avoided, window or self.default_window, room)
        return grow_cases(steps, Cover(self.problem, (), avoided=avoided), self.size, self.control)

    def from_one_seed(self, seed: str | None, window: int | None) -> PatternSet:
        lemma = self._best_run(window or self.default_window) if seed is None else self._lemma(seed)
        seed = (lemma.pattern if lemma else "") if seed is None else seed
        cover = Cover(self.problem, (), lemma, witness=self.witness)
        if window is None:
            window = max(min(self.default_window, cover.widest_window(seed)), len(seed))
        step = Step(seed, window, shifts=cover.shifts(seed, window))
        return grow_cases([step], cover, self.size, self.control)

    def _best_run(self, window: int) -> Lemma | None:
        """The longest run whose lemma fits beside the window. One too hard to prove here is assumed."""
        longest = min(min(self.problem.lengths) - 1, self.size or MAX_CELLS, window)
        for cells in range(longest if self.problem.is_diagonal else 0, 1, -1):
            lemma = self._lemma(SYMBOLS[0] * cells)
            # A lemma on the longest run of all costs a good part of the search itself.
            if lemma is None or (lemma.n0 is None and cells == self.problem.lengths[0] - 1):
                continue
            # Proving an assumption by cases takes about two windows.
            if (lemma.n0 or 2 * self.default_window) + window - cells < self.room:
                return lemma
        return None

    def _lemma(self, seed: str) -> Lemma | None:
        """The seed's n0 if that is quick, and else an assumption. None if the seed is avoidable."""
        if longest_stretch_without(self.problem, seed, self.witness) == len(self.witness):
            return None
        instance = Instance(self.problem, self.default_window, forbidding(self.problem, [seed]))
        if (
            estimate_decisions(instance, OPEN_SYMBOL * instance.n, 0, self.control.stop)
            > tuning.QUICK_LEMMA_DECISIONS
        ):
            return Lemma(seed, None)
        found = unavoidable(self.problem, seed, self.control)
        if not found.decided:
            raise Stopped
        return None if found.n0 is None else Lemma(seed, found.n0)
