"""The order of work: scout, then search whole windows, the cheapest first, and narrow them if need be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from vdw.tunnels.frontier import Frontier
from vdw.tunnels.routes import Route
from vdw.tunnels.scouting import Scouts
from vdw.tunnels.shared_state import SharedState
from vdw.tunnels.tuning import (
    BREADTH_GROWTH,
    NARROWING,
    OPTIONAL_WORK,
    PATIENCE,
    PATIENCE_GROWTH,
    RETRY_GROWTH,
    SCOUTING_ROOM,
    SEED_WORK,
    TRIFLING_WORK,
    WIDENING,
    WIDENING_WITH_WORDS,
)
from vdw.tunnels.tunnel import describe, joint_constraints
from vdw.tunnels.window_search import WindowSearch


@dataclass(frozen=True)
class Attempt:
    """The search of one window. `breadths` counts the nodes at each depth, in decisions from the root."""

    tunnel: str
    window: int
    complete: bool
    survivors: int
    decisions: int
    best: int
    breadths: tuple[int, ...]


@dataclass(frozen=True)
class _Plan:
    """An attempt to make, its estimated work, and the work after which it is put off."""

    route: Route
    window: int
    work: float
    allowance: float = math.inf


class Planner:
    def __init__(self, shared: SharedState, window: int | None, memory: int) -> None:
        self.attempts: list[Attempt] = []
        self._shared, self._window, self._memory = shared, window, memory
        self._scouts = Scouts(shared)
        self._plans: list[_Plan] = []

    def run(self, routes: Sequence[Route]) -> bool:
        """Whether every plan was carried out."""
        shared = self._shared
        self._scouts.push(routes)
        self._plans = [self._first_plan(route) for route in routes]
        self._plans = [plan for plan in self._plans if not plan.route.optional or plan.work < OPTIONAL_WORK]
        while self._plans and not shared.is_over():
            plan = min(self._plans, key=lambda plan: plan.work)
            patience = min(PATIENCE + PATIENCE_GROWTH * shared.work, shared.work_left)
            if plan.work > patience and self._can_scout_wider():
                self._scout_wider()
            else:
                self._plans.remove(plan)
                self._carry_out(plan)
        return not self._plans and not shared.is_over()

    def _first_plan(self, route: Route) -> _Plan:
        if route.spread:
            # A sample costs as much as most seeds take in all.
            span = min(max(route.spread.span, route.least_window), self._shared.max_cells)
            return _Plan(route, self._window or span, 0, SEED_WORK)
        widening = WIDENING if route == route.without_words() else WIDENING_WITH_WORDS
        widest = min(int(self._scouts.reach * widening) + 2, self._shared.max_cells)
        window = self._window or route.fit(widest)
        return self._estimated(_Plan(route, window, 0, OPTIONAL_WORK if route.optional else math.inf))

    def _estimated(self, plan: _Plan) -> _Plan:
        if plan.route.spread or self._shared.is_over():
            return plan
        return replace(plan, work=self._scouts.sample(plan.route, plan.window).work)

    def _can_scout_wider(self) -> bool:
        node_bytes = 64 + max(plan.window for plan in self._plans) * self._shared.problem.colors // 8
        has_room = SCOUTING_ROOM * self._scouts.breadth * node_bytes < self._memory
        return has_room and not self._window and any(not plan.route.spread for plan in self._plans)

    def _scout_wider(self) -> None:
        self._scouts.breadth *= BREADTH_GROWTH
        self._scouts.push([plan.route for plan in self._plans])
        self._plans = [self._estimated(plan) for plan in self._plans]

    def _carry_out(self, plan: _Plan) -> None:
        shared, route = self._shared, plan.route
        if route.spread and not self._window and self.attempts and plan.window <= len(shared.best):
            return
        start = shared.work
        # Putting off the only plan would just repeat its work.
        allowance = plan.allowance if self._plans or route.optional else math.inf
        attempt = self._search(plan, start + allowance)
        self.attempts.append(attempt)
        work = shared.work - start
        if not attempt.complete:
            if not route.optional:
                later = replace(plan, work=RETRY_GROWTH * work, allowance=RETRY_GROWTH * plan.allowance)
                self._plans.append(later)
        elif attempt.survivors and not route.tunnels:
            self._plans = []  # Without a tunnel nothing was missed.
        elif self._should_narrow(plan, attempt, work):
            window = route.fit(int(plan.window * NARROWING))
            if window < plan.window:
                self._plans.append(replace(plan, window=window, work=work))

    def _should_narrow(self, plan: _Plan, attempt: Attempt, work: int) -> bool:
        spread = plan.route.spread
        if self._window or (spread and spread.name):
            return False
        if not attempt.survivors and (attempt.best < plan.window or not plan.route.tunnels):
            return True
        return work < TRIFLING_WORK and attempt.best < 2 * plan.window and not spread

    def _search(self, plan: _Plan, until: float) -> Attempt:
        shared, tunnels = self._shared, plan.route.tunnels
        shared.stage = f"{describe(tunnels)}, {plan.window:,} cells"
        search = WindowSearch(shared, plan.window, joint_constraints(shared.problem, tunnels, plan.window))
        frontier = Frontier(search.root, self._memory)
        decisions, survivors, extended = shared.decisions, 0, True
        for windows in search.exhaust(frontier, until):
            survivors += len(windows)
            extended &= shared.extend(windows, until)
        return Attempt(
            tunnel=describe(tunnels),
            window=plan.window,
            complete=extended and not frontier,
            survivors=survivors,
            decisions=shared.decisions - decisions,
            best=len(shared.best),
            breadths=tuple(frontier.breadths),
        )
