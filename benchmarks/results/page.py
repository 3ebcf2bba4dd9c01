"""The text of docs/results.md."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks.results.kept import (
    ESTIMATE_SECONDS,
    construct_command,
    construction_costs,
    constructions,
    estimates,
    ledger_of,
    number_command,
)
from benchmarks.timing import table
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.standing import checks, searches
from vdw.construct.recipe import Recipe
from vdw.construct.steps import Block, Ends, Palettes, Product
from vdw.core.problem import Problem
from vdw.tables.known import (
    OurRecord,
    last_search,
    lookup,
    our_pairs,
    our_record,
    our_records,
    passes_published,
)

TEMPLATE = Path(__file__).with_name("page.md.in")
PUBLISHED_COSTS = {
    "3,16": "11.5 CPU-days, for satz in OKlibrary's notes",
    "3,19": "196 CPU-years",
    "5,7": "about 200 CPU-years",
    "3,20": "FPGAs, by Kouril in 2015",
    "6,6": "clusters and FPGAs",
    "4,4,4": "clusters and FPGAs",
}
SECONDS_PER_DAY = 86_400


def spent(problem: Problem, campaigns: Callable, palindrome: bool = False) -> tuple[int, float]:
    """The decisions and core seconds of the `searches` or the `checks` in our ledger."""
    with read_ledger(ledger_of(problem, palindrome)) as reader:
        totals = [each.totals for each in campaigns(reader)]
    return sum(each.decisions for each in totals), sum(each.seconds for each in totals)


def _costs(problem: Problem, palindrome: bool = False) -> list[str]:
    (decisions, searching), (_, checking) = (spent(problem, part, palindrome) for part in (searches, checks))
    return [f"{decisions:,}", *("< 0.1" if each < 0.1 else f"{each:,.1f}" for each in (searching, checking))]


def _linked(text: object, problem: Problem, palindrome: bool = False) -> str:
    return f"[{text}](../results/{ledger_of(problem, palindrome).name})"


def _published_cost(problem: Problem) -> str:
    return PUBLISHED_COSTS.get(",".join(map(str, problem.lengths)), "")


def _exact_values() -> tuple[list[OurRecord], list[OurRecord], list[OurRecord]]:
    """The unpublished ones, the published ones with colors of length 2, and the large published ones."""
    exact = [ours for ours in our_records() if ours.kind == "exact"]
    published = [ours for ours in exact if lookup(ours.problem)]
    large = [ours for ours in published if 2 not in ours.problem.lengths]
    exact.sort(key=lambda ours: ([each for each in ours.problem.lengths if each > 2], ours.problem.colors))
    return (
        [ours for ours in exact if ours not in published],
        [ours for ours in exact if ours in published and ours not in large],
        large,
    )


def _values(values: Sequence[OurRecord], more: dict[str, Callable[[Problem], str]]) -> str:
    rows = (
        [
            ours.problem,
            _linked(ours.value, ours.problem),
            *(column(ours.problem) for column in more.values()),
            *_costs(ours.problem),
            f"`{number_command(ours.problem)}`",
        ]
        for ours in values
    )
    return table(["Problem", "Value", *more, "Decisions", "Search, s", "Certify, s", "Command"], rows)


def _days(seconds: float) -> str:
    return f"{float(f'{seconds / SECONDS_PER_DAY:.2g}'):,g}"


def _estimated() -> Iterator[Sequence[object]]:
    for lengths, cost in sorted(estimates().items(), key=lambda item: item[1]["core_seconds"]):
        problem = Problem.parse(lengths)
        if not ((ours := our_record(problem)) and ours.kind == "exact"):
            days = f"{_days(cost['core_seconds'])} ({_days(cost['low'])} to {_days(cost['high'])})"
            route = {"patterns": "start patterns", "number": "`number`"}[cost["route"]]
            decisions = f"{cost['decisions']:.1e}".replace("e+", "e")
            yield problem, f"{cost['n']:,}", route, decisions, days, cost["walks"], _published_cost(problem)


def _pairs() -> str:
    rows = (
        [
            ours.problem.short_lengths,
            _linked(ours.pair, ours.problem, True),
            *_costs(ours.problem, True),
            f"`{number_command(ours.problem, True)}`",
        ]
        for ours in our_pairs()
    )
    return table(["Lengths", "Pair", "Decisions", "Search, s", "Certify, s", "Command"], rows)


def _searched_bounds() -> Iterator[Sequence[object]]:
    for ours in our_records():
        published = lookup(ours.problem)
        if ours.kind == "lower" and passes_published(ours.problem, ours.longest):
            effort = sum(float(each) for each in re.findall(r"--effort (\S+)", " ".join(ours.commands)))
            commands = "<br>".join(f"`{command.partition('  (')[0]}`" for command in ours.commands)
            before = published.figure if published else "none"
            yield ours.problem, f"[{ours.longest:,}](../{ours.source})", before, f"{effort:g}", commands


def _outline(recipe: Recipe) -> str:
    parts = []
    for step in recipe.steps:
        if isinstance(step, Product):
            cycle = vars(step.cycle)
            twist = "" if cycle.get("offsets") == "0" else f"/{cycle.get('offsets')}"
            parts.append(f"word of {len(cycle['word']):,}" if "word" in cycle else f"{cycle['prime']}{twist}")
        elif isinstance(step, Block):
            parts.append(f"B{step.cycle.period}")
        elif isinstance(step, Palettes):
            parts.append(f"P{step.prime}")
        elif isinstance(step, Ends):
            parts.append(f"+{len(step.left + step.right)}")
    return ", ".join(parts) or f"{recipe.n:,} cells"


def _constructed_bounds() -> Iterator[Sequence[object]]:
    costs = construction_costs()
    for path, recipe in constructions():
        before = published.figure if (published := lookup(recipe.problem)) else "none"
        ours, command = f"[{recipe.n:,}](../data/recipes/{path.name})", construct_command(recipe.problem)
        yield recipe.problem, ours, before, _outline(recipe), costs[path.name], f"`{command}`"


def page() -> str:
    bounds = ["Problem", "Cells", "Published"]
    unpublished, recomputed, large = _exact_values()
    credit = {"Published by": lambda problem: lookup(problem).attribution}
    priced = ["Problem", "Cells", "Route", "Decisions", "Core-days", "Walks", "Published cost"]
    return TEMPLATE.read_text(encoding="utf-8").format(
        last_search=last_search(),
        large=_values(large, credit | {"Published cost": _published_cost}),
        estimate_seconds=ESTIMATE_SECONDS,
        estimated=table(priced, _estimated()),
        values=_values(unpublished, {}),
        recomputed=_values(recomputed, credit),
        pairs=_pairs(),
        searched=table([*bounds, "Effort", "Commands"], _searched_bounds()),
        constructed=table([*bounds, "Steps", "Core seconds", "Command"], _constructed_bounds()),
    )
