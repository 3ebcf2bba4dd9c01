"""The command export."""

import shlex
from pathlib import Path

import click

from vdw.commands.display import note, print_result
from vdw.commands.options import example, jobs_option, json_option, timeout_option
from vdw.commands.paths import INPUT_FILE, OUTPUT_FOLDER
from vdw.commands.running import finish, running
from vdw.core.errors import counted


@click.command(epilog=example("vdw number -l 2^3,3,4 --ledger n.db", "vdw export n.db -o evidence"))
@click.argument("ledger", type=INPUT_FILE)
@click.option("-o", "--output", type=OUTPUT_FOLDER, metavar="DIR", required=True, help="The folder to write.")
@jobs_option
@timeout_option
@json_option
def export(ledger: str, output: str, jobs: int | None, timeout: float | None, as_json: bool) -> None:
    """Write a ledger's result as proofs to check without vdw.

    It takes the ledgers of number and solve. `sh DIR/check.sh PATH_TO_DRAT_TRIM` checks the folder. The same
    command resumes.
    """
    with running(jobs, timeout) as control:
        from vdw.verdicts.exporting.export import export
        from vdw.verdicts.exporting.size import in_units

        found = export(
            ledger,
            output,
            control,
            announce=lambda size: note(f"The folder will take about {in_units(size)}."),
        )
    written = f"{counted(found.parts, 'part')}, {in_units(found.bytes)}"
    text = f"unknown: stopped after {written}. The same command resumes."
    if found.finished:
        script = shlex.quote(str(Path(output) / "check.sh"))
        text = f"{found.claim}\nExported: {written}. To check it: sh {script} PATH_TO_DRAT_TRIM"
    print_result(vars(found), text, as_json)
    finish(found.finished)
