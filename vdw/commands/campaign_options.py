"""Options of the commands that run a campaign. They arrive as `ledger` and `scheduler`, text or None."""

from collections.abc import Callable

import click

from vdw.commands.options import OUTPUT_FILE, Callback


def ledger_option(*, required: bool = False) -> Callable[[Callback], Callback]:
    text = "Save progress in this file. The same command resumes from it."
    return click.option("--ledger", type=OUTPUT_FILE, metavar="FILE", required=required, help=text)


scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Run on the workers of a Dask scheduler, given its address or its scheduler file.",
)
