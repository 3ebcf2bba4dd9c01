"""The commands status and merge, which take a ledger of any kind."""

import click

from vdw.commands.options import example, json_option, output_option
from vdw.commands.paths import INPUT_FILE, FileRole
from vdw.commands.pattern_options import MAKE_PATTERNS, lemma_option
from vdw.commands.verdicts import present


@click.command(epilog=example("vdw number -l 3,10 --ledger w3-10.db", "vdw status w3-10.db"))
@click.argument("ledger", type=INPUT_FILE)
@lemma_option
@output_option("Save the longest coloring here.")
@json_option
def status(ledger: str, lemma: str | None, output: str | None, as_json: bool) -> None:
    """Show a ledger's progress and result.

    Says if it is certified, and works also while the search runs. Exits with 1 if the result is withdrawn.
    """
    from vdw.verdicts.status import status

    present(status(ledger, lemma), as_json, output)


@click.command(
    epilog=example(
        MAKE_PATTERNS,
        "vdw search w25.patterns :10 --ledger a.ledger",
        "vdw search w25.patterns 10: --ledger b.ledger",
        "vdw merge a.ledger b.ledger -o merged.ledger",
    )
)
@click.argument("ledgers", metavar="LEDGER...", type=INPUT_FILE, nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    type=FileRole("ledger", joins="ledgers"),
    metavar="FILE",
    required=True,
    help="The joined ledger. One that is there already is joined in.",
)
@lemma_option
@json_option
def merge(ledgers: tuple[str, ...], output: str, lemma: str | None, as_json: bool) -> None:
    """Join the ledgers of ranges that were run apart."""
    from vdw.verdicts.merge import merge

    present(merge(ledgers, output, lemma), as_json)
