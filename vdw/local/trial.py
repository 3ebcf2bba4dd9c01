"""One trial of local search: a climb, with what goes before it."""

from dataclasses import dataclass
from functools import partial
from random import Random

import numpy as np

from vdw.coloring import to_cells
from vdw.local.climb import MAX_CELLS, climb
from vdw.local.effort import Effort, Found
from vdw.local.skeletons import Skeleton, dense_skeleton, skeleton_of
from vdw.local.starts import multiplied, stretch
from vdw.problem import Problem


@dataclass(frozen=True)
class Climb:
    start: str
    palindrome: bool
    patience: float
    seed: int
    limit: float
    floor: int = 0
    """Only a longer result counts."""
    multiply: bool = False
    """Whether the start is multiplied by a random unit. With a modulus, only its skeleton is kept."""
    modulus: int = 0
    """If not 0, the climb keeps to a skeleton: that of the start, or a new one if the start is empty."""
    detour: Problem | None = None
    """A problem to climb in first."""
    kept: int = MAX_CELLS
    """How many cells of the start, or of the detour's result, the climb begins with."""

    @property
    def expected(self) -> float:
        return min(self.limit, self.patience * ((1.3 if self.floor else 2.5) + 1.5 * bool(self.detour)))

    def run(self, problem: Problem, effort: Effort) -> Found:
        start, chance = self.start, Random(self.seed)
        ascend = partial(
            climb, effort=effort, seed=self.seed, patience=self.patience, palindrome=self.palindrome
        )
        if self.detour:
            start = ascend(self.detour, start, skeleton=self._skeleton(problem, start, chance, effort))
        start = stretch(start, self.kept, self.palindrome, chance)
        skeleton = self._skeleton(problem, start, chance, effort)
        if self.multiply and skeleton is not None:
            unit = chance.randrange(1, self.modulus)
            start, skeleton = "", skeleton[:, unit * np.arange(self.modulus) % self.modulus]
        elif self.multiply:
            start = multiplied(start, self.palindrome, chance)
        coloring = ascend(problem, start, skeleton=skeleton)
        return Found(coloring if len(coloring) > self.floor else "", str(self))

    def __str__(self) -> str:
        if self.modulus:
            return f"a climb in a skeleton mod {self.modulus}"
        return "a climb through palindromes" if self.palindrome else "a plain climb"

    def _skeleton(self, problem: Problem, start: str, chance: Random, effort: Effort) -> Skeleton | None:
        if not self.modulus:
            return None
        if start:
            return skeleton_of(problem, to_cells(start), self.modulus)
        return dense_skeleton(problem, self.modulus, chance, effort)
