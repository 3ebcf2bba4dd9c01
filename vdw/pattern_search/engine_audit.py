"""Counting the good windows of start patterns with a SAT engine, as a second opinion on the kernel."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from vdw.campaign.work import Job, Outcome
from vdw.core.control import Stop
from vdw.exact.engine_task import EngineTask
from vdw.preprocess.cover import Cover
from vdw.solver.instance import Instance


@dataclass(frozen=True)
class EngineAuditTask:
    """Root i is pattern i. Windows are counted but not extended. Run it in processes."""

    cover: Cover
    engine: str

    def describe(self) -> Mapping[str, Any]:
        return {"kind": "engine count", "engine": self.engine, "cover": self.cover.to_json()}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        return _counter(self.cover.instance(job.root), self.engine).run(job, seconds, stop)

    def check(self, job: Job, outcome: Outcome) -> None:
        _counter(self.cover.instance(job.root), self.engine).check(job, outcome)

    def settles(self, outcome: Outcome) -> bool:
        return False


@cache
def _counter(instance: Instance, engine: str) -> EngineTask:
    """One object for each case, since the engine stays warm as long as its task is the same."""
    return EngineTask(instance, count=True, engine=engine)
