"""The command certify."""

import textwrap
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.campaign_options import scheduler_option
from vdw.commands.display import duration, print_result
from vdw.commands.options import example, jobs_option, json_option, timeout_option
from vdw.commands.paths import INPUT_FILE
from vdw.commands.pattern_options import lemma_option, moved_patterns_option
from vdw.commands.running import finish, running
from vdw.core.errors import Exit, counted

if TYPE_CHECKING:
    from vdw.verdicts.certifying.certify import Certification

_WIDTH = 100


@click.command(epilog=example("vdw number -l 3,10 --ledger w3-10.db", "vdw certify w3-10.db"))
@click.argument("ledger", type=INPUT_FILE)
@click.argument("span", metavar="[A:B]", required=False)
@click.option("--again", is_flag=True, help="Forget what was checked. If all passes, a withdrawal is lifted.")
@moved_patterns_option
@lemma_option
@scheduler_option
@jobs_option
@timeout_option
@json_option
def certify(ledger: str, jobs: int | None, timeout: float | None, as_json: bool, **choices: Any) -> None:
    """Have a small, separate checker confirm a ledger's result.

    The ledger keeps the progress, so the same command resumes (leave out --again then). A:B limits the run to
    those patterns, or parts of the search. Exits with 1 if the check fails, which withdraws the result.
    """
    with running(jobs, timeout) as control:
        from vdw.verdicts.certifying.certify import certify

        found = certify(ledger, control, **choices)
    print_result(vars(found), _describe(found), as_json)
    if found.certified is False:
        finish(True, Exit.CHECK_FAILED)
    finish(found.finished)


def _describe(found: "Certification") -> str:
    if found.certified is False:
        return f"NOT CERTIFIED, and the result is withdrawn.\n{found.failure}"
    if found.total is None:
        return "unknown: stopped before the check began."
    cost = (
        f"{found.checked:,} of {counted(found.total, 'part')} checked, in {duration(found.core_seconds)} of "
        f"core time; the search took {duration(found.search_core_seconds)}."
    )
    if found.statement is None:
        return "\n".join(filter(None, [f"Not certified yet: {cost}", found.failure]))
    return f"Certified: {cost}\n\n{textwrap.fill(found.statement, _WIDTH, break_long_words=False)}"
