"""A DRAT refutation of the formula that `vdw cnf` writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from vdw.core.cnf import Formula
from vdw.core.coloring import centered, parse_forbidden, parse_pattern
from vdw.core.control import Control
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.sat.formula import Cnf
from vdw.sat.settings import SatSettings
from vdw.sat.solving import solve_cnf
from vdw.solver.instance import Instance


@dataclass(frozen=True)
class ProofResult:
    """The proof exists exactly if the status is "unsat". With "sat" comes a checked coloring."""

    status: Literal["sat", "unsat", "unknown"]
    coloring: str | None
    decisions: int
    core_seconds: float


def prove(
    problem: Problem,
    n: int,
    path: PathLike,
    control: Control | None = None,
    *,
    pattern: str | None = None,
    palindrome: bool = False,
    engine: str | None = None,
    scheduler: str | None = None,
    forbid: Sequence[str] = (),
    rim: int = 0,
) -> ProofResult:
    """Write a proof that no good coloring of n cells exists, or return one that does."""
    instance = Instance(problem, n, parse_forbidden(problem, n, forbid, rim), palindrome, rim)
    state = "" if pattern is None else centered(parse_pattern(problem, pattern, allow_open=True), n)
    formula = Formula.of(instance, state)
    settings = SatSettings(solver=engine)
    clauses = Cnf.of(formula.clauses(), formula.variable_count)
    result = solve_cnf(clauses, settings, control, scheduler=scheduler, proof=path)
    coloring = None if result.model is None else formula.coloring(result.model)
    if coloring is not None:
        instance.require_solution(coloring)
    return ProofResult(result.status, coloring, result.decisions, result.core_seconds)
