"""Small tasks for the tests of the worker loop. Child processes and Dask workers import them too."""

import time
from dataclasses import dataclass
from itertools import product

from reference import ends_in_progression, good_colorings, is_good

from vdw.campaign.work import Campaign, Outcome
from vdw.errors import CheckFailed


@dataclass(frozen=True)
class Prefixes:
    """Counts the good colorings of n cells that start with a job's state, `steps` nodes at a run."""

    lengths: tuple[int, ...] = (4, 4)
    n: int = 14
    steps: int = 25
    pause: float = 0.0
    first_only: bool = False

    def describe(self):
        return {"kind": "prefixes", "lengths": self.lengths, "n": self.n}

    def run(self, job, seconds, stop):
        start = time.monotonic()
        time.sleep(self.pause)
        stack, found, decisions = [job.state], [], 0
        while stack and decisions < self.steps:
            prefix = stack.pop()
            decisions += 1
            if len(prefix) == self.n:
                found.append(prefix)
            else:
                stack += [prefix + c for c in "01" if not ends_in_progression(self.lengths, prefix + c)]
        return Outcome(tuple(stack), len(found), decisions, time.monotonic() - start, tuple(found))

    def check(self, job, outcome):
        for witness in outcome.witnesses:
            if not (witness.startswith(job.state) and is_good(self.lengths, witness)):
                raise CheckFailed(f"{witness} is not good")

    def settles(self, outcome):
        return self.first_only and bool(outcome.witnesses)

    def starts(self):
        return ["".join(cells) for cells in product("01", repeat=3)]

    def campaign(self, **settings):
        return Campaign(self, 8, self.starts().__getitem__, **settings)

    def solutions(self, root=None):
        start = "" if root is None else self.starts()[root]
        return good_colorings(self.lengths, start.ljust(self.n, "."))
