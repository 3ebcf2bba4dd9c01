"""`vdw cnf`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.options import example, forbid_options, output_option, problem_options
from vdw.commands.tunnel_options import tunnel_options
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.tunnels.tunnel import Tunnel


@click.command(epilog=example("vdw cnf -l 3,9 -n 77 -o w3-9.cnf", "vdw cnf -l 4 -n 34 | vdw sat -"))
@problem_options
@click.option("-n", type=click.IntRange(min=1), metavar="N", required=True, help="Number of cells.")
@tunnel_options
@click.option("--pattern", metavar="P", help="Fix the central cells; dots stay open.")
@click.option("--palindrome", is_flag=True, help="Admit only palindromes, with half the variables.")
@forbid_options
@click.option("--break-symmetry", is_flag=True, help="Order the colors that may be renamed into each other.")
@click.option(
    "--cardinality",
    type=click.Choice(("cnf+", "knf"), case_sensitive=False),
    help="Write the colors of length 2 as one cardinality constraint, in this format.",
)
@click.option("--cubes", type=int, metavar="N", help="Write iCNF, split into about N cubes.")
@output_option("Write here instead of to standard output.")
def cnf(
    problem: Problem,
    n: int,
    tunnels: list[Tunnel] | None,
    cubes: int | None,
    output: str | None,
    **choices: Any,
) -> None:
    """Write the good colorings of n cells as a DIMACS formula."""
    from vdw.tunnels.formula import tunneled_formula

    formula, comments = tunneled_formula(problem, n, tunnels or (), **choices)
    if cubes is None:
        chunks = formula.dimacs(comments)
    else:
        from vdw.sat.icnf import icnf

        formula.check_size()
        chunks = icnf(formula, cubes, comments)
    if output:
        formula.save(output, chunks)
    else:
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
