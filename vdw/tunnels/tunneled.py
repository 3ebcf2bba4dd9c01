"""Lower bounds by search: breadth-first through a tunnel, then on without it as far as the colorings go."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from vdw.colorings.progressions import require_good
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tunnels.planner import Attempt, Planner
from vdw.tunnels.routes import Route, given_by, routes_for
from vdw.tunnels.shared_state import SharedState
from vdw.tunnels.tunnel import Tunnel

DEFAULT_MEMORY = 2**29
MIN_MEMORY = 2**20


@dataclass(frozen=True)
class LowerBound:
    """A checked good coloring. `complete` says that the tunnels hold nothing more, not that W is n + 1.

    `given` says what the search was told that comes from a known answer.
    """

    problem: Problem
    coloring: str
    decisions: int
    complete: bool
    attempts: tuple[Attempt, ...]
    given: str | None = None

    @property
    def n(self) -> int:
        return len(self.coloring)

    def main_attempts(self, most: int) -> list[Attempt]:
        """In their order: the attempt that first had the best coloring, and the largest of the others."""
        winner = next((attempt for attempt in self.attempts if attempt.best == self.n), None)
        chosen = sorted(self.attempts, key=lambda attempt: (attempt is not winner, -attempt.decisions))[:most]
        return [attempt for attempt in self.attempts if attempt in chosen]


def check_settings(
    problem: Problem, tunnels: Sequence[Tunnel] | None, window: int | None, memory: int
) -> list[Route]:
    """The routes that they stand for, or InputError."""
    if memory < MIN_MEMORY:
        raise InputError("the tunnels need at least 1M of memory")
    return routes_for(problem, tunnels, window)


def lowerbound(
    problem: Problem,
    tunnels: Sequence[Tunnel] | None = None,
    *,
    window: int | None = None,
    memory: int = DEFAULT_MEMORY,
    effort: float | None = None,
    control: Control | None = None,
    between: Callable[[SharedState], None] | None = None,
) -> LowerBound:
    """The longest good coloring found through the tunnels together: the default ones for None, none for ().

    `memory` bounds the frontier, in bytes. `effort` bounds the work, in about the seconds of one core, and
    is counted rather than timed: with the same number of jobs, every run gives the same result.
    `between` is called between batches, and may offer the search a longer coloring.
    """
    control = control or Control()
    routes = check_settings(problem, tunnels, window, memory)
    with ThreadPoolExecutor(control.jobs) as pool:
        shared = SharedState(problem, control, pool, effort, between)
        shared.report()
        planner = Planner(shared, window, memory)
        complete = planner.run(routes)
        shared.report()
    require_good(problem, shared.best)
    attempts, given = tuple(planner.attempts), given_by(problem, routes)
    return LowerBound(problem, shared.best, shared.decisions, complete, attempts, given)
