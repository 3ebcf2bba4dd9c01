"""Where results are kept, and the commands that they come from."""

import csv
import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from vdw.construct.recipe import Recipe
from vdw.construct.recipe_file import recipe_from_json
from vdw.core.files import data_path
from vdw.core.problem import Problem
from vdw.exact.overview import overview
from vdw.tables.known import passes_published, record_name

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "results.md"
THEOREMS = data_path("theorems.json")
CONSTRUCTION_COSTS = ROOT / "results" / "constructions.csv"
ESTIMATES = ROOT / "results" / "estimates.json"
ESTIMATE_SECONDS = 300


def ledger_of(problem: Problem, palindrome: bool = False) -> Path:
    return ROOT / "results" / f"{record_name(problem, palindrome)}.db"


def number_command(problem: Problem, palindrome: bool = False) -> str:
    return f"vdw number -l {problem.short_lengths}{' --palindrome' * palindrome}"


def construct_command(problem: Problem) -> str:
    return f"vdw construct -k {problem.colors} -l {problem.lengths[0]} --timeout 600"


def theorems() -> str:
    """Those of our ledgers, one a line. They are what `known` calls certified."""
    found = (overview(ledger).standing.theorem for ledger in sorted(ROOT.glob("results/*.db")))
    return "[\n" + ",\n".join(json.dumps(asdict(theorem)) for theorem in found if theorem) + "\n]\n"


def constructions() -> Iterator[tuple[Path, Recipe]]:
    """The recipes that pass the table."""
    paths = data_path("recipes").glob("*.json")
    recipes = [(path, recipe_from_json(json.loads(path.read_bytes()))) for path in paths]
    for path, recipe in sorted(recipes, key=lambda item: (item[1].problem.colors, item[1].problem.lengths)):
        if passes_published(recipe.problem, recipe.n):
            yield path, recipe


def construction_costs() -> dict[str, str]:
    return dict(csv.reader(CONSTRUCTION_COSTS.read_text(encoding="utf-8").splitlines()))


def estimates() -> dict[str, dict]:
    """By lengths, the cost that `vdw estimate` gave for the cheaper route."""
    return json.loads(ESTIMATES.read_bytes())
