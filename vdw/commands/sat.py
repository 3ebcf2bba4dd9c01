"""`vdw sat`: any DIMACS file, in parallel, with the output and exit status of the SAT competition."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.campaign_options import ledger_option, scheduler_option
from vdw.commands.display import duration, print_result
from vdw.commands.options import Callback, example, jobs_option, json_option, timeout_option
from vdw.commands.paths import INPUT_FILE, OUTPUT_FILE
from vdw.commands.running import finish, running
from vdw.core.errors import counted
from vdw.sat.engines import COUNTING_ENGINE, DEFAULT_ENGINE, ENGINES, TRACING_ENGINE
from vdw.sat.settings import SPLITS, STRATEGIES, SatSettings
from vdw.sat.tuning import COLD_CONFLICTS, DEFAULT_SHARE, WARM_CONFLICTS

if TYPE_CHECKING:
    from vdw.sat.solving import SatResult

_EXIT_STATUS = {"sat": 10, "unsat": 20}
_ANSWERS = {"sat": "SATISFIABLE", "unsat": "UNSATISFIABLE", "unknown": "UNKNOWN"}
_LITERALS_PER_LINE = 10
_SOLVER_DEFAULTS = (
    f"{DEFAULT_ENGINE}; {TRACING_ENGINE} to share or prove; {COUNTING_ENGINE} for very large constraints"
)
_BUDGET_DEFAULTS = f"{WARM_CONFLICTS}; {COLD_CONFLICTS} for portfolios, proofs and Kissat"
_SHARE_DEFAULTS = ", ".join(f"{length} for {strategy}" for strategy, length in DEFAULT_SHARE.items())


def _setting(flags: str, text: str, field: str = "", **details: Any) -> Callable[[Callback], Callback]:
    field = field or flags.removeprefix("--").partition("/")[0]
    default = getattr(SatSettings, field)
    return click.option(flags, field, default=default, show_default=default is not None, help=text, **details)


@click.command(epilog=example("vdw cnf -l 3,9 -n 77 -o w3-9.cnf", "vdw sat w3-9.cnf"))
@click.argument("file", type=INPUT_FILE)
@_setting("--strategy", "Split into cubes, or race randomized runs.", type=click.Choice(STRATEGIES))
@_setting(
    "--solver", f"The PySAT engine: {', '.join(ENGINES)}.  [default: {_SOLVER_DEFAULTS}]", metavar="NAME"
)
@_setting(
    "--cube-shape",
    "Make 2^DEPTH cubes of one depth, or 2*DEPTH of growing depth.",
    "split",
    type=click.Choice(SPLITS),
)
@_setting("--depth", "The most variables that one split decides.", metavar="DEPTH")
@_setting(
    "--budget",
    f"Conflicts before a cube splits again or a first run ends.  [default: {_BUDGET_DEFAULTS}]",
    type=int,
    metavar="N",
)
@_setting(
    "--share",
    f"Share learned clauses of up to N literals.  [default: {_SHARE_DEFAULTS}]",
    type=int,
    metavar="N",
)
@_setting("--prune/--no-prune", "Drop the waiting cubes that the refutation of another covers.")
@_setting("--random-seed", "Varies the runs of a portfolio.", "seed", metavar="N")
@click.option("--proof", type=OUTPUT_FILE, metavar="FILE", help="Write a DRAT refutation, if unsatisfiable.")
@ledger_option
@scheduler_option
@jobs_option
@timeout_option
@json_option
def sat(
    file: str,
    proof: str | None,
    ledger: str | None,
    scheduler: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Decide any DIMACS or iCNF file in parallel.

    FILE may have cardinality constraints (p cnf+ or p knf), be compressed, or be - for standard input.
    Exit status: 10 satisfiable, 20 unsatisfiable.
    """
    settings = SatSettings(**choices)
    with running(jobs, timeout) as control:
        from vdw.sat.solving import solve_file

        result = solve_file(file, settings, control, ledger=ledger, scheduler=scheduler, proof=proof)
    print_result(vars(result), "" if as_json else "\n".join(_competition_lines(result)), as_json)
    finish(result.status in _EXIT_STATUS, _EXIT_STATUS.get(result.status, 0))


def _competition_lines(result: SatResult) -> Iterator[str]:
    yield f"c {counted(result.decisions, 'decision')} in {duration(result.core_seconds)} of work"
    yield f"c {counted(result.pruned, 'cube')} pruned, {counted(result.shared, 'clause')} shared"
    yield f"s {_ANSWERS[result.status]}"
    if result.model is not None:
        literals = (*result.model, 0)
        for start in range(0, len(literals), _LITERALS_PER_LINE):
            yield "v " + " ".join(map(str, literals[start : start + _LITERALS_PER_LINE]))
