"""The work of a search: list the good windows of a start pattern, and extend each as far as it goes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vdw.campaign.work import Job, Outcome
from vdw.colorings.progressions import require_good
from vdw.core.coloring import Cells, completes, to_cells
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed, excerpt
from vdw.jit.clock import core_time
from vdw.pattern_search.stored import KIND
from vdw.preprocess.cover import Cover
from vdw.preprocess.pattern_set import PatternSet
from vdw.solver.depth_first import Rule, explore
from vdw.solver.instance import Instance
from vdw.solver.symmetry import Symmetry, forbidding
from vdw.tunnels.cellwise.extend import longest_extension


@dataclass(frozen=True)
class SearchTask:
    """Root i is pattern i, and starts from `patterns.state(i)`. Every state is a plain partial coloring.

    An outcome counts good windows, and its one witness is the longest good coloring around any of them.
    """

    cover: Cover
    digest: str
    rule: Rule = Rule.PRODUCT

    @classmethod
    def of(cls, patterns: PatternSet, rule: Rule = Rule.PRODUCT) -> SearchTask:
        return cls(patterns.cover, patterns.digest, rule)

    def instance(self, root: int) -> Instance:
        return self.cover.instance(root)

    def question(self, root: int) -> tuple[Instance, Symmetry]:
        return self.instance(root), Symmetry()

    def describe(self) -> Mapping[str, Any]:
        return {"kind": KIND, "lengths": list(self.cover.problem.lengths), "checksum": self.digest}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        start, longest = core_time(), ""

        def extend(windows: Cells) -> None:
            nonlocal longest
            # The floor lives no longer than this run, whose outcome may be lost and done again.
            longest = self._extend(windows, stop, len(longest)) or longest

        found = explore(
            self.instance(job.root),
            job.state,
            seconds,
            stop,
            rule=self.rule,
            symmetry=False,
            on_solutions=extend,
        )
        witnesses = (longest,) if longest else ()
        return Outcome(tuple(found.remaining), found.count, found.decisions, core_time() - start, witnesses)

    def outcome_of_windows(
        self, job: Job, windows: Sequence[str], stop: Stop, decisions: int = 0, seconds: float = 0.0
    ) -> Outcome:
        """The outcome of a job that a board exhausted. `windows` are all its good ones, avoided words or not.

        Raises CheckFailed at a window that is bad, repeated or foreign to the job. If `stop` comes, the
        whole job remains.
        """
        if len(set(windows)) != len(windows):
            raise CheckFailed(f"a window of pattern {job.root} came twice")
        for window in windows:
            if stop:
                return Outcome(remaining=(job.state,))
            if not completes(window, job.state):
                raise CheckFailed(f"window {excerpt(window)} does not belong to pattern {job.root}")
            require_good(self.cover.problem, window)
        kept = list(map(to_cells, filter(self.cover.case_of(job.root).admits, windows)))
        longest = self._extend(np.array(kept), stop) if kept else None
        if kept and stop:
            return Outcome(remaining=(job.state,))
        return Outcome((), len(kept), decisions, seconds, (longest,) if longest else ())

    def check(self, job: Job, outcome: Outcome) -> None:
        if outcome.count and max(map(len, outcome.witnesses), default=0) < len(job.state):
            raise CheckFailed(f"the good windows of pattern {job.root} came without their extension")
        for coloring in outcome.witnesses:
            require_good(self.cover.problem, coloring)

    def settles(self, outcome: Outcome) -> bool:
        return False

    def _extend(self, windows: Cells, stop: Stop, floor: int = 0) -> str | None:
        """A case's forbidden words hold in its zone only, but a word that the cover avoids, anywhere."""
        problem, avoided = self.cover.problem, self.cover.avoided
        return longest_extension(
            problem, windows, stop, floor, forbidding(problem, [avoided] if avoided else [])
        )
