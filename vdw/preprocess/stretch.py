"""How long a coloring goes without a pattern."""

from vdw.core.problem import Problem
from vdw.solver.instance import Instance
from vdw.solver.symmetry import symmetry_of


def longest_stretch_without(problem: Problem, pattern: str, coloring: str) -> int:
    """The most consecutive cells of the coloring that hold no image of the pattern."""
    canonical, size = symmetry_of(Instance(problem, 0)).canonical, len(pattern)
    wanted, longest, start = canonical(pattern), 0, 0
    for end in range(1, len(coloring) + 1):
        if end >= size and canonical(coloring[end - size : end]) == wanted:
            start = end - size + 1
        longest = max(longest, end - start)
    return longest
