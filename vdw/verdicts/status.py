"""What a ledger of any kind has done and proved."""

from vdw.campaign.ledger.reading import read_ledger
from vdw.core.files import PathLike
from vdw.pattern_search.stored import verdict_of
from vdw.verdicts.kinds import Result, kind_of


def status(ledger: PathLike, lemma: PathLike | None = None) -> Result:
    """What a ledger has done and proved, also during a run. That of a pattern search gives a Verdict.

    `lemma` is the ledger that discharges the assumption of a pattern search.
    """
    with read_ledger(ledger) as reader:
        return kind_of(reader).result(reader) if lemma is None else verdict_of(reader, lemma)
