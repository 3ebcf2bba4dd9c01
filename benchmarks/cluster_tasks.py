"""A task that costs nothing, so that a run measures the coordinator. Each result counts as one decision."""

from vdw.campaign.work import Job, Outcome
from vdw.core.control import Stop

SPLIT_WAYS = 24


class Splitting:
    def describe(self) -> dict[str, str]:
        return {"kind": "benchmark"}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        return Outcome(tuple(f"{way:02}{job.state[2:]}" for way in range(SPLIT_WAYS)), decisions=1)

    def check(self, job: Job, outcome: Outcome) -> None:
        pass

    def settles(self, outcome: Outcome) -> bool:
        return False
