"""The longest good coloring that constructions, tunnels, periods and local search give together."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from vdw.bounds import tuning
from vdw.bounds.monotonic import MAX_WRITTEN_CELLS, adapted, constructions, widened
from vdw.bounds.portfolio import Account, Portfolio, Rest
from vdw.campaign.workers.batches import Workers
from vdw.campaign.workers.opening import open_workers
from vdw.colorings.formats.reading import Reading
from vdw.colorings.progressions import require_good
from vdw.construct.best import DEFAULT_SECONDS
from vdw.construct.recipe import Recipe
from vdw.construct.tuning import SEARCH_EFFORT
from vdw.core.control import Control, Stop
from vdw.core.errors import InputError, excerpt
from vdw.core.problem import Problem
from vdw.local.climb import MAX_CELLS, can_climb
from vdw.local.cyclic.sweep import Sweep
from vdw.local.effort import Effort, Found
from vdw.local.pool import Pool
from vdw.local.skeleton.residues import moduli
from vdw.local.trial import Climb
from vdw.tunnels import tunneled
from vdw.tunnels.cellwise.grid import cell_limit
from vdw.tunnels.shared_state import SharedState
from vdw.tunnels.tuning import WORK_PER_SECOND
from vdw.tunnels.tunnel import Tunnel

METHODS = ("construct", "tunnels", "cyclic", "local")
DEFAULT_EFFORT = 30.0

_SOON, _LATER = Rest(tuning.REST_SOON), Rest(tuning.REST_LATER)


@dataclass(frozen=True)
class Bound(tunneled.LowerBound):
    """`method` found the coloring, and `how` says more. With a `recipe`, the coloring is left empty."""

    method: str = "tunnels"
    how: str = ""
    recipe: Recipe | None = None
    limit: str | None = None
    """Names the size limit that ended the search, if one did."""

    @property
    def n(self) -> int:
        return self.recipe.n if self.recipe else len(self.coloring)


def lowerbound(
    problem: Problem,
    tunnels: Sequence[Tunnel] | None = None,
    *,
    methods: Iterable[str] | None = None,
    starts: Iterable[str | Reading] = (),
    seconds: float | None = None,
    effort: float | None = None,
    pass_effort: float = math.inf,
    seed: int = 0,
    window: int | None = None,
    memory: int = tunneled.DEFAULT_MEMORY,
    scheduler: str | None = None,
    control: Control | None = None,
    on_best: Callable[[str], None] | None = None,
) -> Bound:
    """The longest good coloring that the `methods` find: all by default, or just `tunnels` if any are given.

    `starts` are colorings of this problem or of another, and need not be good. `seconds` is the time to
    spend, once the kernels are loaded. Without it, the search ends with the tunnels, or at `effort`. That is
    work in about the seconds of one core, counted rather than timed: with the same random `seed` and jobs,
    every run gives the same result. With neither, there is one pass of at most `pass_effort`, in which
    methods that gain nothing soon rest. `on_best` hears of each longer coloring.
    """
    control, chosen = control or Control(), _chosen(methods, tunnels)
    tunneled.check_settings(problem, tunnels, window, memory)
    one_pass = effort is None and seconds is None
    if effort is None:
        effort = pass_effort if one_pass else math.inf
    portfolio = Portfolio(problem, control, effort, on_best)
    _open_accounts(portfolio, chosen, seed, starts)
    result = Bound(problem, "", 0, False, ())
    with open_workers(control, scheduler) as workers:
        if seconds is not None:
            _load_kernels(problem, chosen, control.stop)
            portfolio.start_clock(seconds)
        if "construct" in chosen:
            result = _construct(portfolio, seconds, effort)
            if result.recipe:
                return result
        if "tunnels" in chosen:
            search = partial(
                tunneled.lowerbound, problem, tunnels, window=window, memory=memory, effort=effort
            )
            result = Bound(**vars(_with_tunnels(search, portfolio, workers, one_pass)))
        ended = "tunnels" in chosen and seconds is None
        portfolio.catch_up(workers, math.inf, _SOON if ended else _LATER if one_pass else Rest())
    require_good(problem, portfolio.best.coloring)
    return replace(
        result,
        coloring=portfolio.best.coloring,
        decisions=result.decisions + portfolio.moves,
        complete=result.complete and ("tunnels" in chosen or chosen == {"construct"}),
        method=portfolio.method,
        how=portfolio.best.how,
        limit=_limit(problem, chosen, len(portfolio.best.coloring)),
    )


def _chosen(methods: Iterable[str] | None, tunnels: Sequence[Tunnel] | None) -> set[str]:
    chosen = {*(methods or ()), *(() if tunnels is None else ["tunnels"])}
    if unknown := chosen - set(METHODS):
        raise InputError(f"the methods are {', '.join(METHODS)}, not {excerpt(min(unknown))}")
    return chosen or set(METHODS)


def _limit(problem: Problem, chosen: set[str], n: int) -> str | None:
    limits = {"tunnels": cell_limit(problem), "cyclic": MAX_CELLS, "local": MAX_CELLS}
    most = max((cells for method, cells in limits.items() if method in chosen), default=None)
    if most is None or n < most:
        return None
    return f"The search handles at most {most:,} cells for {problem}."


def _open_accounts(
    portfolio: Portfolio, chosen: set[str], random_seed: int, starts: Iterable[str | Reading]
) -> None:
    problem = portfolio.problem
    pool = Pool(problem, Random(random_seed))
    if "local" in chosen and can_climb(problem):
        portfolio.accounts["local"] = Account(pool)
    if "cyclic" in chosen and can_climb(problem):
        portfolio.accounts["cyclic"] = Account(Sweep(problem, Random(random_seed)))
    first = next(method for method in METHODS if method in chosen)
    portfolio.offer(first, Found(widened(problem, "", ()), "each color once, in a run"))
    for start in starts:
        cells = adapted(problem, start, portfolio.control)
        portfolio.offer("from", Found(cells.good, "a coloring that was given"))
        if cells.cells != cells.good:
            pool.suggest(cells.cells)


def _load_kernels(problem: Problem, chosen: set[str], stop: Stop) -> None:
    """The first run compiles them, which is no part of the time to spend."""
    small = Problem((3,) * min(max(problem.colors, 2), 3))
    for method in METHODS:
        if method in chosen and not stop:
            lowerbound(small, methods=[method], effort=0.005, control=Control(1, stop))
    if "local" in chosen and (choices := moduli(problem, 0)) and not stop:
        Climb("", False, 0.0, 0, 0.0, modulus=choices[0]).run(problem, Effort(0.005, stop))


def _construct(portfolio: Portfolio, seconds: float | None, effort: float) -> Bound:
    problem = portfolio.problem
    allowed = min(DEFAULT_SECONDS, math.inf if seconds is None else seconds / 2)
    # Limits by count keep a run with an effort repeatable.
    max_prime = int(max(1, effort) * tuning.PRIMES_PER_EFFORT) if effort < DEFAULT_EFFORT else None
    found = constructions(
        problem,
        replace(portfolio.control, report=portfolio.relay),
        allowed,
        max_prime=max_prime,
        search=min(SEARCH_EFFORT, effort),
    )
    result = Bound(problem, "", 0, all(each.complete for each in found), (), method="construct")
    for each in sorted(found, key=lambda each: -each.n):
        recipe = each.recipe
        how = f"the construction for {recipe.problem}"
        if each.n > MAX_WRITTEN_CELLS:
            return replace(result, how=how, recipe=recipe)
        ranking = sorted(range(recipe.problem.colors), key=lambda color: -recipe.problem.lengths[color])
        cells = widened(problem, recipe.coloring(), ranking)
        portfolio.offer("construct", Found(cells, how))
    return result


def _with_tunnels(
    search: Callable[..., tunneled.LowerBound], portfolio: Portfolio, workers: Workers, one_pass: bool
) -> tunneled.LowerBound:
    """The tunnels are one long search. Between its batches, the other methods take their turns."""
    account = portfolio.accounts["tunnels"] = Account(None)
    stop = portfolio.control.stop.within(None)

    def between(shared: SharedState) -> None:
        portfolio.charge("tunnels", shared.work / WORK_PER_SECOND - account.spent, portfolio.control.jobs)
        if len(shared.best) > len(portfolio.best.coloring):
            require_good(portfolio.problem, shared.best)
            portfolio.offer("tunnels", Found(shared.best, shared.stage))
        # In a long pass, a method that has ever gained does not rest.
        rest = _SOON if account.spent < tuning.SHORT_PASS else Rest(account.spent / 4, factor=1e6)
        portfolio.catch_up(workers, math.nextafter(account.clock, math.inf), rest if one_pass else Rest())
        shared.offer(portfolio.best.coloring)
        if portfolio.is_over():
            stop.request()

    return search(control=replace(portfolio.control, stop=stop, report=portfolio.relay), between=between)
