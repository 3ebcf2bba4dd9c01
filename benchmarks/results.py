"""Compute, certify and keep exact results, and write docs/results.md: python -m benchmarks.results --help."""

import csv
import json
import re
import shlex
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

import click

from benchmarks.constructions import construct
from benchmarks.timing import VDW, table
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.standing import checks, searches
from vdw.colorings.formats.certificate import certificate_text
from vdw.construct.recipe import Recipe
from vdw.construct.recipe_file import recipe_from_json
from vdw.construct.steps import Block, Ends, Palettes, Product
from vdw.core.files import data_path
from vdw.core.outputs import write_text
from vdw.core.problem import Problem
from vdw.exact.overview import overview
from vdw.tables.known import (
    last_search,
    lookup,
    our_pairs,
    our_records,
    palindrome_paths,
    passes_published,
    record_name,
    record_path,
)

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "results.md"
TEMPLATE = Path(__file__).with_name("results.md.in")
THEOREMS = data_path("theorems.json")
CONSTRUCTION_COSTS = ROOT / "results" / "constructions.csv"


def ledger_of(problem: Problem, palindrome: bool = False) -> Path:
    return ROOT / "results" / f"{record_name(problem, palindrome)}.db"


def number_command(problem: Problem, palindrome: bool = False) -> str:
    return f"vdw number -l {problem.short_lengths}{' --palindrome' * palindrome}"


def compute(problem: Problem, palindrome: bool) -> None:
    """Both commands resume. The colorings are kept only once the ledger is certified."""
    ledger = ledger_of(problem, palindrome)
    commands = [f"{number_command(problem, palindrome)} --ledger {ledger.name}", f"vdw certify {ledger.name}"]
    if not (ledger.exists() and overview(ledger).certified):
        for command in commands:
            subprocess.run([*VDW, *shlex.split(command)[1:]], cwd=ledger.parent, check=True)
    found, notes = overview(ledger), "".join(f"# {command}\n" for command in commands)
    paths = palindrome_paths(problem) if palindrome else [record_path(problem)]
    for path, coloring in zip(paths, found.palindromes or [found.coloring], strict=True):
        write_text(path, notes + certificate_text(problem, coloring))


def theorems() -> str:
    """Those of our ledgers, one a line. They are what `known` calls certified."""
    found = (overview(ledger).standing.theorem for ledger in sorted(ROOT.glob("results/*.db")))
    return "[\n" + ",\n".join(json.dumps(asdict(theorem)) for theorem in found if theorem) + "\n]\n"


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


def _values(published: bool) -> str:
    exact = [
        ours for ours in our_records() if ours.kind == "exact" and bool(lookup(ours.problem)) == published
    ]
    exact.sort(
        key=lambda ours: ([length for length in ours.problem.lengths if length > 2], ours.problem.colors)
    )
    rows = (
        [
            ours.problem,
            _linked(ours.value, ours.problem),
            *([record.attribution] if (record := lookup(ours.problem)) else []),
            *_costs(ours.problem),
            f"`{number_command(ours.problem)}`",
        ]
        for ours in exact
    )
    header = [
        "Problem",
        "Value",
        *["Published by"] * published,
        "Decisions",
        "Search, s",
        "Certify, s",
        "Command",
    ]
    return table(header, rows)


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


def _constructions() -> Iterator[tuple[Path, Recipe]]:
    """The recipes that pass the table."""
    paths = data_path("recipes").glob("*.json")
    recipes = [(path, recipe_from_json(json.loads(path.read_bytes()))) for path in paths]
    for path, recipe in sorted(recipes, key=lambda item: (item[1].problem.colors, item[1].problem.lengths)):
        if passes_published(recipe.problem, recipe.n):
            yield path, recipe


def _construct_command(problem: Problem) -> str:
    return f"vdw construct -k {problem.colors} -l {problem.lengths[0]} --timeout 600"


def _construction_costs() -> dict[str, str]:
    return dict(csv.reader(CONSTRUCTION_COSTS.read_text(encoding="utf-8").splitlines()))


def time_new_constructions() -> None:
    costs = _construction_costs()
    for path, recipe in _constructions():
        if path.name not in costs:
            seconds, answer = construct(*_construct_command(recipe.problem).split()[2:])
            if answer["n"] != recipe.n:
                raise RuntimeError(f"the command does not give the {recipe.n:,} cells of {path.name}")
            costs[path.name] = f"{seconds:.1f}"
            write_text(CONSTRUCTION_COSTS, "".join(f"{name},{cost}\n" for name, cost in costs.items()))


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
    costs = _construction_costs()
    for path, recipe in _constructions():
        before = published.figure if (published := lookup(recipe.problem)) else "none"
        ours, command = f"[{recipe.n:,}](../data/recipes/{path.name})", _construct_command(recipe.problem)
        yield recipe.problem, ours, before, _outline(recipe), costs[path.name], f"`{command}`"


def page() -> str:
    bounds = ["Problem", "Cells", "Published"]
    return TEMPLATE.read_text(encoding="utf-8").format(
        last_search=last_search(),
        values=_values(published=False),
        recomputed=_values(published=True),
        pairs=_pairs(),
        searched=table([*bounds, "Effort", "Commands"], _searched_bounds()),
        constructed=table([*bounds, "Steps", "Core seconds", "Command"], _constructed_bounds()),
    )


@click.command()
@click.argument("problems", nargs=-1)
@click.option("--palindrome", is_flag=True, help="Compute their palindromic pairs.")
def main(problems: Iterable[str], palindrome: bool) -> None:
    """PROBLEMS are lists of lengths. Recipes that results/constructions.csv lacks are timed too."""
    for problem in map(Problem.parse, problems):
        compute(Problem(tuple(sorted(problem.lengths))), palindrome)
    write_text(THEOREMS, theorems())
    time_new_constructions()
    write_text(PAGE, page())


if __name__ == "__main__":
    main()
