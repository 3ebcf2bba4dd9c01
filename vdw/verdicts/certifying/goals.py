"""The results of `number`, `solve` and `unavoidable`, as goals for the checker."""

from vdw.check import claims
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.exact.overview import Overview
from vdw.solver.symmetry import forbidding


def of_solve(found: Overview) -> claims.Goal:
    coloring = None if found.status == "unsat" else found.coloring
    return claims.answer(found.asked, found.question["start"], coloring, found.count)


def of_number(found: Overview) -> claims.Goal:
    problem = Problem(found.question["lengths"])
    return claims.pair(problem, *found.palindromes) if found.pair else claims.number(problem, found.coloring)


def of_unavoidable(found: Overview) -> claims.Goal:
    problem, pattern = Problem(found.question["lengths"]), found.question["pattern"]
    if found.n0 is None:
        return claims.avoidable(problem, found.coloring, pattern)
    claims.require_avoiding(problem, found.coloring, [pattern])
    claims.require_avoiding(problem, found.longer, [])
    if not found.longest + 1 == found.n0 <= len(found.longer):
        raise CheckFailed("n0 does not follow from the longest colorings")
    return claims.unavoidable(problem, found.n0, pattern, forbidding(problem, [pattern]))
