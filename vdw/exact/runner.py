"""Puts instances to the kernel or to a PySAT engine, with one ledger and one set of workers for them all."""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from vdw.campaign.ledger.standing import searches, standing_of
from vdw.campaign.ledger.writing import Ledger, open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.ranges import select
from vdw.campaign.totals import Report
from vdw.campaign.work import Campaign, Task
from vdw.campaign.workers.batches import Workers
from vdw.campaign.workers.opening import open_workers
from vdw.core.coloring import OPEN_SYMBOL, centered
from vdw.core.control import Control, Progress, Stopped
from vdw.core.errors import InputError, counted
from vdw.core.files import PathLike
from vdw.exact import tuning
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader

_PARTS_NOTE = "parts of "


@dataclass(frozen=True)
class Setup:
    """Where an exact search keeps its progress, where it runs, and which PySAT engine replaces the kernel.

    `leader` lets a refutation that is not begun yet take a leader.
    """

    ledger: PathLike | None = None
    scheduler: str | None = None
    engine: str | None = None
    leader: bool = True


def campaign_name(instance: Instance, listing: bool = False) -> str:
    return f"{'list' if listing else 'solve'} {instance.n}{' avoiding' * bool(instance.avoid)}"


@dataclass(frozen=True)
class Runner:
    control: Control
    ledger: Ledger
    workers: Workers
    engine: str | None
    may_lead: bool

    def run(
        self,
        instance: Instance,
        *,
        pattern: str = "",
        count: bool = False,
        listing: bool = False,
        verb: str = "searching",
        span: str | range | None = None,
    ) -> Report:
        """With `listing`, the witnesses hold at least one solution of each class. `span` selects parts."""
        task: Task
        name, states = campaign_name(instance, listing), [centered(pattern, instance.n)]
        if self.engine is None:
            from vdw.exact.kernel_task import KernelTask
            from vdw.solver.depth_first import first_states

            try:
                if not (pattern.strip(OPEN_SYMBOL) or count):
                    instance = self.up_to_symmetry(instance, listing)
                states = first_states(instance, pattern)
                parts = self._parts(instance, name, states, in_ranges=span is not None)
            except Stopped:
                return Report(1)
            digest = hashlib.sha256("\n".join(parts).encode()).hexdigest() if parts else ""
            task, states = KernelTask(instance, count or listing, listing, digest), parts or states
        else:
            from vdw.exact.engine_task import EngineTask

            task = EngineTask(instance, count or listing, listing, self.engine)
        campaign = Campaign(task, len(states), states.__getitem__, name, keep=None if listing else 1)
        return run_campaign(
            campaign,
            self.control,
            roots=select(span, len(states)),
            ledger=self.ledger,
            workers=self.workers,
            stage=f"{'counting' if count or listing else verb} {counted(instance.n, 'cell')}",
        )

    def _parts(self, instance: Instance, name: str, states: list[str], in_ranges: bool) -> list[str]:
        """A small search has none. They are stored: a later release may cut otherwise. Raises Stopped."""
        from vdw.solver.depth_first import estimate_decisions
        from vdw.solver.parts import parts_of_search
        from vdw.solver.tuning import SECONDS_PER_DECISION

        if name in self.ledger.names():
            return list(
                self.ledger.note(_PARTS_NOTE + name) if "parts" in self.ledger.status(name).task else ()
            )
        stop = self.control.stop
        if (
            not in_ranges
            and estimate_decisions(instance, states[0], stop=stop) < tuning.WORTH_PARTS_DECISIONS
            and not stop
        ):
            return []
        self.control.report(Progress("splitting into parts"))
        parts = parts_of_search(instance, states, tuning.LEAST_PARTS, stop)
        self.ledger.set_note(_PARTS_NOTE + name, parts.states)
        self.ledger.expect(parts.decisions * SECONDS_PER_DECISION / self.control.jobs)
        return parts.states

    def up_to_symmetry(self, instance: Instance, listing: bool) -> Instance:
        """The waiting jobs of a search rely on the symmetry that it began with. Raises Stopped."""
        from vdw.solver.leading import best_question

        if (name := campaign_name(instance, listing)) in self.ledger.names():
            sparse_half = self.ledger.status(name).task.get("sparse_half", False)
            return replace(instance, sparse_half=sparse_half, leader=self._stored_leader(name))
        if listing or not self.may_lead:
            return instance.up_to_reflection()
        self.control.report(Progress(f"sampling {counted(instance.n, 'cell')}"))
        return best_question(instance, self.control.stop)

    def leader_of(self, n: int) -> Leader | None:
        """That of the ledger's search for a good coloring of n cells."""
        return self._stored_leader(f"solve {n}")

    def _stored_leader(self, name: str) -> Leader | None:
        stored = self.ledger.status(name).task.get("leader") if name in self.ledger.names() else None
        return Leader(**stored) if stored else None

    def decisions(self) -> int:
        """Those of all the exhaustive searches in the ledger."""
        return sum(status.totals.decisions for status in searches(self.ledger))


@contextmanager
def open_runner(
    question: Mapping[str, Any], control: Control, setup: Setup, span: str | range | None = None
) -> Iterator[Runner]:
    """`question` names what the ledger is about. A `span` that no search can take is refused at once."""
    if span is not None:
        select(span, sys.maxsize)
        if setup.engine is not None:
            raise InputError("a range does not go with --engine")
    engine = setup.engine
    if engine is not None:
        from vdw.sat.engines import engine_named

        engine = engine_named(engine).name
    with (
        open_ledger(setup.ledger, {**question, "engine": engine}) as ledger,
        open_workers(control, setup.scheduler, processes=engine is not None) as workers,
    ):
        standing_of(ledger).require_upheld(setup.ledger)
        yield Runner(control, ledger, workers, engine, setup.leader)
