"""From how many cells on every good coloring holds a pattern, reversed or recolored (dissertation 5.8.3)."""

from dataclasses import dataclass

from vdw.core.coloring import parse_pattern
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.exact.lengthening import Lengthening
from vdw.exact.overview import overview
from vdw.exact.runner import Setup, open_runner
from vdw.solver.instance import Instance
from vdw.solver.symmetry import forbidding

KIND = "unavoidable"


@dataclass(frozen=True)
class Unavoidable:
    """`coloring` is the longest found that avoids the pattern.

    If `decided` and `n0` is None, the pattern is avoidable: no good coloring at all is longer.
    """

    problem: Problem
    pattern: str
    n0: int | None
    coloring: str
    decided: bool
    decisions: int = 0


def unavoidable(
    problem: Problem, pattern: str, control: Control | None = None, setup: Setup | None = None
) -> Unavoidable:
    pattern = parse_pattern(problem, pattern)
    base = Instance(problem, 0, forbidding(problem, [pattern]))
    question = {"kind": KIND, "lengths": list(problem.lengths), "pattern": pattern}
    with open_runner(question, control or Control(), setup or Setup()) as runner:
        avoiding = Lengthening(runner, base)
        avoiding.run()
        n0 = len(avoiding.coloring) + 1
        free = Lengthening(runner, Instance(problem, 0), avoiding.coloring)
        if avoiding.proved:
            free.run(goal=n0)
        outgrown = len(free.coloring) >= n0
        decided = avoiding.proved and (outgrown or free.proved)
        found = n0 if decided and outgrown else None
        return Unavoidable(problem, pattern, found, avoiding.coloring, decided, runner.decisions())


def read_unavoidable(path: PathLike) -> Unavoidable:
    """What a ledger proves. Here `n0` needs only the refutation, which is all that a lemma uses."""
    found = overview(path)
    if found.question["kind"] != KIND:
        raise InputError(f"{path} is no ledger of vdw unavoidable")
    problem, pattern, refuted = Problem(found.question["lengths"]), found.question["pattern"], found.refuted
    return Unavoidable(
        problem, pattern, len(found.coloring) + 1 if refuted else None, found.coloring, bool(refuted)
    )
