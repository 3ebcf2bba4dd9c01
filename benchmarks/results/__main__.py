"""Compute, certify and keep exact results, and write docs/results.md: python -m benchmarks.results --help."""

import json
import shlex
import subprocess
from collections.abc import Iterable

import click

from benchmarks.constructions import construct
from benchmarks.results import kept
from benchmarks.results.page import page
from benchmarks.timing import VDW, timed_vdw
from vdw.colorings.formats.certificate import certificate_text
from vdw.core.outputs import write_text
from vdw.core.problem import Problem
from vdw.exact.overview import overview
from vdw.tables.known import palindrome_paths, record_path


def compute(problem: Problem, palindrome: bool) -> None:
    """Both commands resume. The colorings are kept only once the ledger is certified."""
    ledger = kept.ledger_of(problem, palindrome)
    number = kept.number_command(problem, palindrome)
    commands = [f"{number} --ledger {ledger.name}", f"vdw certify {ledger.name}"]
    if not (ledger.exists() and overview(ledger).certified):
        for command in commands:
            subprocess.run([*VDW, *shlex.split(command)[1:]], cwd=ledger.parent, check=True)
    found, notes = overview(ledger), "".join(f"# {command}\n" for command in commands)
    paths = palindrome_paths(problem) if palindrome else [record_path(problem)]
    for path, coloring in zip(paths, found.palindromes or [found.coloring], strict=True):
        write_text(path, notes + certificate_text(problem, coloring))


def estimate(problem: Problem) -> None:
    lengths = problem.short_lengths
    found = timed_vdw("estimate", "-l", lengths, "--seconds", kept.ESTIMATE_SECONDS, "-j", 1)[1]
    cost = found["by_patterns"] if found["route"] == "patterns" else found
    row = {key: found[key] for key in ("n", "route")}
    row |= {key: round(cost[key]) for key in ("decisions", "core_seconds", "low", "high", "walks")}
    write_text(kept.ESTIMATES, json.dumps(kept.estimates() | {lengths: row}, indent=1) + "\n")


def time_new_constructions() -> None:
    costs = kept.construction_costs()
    for path, recipe in kept.constructions():
        if path.name not in costs:
            seconds, answer = construct(*kept.construct_command(recipe.problem).split()[2:])
            if answer["n"] != recipe.n:
                raise RuntimeError(f"the command does not give the {recipe.n:,} cells of {path.name}")
            costs[path.name] = f"{seconds:.1f}"
            write_text(kept.CONSTRUCTION_COSTS, "".join(f"{name},{cost}\n" for name, cost in costs.items()))


@click.command()
@click.argument("problems", nargs=-1)
@click.option("--palindrome", is_flag=True, help="Compute their palindromic pairs.")
@click.option("--estimate", "only_estimate", is_flag=True, help="Only estimate their values' cost.")
def main(problems: Iterable[str], palindrome: bool, only_estimate: bool) -> None:
    """PROBLEMS are lists of lengths. Recipes that results/constructions.csv lacks are timed too."""
    for lengths in problems:
        problem = Problem(tuple(sorted(Problem.parse(lengths).lengths)))
        if only_estimate:
            estimate(problem)
        else:
            compute(problem, palindrome)
    write_text(kept.THEOREMS, kept.theorems())
    time_new_constructions()
    write_text(kept.PAGE, page())


if __name__ == "__main__":
    main()
