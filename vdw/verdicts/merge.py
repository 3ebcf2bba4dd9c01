"""Joining ledgers of any kind, and concluding what their parts add up to."""

from collections.abc import Sequence

from vdw.campaign.ledger.merging import merge_ledgers
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.standing import checks
from vdw.core.files import PathLike
from vdw.verdicts.kinds import Result
from vdw.verdicts.status import status


def merge(ledgers: Sequence[PathLike], output: PathLike, lemma: PathLike | None = None) -> Result:
    """Join the ledgers of ranges that were searched or certified apart. One at `output` is joined in."""
    merge_ledgers(ledgers, output)
    with read_ledger(output) as reader:
        all_checked = {each.totals.complete for each in checks(reader)} == {True}
    if all_checked and status(output).standing.certified is None:
        from vdw.verdicts.certifying.certify import conclude

        conclude(output)
    return status(output, lemma)
