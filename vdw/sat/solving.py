"""Deciding a CNF in parallel: the tasks, the workers and the ledger put together."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign
from vdw.campaign.workers.opening import open_workers
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path
from vdw.sat import tuning
from vdw.sat.cardinality import is_large_to_encode
from vdw.sat.cnf_task import REFUTED, checked_model
from vdw.sat.dimacs import Dimacs, ReadingStopped, read_dimacs
from vdw.sat.engines import COUNTING_ENGINE, ENGINES, TRACING_ENGINE
from vdw.sat.formula import Cnf, literals_text, model_literals
from vdw.sat.portfolio_task import PortfolioTask
from vdw.sat.proof import CubeProofTask, ProofWriter
from vdw.sat.settings import SatSettings
from vdw.sat.sharing import SharingAdvisor
from vdw.sat.split_task import SplitTask
from vdw.sat.tree import covering


@dataclass(frozen=True)
class SatResult:
    """`model` has a literal for every variable. `pruned` cubes and `shared` clauses are of this run only."""

    status: Literal["sat", "unsat", "unknown"]
    model: tuple[int, ...] | None = None
    decisions: int = 0
    core_seconds: float = 0.0
    pruned: int = 0
    shared: int = 0


class _NoProof(Exception):
    """Leaves `atomic_path` without writing the file."""


def solve_file(
    path: PathLike,
    settings: SatSettings | None = None,
    control: Control | None = None,
    *,
    ledger: PathLike | None = None,
    scheduler: str | None = None,
    proof: PathLike | None = None,
) -> SatResult:
    """As `solve_cnf`, for a DIMACS, iCNF, CNF+ or KNF file. The stop signal also ends the reading."""
    control = control or Control()
    if proof is not None and Path(proof).resolve() == Path(path).resolve():
        raise InputError(f"the proof would overwrite the formula {path}")
    try:
        dimacs = read_dimacs(path, control.stop)
    except ReadingStopped:
        return SatResult("unknown")
    return solve_cnf(dimacs, settings, control, ledger=ledger, scheduler=scheduler, proof=proof)


def solve_cnf(
    source: Cnf | Dimacs,
    settings: SatSettings | None = None,
    control: Control | None = None,
    *,
    ledger: PathLike | None = None,
    scheduler: str | None = None,
    proof: PathLike | None = None,
) -> SatResult:
    """Decide the formula. The cubes of an iCNF file go first, and what they leave out is searched too.

    `proof` receives a DRAT refutation if the status is "unsat", and is left alone otherwise.
    """
    dimacs = source if isinstance(source, Dimacs) else Dimacs(source)
    settings, control = settings or SatSettings(), control or Control()
    formula = dimacs.formula
    states = list(map(literals_text, covering(dimacs.cubes if settings.strategy == "split" else ())))
    if proof is None:
        if is_large_to_encode(formula) and not (settings.solver or settings.longest_shared):
            settings = replace(settings, solver=COUNTING_ENGINE)
        task = (SplitTask if settings.strategy == "split" else PortfolioTask)(formula, settings)
        advisor = SharingAdvisor(task.store_literals)
        campaign = Campaign(task, len(states), states.__getitem__, keep=1, advisor=advisor)
        result = _run(campaign, formula, control, ledger, scheduler)
        return replace(result, pruned=advisor.pruned, shared=advisor.shared)
    if formula.at_most:
        raise InputError("a DRAT proof is about clauses only, and this formula has cardinality constraints")
    settings = replace(
        settings, solver=settings.solver or TRACING_ENGINE, budget=settings.budget or tuning.COLD_CONFLICTS
    )
    _check_proof_settings(settings, ledger)
    with suppress(_NoProof), atomic_path(proof) as scratch, scratch.open("w", newline="\n") as stream:
        writer = ProofWriter(formula, stream)
        campaign = Campaign(CubeProofTask(formula, settings), len(states), states.__getitem__, advisor=writer)
        result = _run(campaign, formula, control, None, scheduler)
        if result.status == "unsat" and not writer.conclude(control.stop):
            result = replace(result, status="unknown")
        if result.status != "unsat":
            raise _NoProof
    return result


def _check_proof_settings(settings: SatSettings, ledger: PathLike | None) -> None:
    if ledger is not None:
        raise InputError("a proof is written in one go, and cannot be resumed from a ledger")
    if settings.strategy != "split":
        raise InputError("only the split strategy writes proofs")
    if settings.engine.trace is None:
        able = ", ".join(name for name, engine in ENGINES.items() if engine.trace)
        raise InputError(f"{settings.engine.name} writes no usable proof; choose from {able}")


def _run(
    campaign: Campaign, formula: Cnf, control: Control, path: PathLike | None, scheduler: str | None
) -> SatResult:
    roots = hashlib.sha256("\n".join(map(campaign.first_state, range(campaign.total))).encode())
    with (
        open_ledger(path, {**campaign.task.describe(), "cubes": roots.hexdigest()}) as ledger,
        open_workers(control, scheduler, processes=True) as workers,
    ):
        report = run_campaign(campaign, control, ledger=ledger, workers=workers, stage="solving")
    result = SatResult("unknown", None, report.decisions, report.seconds)
    if models := [witness for witness in report.witnesses if witness != REFUTED]:
        return replace(result, status="sat", model=model_literals(checked_model(formula, models[0])))
    return replace(result, status="unsat") if report.witnesses or report.complete else result
