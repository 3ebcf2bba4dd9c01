"""Shares the effort among the methods, by what each is gaining, and passes their colorings on."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from vdw.bounds.rounds import run_round
from vdw.bounds.tuning import GAINING_SHARES, LONGEST_ROUND, ROUND_SHARE, SHARES, SHORTEST_ROUND
from vdw.campaign.workers.batches import Workers
from vdw.campaign.workers.opening import capacity
from vdw.core.control import Control, Progress
from vdw.core.problem import Problem
from vdw.local.effort import Found, Plan


@dataclass
class Account:
    """What a method has spent. Whose `clock` is behind goes next, and shares make a clock run slower."""

    plan: Plan | None
    spent: float = 0.0
    clock: float = 0.0
    own_effort_at_gain: float = 0.0
    all_effort_at_gain: float = -math.inf


class Rest(NamedTuple):
    """A method rests once it has spent `effort` more than `factor` times what its last gain took."""

    effort: float = math.inf
    factor: float = 6

    def is_due(self, account: Account) -> bool:
        return account.spent >= self.effort + self.factor * account.own_effort_at_gain


class Portfolio:
    """`method` and `best` are the winner so far. The tunnels have an account without a plan."""

    def __init__(
        self, problem: Problem, control: Control, effort: float, on_best: Callable[[str], None] | None
    ) -> None:
        self.problem, self.control = problem, control
        self.accounts: dict[str, Account] = {}
        self.method, self.best = "", Found("", "")
        self.moves = 0
        self._limit, self._on_best = effort, on_best
        self._announced, self._improved_at = 0, time.monotonic()

    @property
    def spent(self) -> float:
        return sum(account.spent for account in self.accounts.values())

    def start_clock(self, seconds: float) -> None:
        """The search has this long from now on."""
        self.control = replace(self.control, stop=self.control.stop.within(seconds))
        self._improved_at = time.monotonic()

    def is_over(self) -> bool:
        return self.spent >= self._limit or bool(self.control.stop)

    def offer(self, method: str, found: Found) -> None:
        """A good coloring. Local search also gets those that are not the best, as starts."""
        is_best = len(found.coloring) > len(self.best.coloring) or not self.method
        for name, account in self.accounts.items():
            if account.plan and name != method and found.coloring and (is_best or name == "local"):
                account.plan.offer(found.coloring)
        if is_best:
            self.method, self.best = method, found
            self._announce(found.coloring)
            if winner := self.accounts.get(method):
                winner.own_effort_at_gain, winner.all_effort_at_gain = winner.spent, self.spent

    def charge(self, method: str, effort: float, cores: int) -> None:
        account = self.accounts[method]
        gaining = method == self.method or 2 * account.all_effort_at_gain > self.spent
        account.spent += effort
        account.clock += effort / cores / (GAINING_SHARES if gaining else SHARES[method])

    def catch_up(self, workers: Workers, clock: float, rest: Rest) -> None:
        """Run rounds until each plan is at the clock, has nothing to try, or rests."""
        while not self.is_over():
            behind = [
                (name, account, account.plan)
                for name, account in self.accounts.items()
                if account.plan and account.clock < clock and not rest.is_due(account)
            ]
            if not behind:
                return
            name, _, plan = min(behind, key=lambda each: each[1].clock)
            self._run_round(name, plan, workers)

    def relay(self, progress: Progress) -> None:
        """Report it with the best so far, and its age."""
        figures = {name: figure for name, figure in progress.figures.items() if name != "best n"}
        figures |= {
            "best n": self._announced,
            "improved": f"{time.monotonic() - self._improved_at:.0f} s ago",
        }
        self.control.report(replace(progress, figures=figures))

    def _run_round(self, name: str, plan: Plan, workers: Workers) -> None:
        cores = capacity(workers)
        each = min(max(SHORTEST_ROUND, ROUND_SHARE * self.accounts[name].spent / cores), LONGEST_ROUND)
        each = min(each, (self._limit - self.spent) / cores + SHORTEST_ROUND / 10)
        trials = plan.trials(each * cores, each)
        if not trials:
            self.accounts[name].plan = None
            return
        control = replace(self.control, report=lambda _: self.relay(Progress(name)))
        for index, result in run_round(self.problem, trials, control, workers, self._announce):
            self.moves += result.moves
            self.charge(name, result.spent, cores)
            plan.learn(index, result.found, result.spent)
            self.offer(name, result.found)

    def _announce(self, coloring: str) -> None:
        if len(coloring) > self._announced:
            self._announced, self._improved_at = len(coloring), time.monotonic()
            if self._on_best:
                self._on_best(coloring)
