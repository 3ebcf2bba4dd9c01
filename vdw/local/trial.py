"""One trial of local search: a climb, with what goes before it."""

from dataclasses import dataclass
from random import Random

from vdw.core.coloring import to_cells
from vdw.core.problem import Problem
from vdw.local.climb import MAX_CELLS, climb, neighbor
from vdw.local.effort import Effort, Found
from vdw.local.skeleton.exchange import climb_in_skeleton
from vdw.local.skeleton.residues import dense_skeleton, skeleton_of
from vdw.local.starts import multiplied, stretch


@dataclass(frozen=True)
class Climb:
    start: str
    palindrome: bool
    patience: float
    random_seed: int
    limit: float
    floor: int = 0
    """Only a longer result counts."""
    multiply: bool = False
    """Whether the start is multiplied by a random unit."""
    modulus: int = 0
    """If not 0, the climb keeps to a skeleton: that of the start, or a new one if the start is empty."""
    detour: int = 0
    """If not 0, it first climbs with the longest length changed by so much."""
    kept: int = MAX_CELLS
    """How many cells of the start, or of the detour's result, the climb begins with."""

    @property
    def expected(self) -> float:
        return min(self.limit, self.patience * ((1.3 if self.floor else 2.5) + 1.5 * bool(self.detour)))

    def run(self, problem: Problem, effort: Effort) -> Found:
        start, chance = self.start, Random(self.random_seed)
        if self.detour:
            start = self._climb(neighbor(problem, self.detour), start, effort, chance)
        start = stretch(start, self.kept, self.palindrome, chance)
        if self.multiply:
            start = multiplied(start, self.palindrome, chance)
        coloring = self._climb(problem, start, effort, chance)
        return Found(coloring if len(coloring) > self.floor else "", str(self))

    def __str__(self) -> str:
        if self.modulus:
            return f"a climb in a skeleton mod {self.modulus}"
        return "a climb through palindromes" if self.palindrome else "a plain climb"

    def _climb(self, problem: Problem, start: str, effort: Effort, chance: Random) -> str:
        random_seed, patience = self.random_seed, self.patience
        if not self.modulus:
            return climb(
                problem, start, effort, random_seed=random_seed, patience=patience, palindrome=self.palindrome
            )
        if start:
            skeleton = skeleton_of(problem, to_cells(start), self.modulus)
        else:
            skeleton = dense_skeleton(problem, self.modulus, chance, effort)
        return climb_in_skeleton(
            problem.lengths, start, skeleton, effort, random_seed=random_seed, patience=patience
        )
