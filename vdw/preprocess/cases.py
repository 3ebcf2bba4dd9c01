"""Growing a list of seeds into the cases of a pattern set, each of which forbids the seeds before it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from vdw.core.control import Control, Progress, Stopped
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS
from vdw.preprocess import tuning
from vdw.preprocess.cover import Case, Cover, Lemma
from vdw.preprocess.growth import Level, levels
from vdw.preprocess.pattern_file import pack
from vdw.preprocess.pattern_set import PatternSet
from vdw.preprocess.words import Words
from vdw.solver.symmetry import forbidding

# Patterns times colors. Growth needs about 60 bytes for each.
MAX_BIT_SETS = 80_000_000


@dataclass(frozen=True)
class Step:
    """A case to grow. The empty seed closes a split: it stands for every word.

    The first `shifts` cells are added by palindrome growth. From a `minor` step on, cases cost less than
    those before, and so get fewer patterns.
    """

    seed: str
    window: int
    rim: int = 0
    shifts: int = 0
    minor: bool = False

    @property
    def zone(self) -> int:
        return self.window - 2 * self.rim

    @property
    def margin(self) -> int:
        """What the case adds to N0, without shifts."""
        spare = self.zone - len(self.seed)
        return spare + spare % 2 if self.seed else spare


def grow_cases(steps: Sequence[Step], cover: Cover, size: int | None, control: Control) -> PatternSet:
    """The patterns of at most `size` cells. `cover` has no cases yet, and a lemma on the last seed if any."""
    problem = cover.problem
    forbidden = [] if cover.avoided is None else [cover.avoided]
    cases: list[Case] = []
    grown: list[Words] = []
    limit = None if size else tuning.DEFAULT_PATTERNS
    for step in steps:
        if step.minor:
            limit = min(sum(map(len, grown)), limit or MAX_BIT_SETS) // 2 + 1
        # An odd window has a middle cell, which may have any color.
        any_word = tuple(SYMBOLS[: problem.colors]) if step.window % 2 else ("",)
        seeds, avoid = (step.seed,) if step.seed else any_word, forbidding(problem, forbidden)
        cells = min(size or _default_size(step.window), step.zone)
        level = _last(levels(problem, seeds, avoid, cells, step.shifts), cells, limit, control)
        reach = level.reach(step.window)
        # Growth relies on the forbidden words as far out as it looked.
        rim = min(step.rim, reach - level.explored)
        cases.append(Case(step.window, len(level.words), avoid, rim, seeds, level.words.length, reach))
        grown.append(level.words)
        forbidden.append(step.seed)
    lemma = cover.lemma if steps[-1].seed else Lemma("", steps[-1].window % 2)
    return pack(replace(cover, cases=tuple(cases), lemma=lemma), grown)


def regrow(cover: Cover, control: Control) -> PatternSet:
    """The patterns again, from the cases alone. Only their digest tells whether they are the same."""
    grown = []
    for case in cover.cases:
        seeds = case.seeds or ("",)
        growth = levels(cover.problem, seeds, case.avoid, case.size, cover.shifts(seeds[0], case.window))
        grown.append(_last(growth, case.size, None, control).words)
    return pack(cover, grown)


def _default_size(window: int) -> int:
    size = window // tuning.WINDOW_CELLS_PER_CELL + 1
    return min(max(size, tuning.DEFAULT_SIZES[0]), tuning.DEFAULT_SIZES[-1])


def _last(growth: Iterator[Level], size: int, limit: int | None, control: Control) -> Level:
    """The level of `size` cells, or the last before one of more than `limit` patterns."""
    last = next(growth)
    counts = {last.words.length: len(last.words)}
    for level in growth:
        if control.stop:
            raise Stopped
        count, length = len(level.words), level.words.length
        if limit is not None and count > limit:
            break
        last, counts[length] = level, count
        control.report(Progress("growing", length, size, {"patterns": count}))
        if limit is None and count >= tuning.STEADY_PATTERNS and length - 2 in counts:
            # Extrapolating refuses a size long before the memory is full.
            expected = count * (count / counts[length - 2]) ** ((size - length) / 2)
            if expected > (most := MAX_BIT_SETS // level.words.problem.colors):
                raise InputError(
                    f"size {size} would give about {expected:.0e} patterns; the limit is {most:,}"
                )
    return last
