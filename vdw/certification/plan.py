"""What is to be checked for one ledger."""

from collections.abc import Callable
from dataclasses import dataclass

from vdw.campaign.work import Campaign

BY_TREE = "by branching on cells, with its own propagation over all progressions"


@dataclass(frozen=True)
class Trees:
    """A campaign of the checker. Only the roots in `ready` have a result of the search to compare with."""

    campaign: Campaign
    ready: tuple[range, ...]


@dataclass(frozen=True)
class Plan:
    """All but the `trees` is checked by the time that there is a plan.

    `proved` raises CheckFailed unless the receipts so far are right, and says whether they prove the `claim`.
    `grounds` are the words for what has then been checked.
    """

    claim: str
    grounds: str
    trees: tuple[Trees, ...]
    proved: Callable[[], bool]
    value: int | None = None
