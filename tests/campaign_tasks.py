"""Small tasks for the tests of the worker loop. Child processes and Dask workers import them too."""

import ctypes
import os
import time
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from reference import ends_in_progression, good_colorings, is_good

from vdw.campaign.work import Campaign, Outcome
from vdw.core.errors import CheckFailed, InputError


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


class Plain:
    """Any outcome passes, and none settles."""

    def describe(self):
        return {"kind": type(self).__name__}

    def check(self, job, outcome):
        pass

    def settles(self, outcome):
        return False


class Instant(Plain):
    """Counts the number that is its state, at no cost."""

    def run(self, job, seconds, stop):
        return Outcome(count=int(job.state), decisions=1)


@dataclass(frozen=True)
class Stubborn(Plain):
    """Does what its state says. "hang" leaves its process id in `folder`, and blocks with the GIL held."""

    folder: Path

    def run(self, job, seconds, stop):
        match job.state:
            case "hang":
                (self.folder / f"{os.getpid()}.pid").touch()
                ctypes.PyDLL(None).sleep(100)
            case "crash":
                os.kill(os.getpid(), 9)
            case "refuse":
                raise InputError("no such solver")
            case "settle":
                while not self.hanging():
                    time.sleep(0.01)
        return Outcome(count=1, witnesses=(str(os.getpid()),) * (job.state != "hang"), lessons=job.state)

    def settles(self, outcome):
        return outcome.lessons == "settle"

    def hanging(self):
        return [int(path.stem) for path in self.folder.glob("*.pid")]

    def campaign(self, *states):
        return Campaign(self, len(states), states.__getitem__)


class Tainted(Prefixes):
    """Returns a bad coloring in a process whose environment says so."""

    def run(self, job, seconds, stop):
        if os.environ.get("TAINTED"):
            return Outcome(count=1, witnesses=("0" * self.n,))
        return super().run(job, seconds, stop)


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def figures(totals):
    """What every run of a campaign must agree on."""
    return totals.done, totals.count, totals.decisions, totals.witnesses
