"""The combinations of tunnels that a search tries, and those that it takes by default."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tunnels.cellwise.grid import cell_limit
from vdw.tunnels.seeds import no_seed, residue_spreads
from vdw.tunnels.tunnel import Mirror, Patterns, Spread, Tunnel, joint_constraints, resolve
from vdw.tunnels.words import shipped_words


@dataclass(frozen=True)
class Route:
    """Tunnels with nothing left open. An `optional` route is taken only if it is cheap."""

    tunnels: tuple[Tunnel, ...]
    optional: bool = False

    @property
    def spread(self) -> Spread | None:
        return next((tunnel for tunnel in self.tunnels if isinstance(tunnel, Spread)), None)

    @property
    def least_window(self) -> int:
        widths = [tunnel.width or 1 for tunnel in self.tunnels if isinstance(tunnel, Mirror)]
        return max([*widths, self.spread.start + 1 if self.spread else 1])

    def without_words(self) -> "Route":
        return replace(self, tunnels=tuple(each for each in self.tunnels if not isinstance(each, Patterns)))

    def fit(self, window: int) -> int:
        """This window or the next smaller, whichever has the axis of the mirror in its middle."""
        axes = [tunnel.axis for tunnel in self.tunnels if isinstance(tunnel, Mirror)]
        if axes and window % 2 != (axes[0] == "cell"):
            window -= 1
        return max(window, self.least_window)


def routes_for(problem: Problem, tunnels: Sequence[Tunnel] | None, window: int | None) -> list[Route]:
    """Every way to fill in what the tunnels leave open. Raises InputError if they do not fit."""
    if window is not None and not 1 <= window <= cell_limit(problem):
        raise InputError(f"a window for {problem} has from 1 to {cell_limit(problem):,} cells, not {window}")
    if tunnels is None:
        routes = _default_routes(problem, window)
    elif not (routes := _variants(problem, tunnels)):
        raise no_seed(problem)
    for route in routes:
        joint_constraints(problem, route.tunnels, window or cell_limit(problem))
    return routes


def given_by(problem: Problem, routes: Sequence[Route]) -> str | None:
    """What the routes know of the answer. Words are shipped for W(2,6) only."""
    shipped = shipped_words(problem)
    lists = [
        tunnel.words or () for route in routes for tunnel in route.tunnels if isinstance(tunnel, Patterns)
    ]
    if shipped and any(set(words) >= set(shipped.words) for words in lists):
        return (
            "ten forbidden words that were read off known 1131-cell colorings. "
            "Without them, --tunnel mirror takes 176 s on two cores of an AMD EPYC. "
            "--method cyclic needs none"
        )
    return None


def _default_routes(problem: Problem, window: int | None) -> list[Route]:
    if shipped_words(problem):
        return _variants(problem, [Mirror(), Patterns()])
    spreads = [] if window else _variants(problem, [Spread()])
    return [*spreads, *_variants(problem, [Mirror()]), Route((), optional=True)]


def _variants(problem: Problem, tunnels: Sequence[Tunnel]) -> list[Route]:
    def variants_of(tunnel: Tunnel) -> Sequence[Tunnel]:
        if isinstance(tunnel, Mirror):
            return tunnel.kinds(problem)
        if isinstance(tunnel, Spread) and tunnel.seed is None:
            return residue_spreads(problem, tunnel, cell_limit(problem))
        return [tunnel]

    return [Route(choice) for choice in product(*map(variants_of, resolve(problem, tunnels)))]
