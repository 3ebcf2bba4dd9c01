"""`status` and `merge`, for every kind of ledger."""

from collections.abc import Sequence
from typing import TypeAlias

from vdw.campaign.backtracking import result as backtracking
from vdw.campaign.ledger.merging import merge_ledgers
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.standing import checks
from vdw.core.files import PathLike
from vdw.exact.overview import Overview, overview_of
from vdw.pattern_search import stored as search
from vdw.pattern_search.verdict import Verdict

Result: TypeAlias = Verdict | Overview | backtracking.BacktrackResult


def status(ledger: PathLike, lemma: PathLike | None = None) -> Result:
    """What a ledger has done and proved, also during a run. That of a pattern search gives a Verdict.

    `lemma` is the ledger that discharges the assumption of a pattern search.
    """
    with read_ledger(ledger) as reader:
        kind = reader.description.get("kind")
        if kind != search.KIND and lemma is None:
            return backtracking.result_of(reader) if kind == backtracking.KIND else overview_of(reader)
    return search.status(ledger, lemma)


def merge(ledgers: Sequence[PathLike], output: PathLike, lemma: PathLike | None = None) -> Result:
    """Join the ledgers of ranges that were searched or certified apart. One at `output` is joined in."""
    merge_ledgers(ledgers, output)
    with read_ledger(output) as reader:
        all_checked = {each.totals.complete for each in checks(reader)} == {True}
    if all_checked and status(output).standing.certified is None:
        from vdw.verdicts.certifying.certify import conclude

        conclude(output)
    return status(output, lemma)
