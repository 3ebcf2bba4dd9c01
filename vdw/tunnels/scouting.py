"""Scouting: samples of the search find how wide a window ordinary colorings fill, and give a first bound."""

from collections.abc import Sequence

from vdw.tunnels.routes import Route
from vdw.tunnels.shared_state import SharedState
from vdw.tunnels.tuning import FINEST_STEP, FIRST_BREADTH
from vdw.tunnels.tunnel import joint_constraints
from vdw.tunnels.window_search import Sample, WindowSearch


class Scouts:
    """`reach` is the widest window that a sample has filled."""

    def __init__(self, shared: SharedState) -> None:
        self.reach = 0
        self.breadth = FIRST_BREADTH
        self._shared = shared

    def sample(self, route: Route, window: int) -> Sample:
        shared = self._shared
        shared.stage = f"sampling a window of {window:,} cells"
        constraints = joint_constraints(shared.problem, route.tunnels, window)
        return WindowSearch(shared, window, constraints).sample(self.breadth)

    def push(self, routes: Sequence[Route]) -> None:
        """Widen the reach along each route, in steps that shrink after a failure."""
        shared = self._shared
        # Words thin out a sample long before they thin out the whole search, so scouts go without them.
        for route in dict.fromkeys(route.without_words() for route in routes if not route.spread):
            step, start, survivors = FINEST_STEP if self.reach else 1.0, shared.work, None
            while step >= FINEST_STEP and not shared.is_over():
                window = route.fit(min(int(self.reach * (1 + step)) + 3, shared.max_cells))
                if window > self.reach and (filled := self.sample(route, window).survivors) is not None:
                    self.reach, survivors = window, filled
                else:
                    step /= 2
            if survivors is not None:
                shared.extend(survivors, until=2 * shared.work - start)
