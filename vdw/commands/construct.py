"""`vdw construct`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from vdw.commands import options
from vdw.commands.display import print_result
from vdw.commands.paths import OUTPUT_FILE
from vdw.commands.running import finish, running, save
from vdw.core.errors import counted
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.construct.best import Construction


@click.command(
    epilog=options.example(
        "vdw construct -l 7 -o w27.txt", "vdw construct -k 4 -l 12 --recipe w412.json", "vdw verify w412.json"
    )
)
@options.problem_options
@options.output_option("Write the coloring as a certificate, or its recipe if it is too long for that.")
@click.option("--recipe", "recipe_path", type=OUTPUT_FILE, metavar="FILE", help="Write the recipe.")
@click.option("--max-prime", type=int, metavar="P", help="Scan no prime above this.")
@click.option("--no-twists", is_flag=True, help="Use plain residues only, neither zipped nor twisted.")
@click.option(
    "--effort",
    type=options.SECONDS,
    metavar="E",
    help="Search for blocks for up to about E core-seconds, counted so that runs repeat.  [default: 2]",
)
@options.timeout_option
@options.jobs_option
@options.json_option
def construct(
    problem: Problem,
    output: str | None,
    recipe_path: str | None,
    max_prime: int | None,
    no_twists: bool,
    effort: float | None,
    timeout: float | None,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Find the best lower bound by algebra.

    Scans primes for residue colorings, searches for blocks, combines them, and extends the ends.
    Without --timeout, --max-prime or --effort, scan and search end after 14 seconds at the latest.
    """
    with running(jobs, None) as control:
        from vdw.colorings.formats.reading import MAX_CELLS
        from vdw.construct.best import DEFAULT_SECONDS, best_construction, write_cells
        from vdw.construct.recipe_file import recipe_to_json, write_recipe

        seconds = DEFAULT_SECONDS if timeout is None and max_prime is None and effort is None else timeout
        found = best_construction(
            problem, control, max_prime=max_prime, seconds=seconds, twisted=not no_twists, block_effort=effort
        )
        lines = _describe(found)
        if save(write_recipe, recipe_path, found.recipe):
            lines.append(f"Recipe written to {recipe_path}.")
        if found.n <= MAX_CELLS:
            if save(write_cells, output, found.recipe):
                lines.append(f"Certificate written to {output}.")
        elif save(write_recipe, output, found.recipe):
            lines.append(
                f"Recipe written to {output}, since a certificate holds at most {MAX_CELLS:,} cells."
            )
    data = {
        "lengths": problem.lengths,
        "n": found.n,
        "recipe": recipe_to_json(found.recipe),
        "complete": found.complete,
        "scanned_to": found.scanned_to,
    }
    print_result(data, "\n".join(lines), as_json)
    finish(found.complete or (timeout is None and not control.stop))


def _describe(found: Construction) -> list[str]:
    from vdw.tables.known import beside_record

    problem = found.recipe.problem
    lines = [f"{problem} > {found.n:,}"]
    lines += [f"  {step}: {counted(step.n, 'cell')}" for step in found.recipe.steps]
    if not found.complete:
        lines.append(f"Stopped with primes scanned up to {found.scanned_to:,}: a longer --timeout may help.")
    return [*lines, beside_record(problem, found.n)]
