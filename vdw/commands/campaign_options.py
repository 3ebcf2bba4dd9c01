"""Options of the commands that run a campaign. They arrive as `ledger`, `leader` and `scheduler`."""

import click

from vdw.commands.paths import INPUT_FILE, LEDGER_FILE

ledger_option = click.option(
    "--ledger",
    type=LEDGER_FILE,
    metavar="FILE",
    help="Save progress in this file. The same command resumes from it.",
)

leader_option = click.option(
    "--no-leader", "leader", is_flag=True, flag_value=False, default=True, help="Use no translation symmetry."
)

scheduler_option = click.option(
    "--scheduler",
    type=INPUT_FILE,
    metavar="ADDRESS",
    help="Run on the workers of a Dask scheduler, given its address or its scheduler file.",
)
