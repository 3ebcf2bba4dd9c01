"""What is to be checked for one ledger."""

from collections.abc import Callable
from dataclasses import dataclass

from vdw.campaign.work import Campaign
from vdw.check.theorem import Theorem


@dataclass(frozen=True)
class Trees:
    """A campaign of the checker. Only the roots in `ready` have a result of the search to compare with."""

    campaign: Campaign
    ready: tuple[range, ...]


@dataclass(frozen=True)
class Plan:
    """`conclude` hands the receipts of the trees to the checker, and gives None while some are missing.

    It raises CheckFailed at whatever does not bear the ledger's claim out.
    """

    trees: tuple[Trees, ...]
    conclude: Callable[[], Theorem | None]

    @property
    def total(self) -> int:
        return sum(trees.campaign.total for trees in self.trees)
