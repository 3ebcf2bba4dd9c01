"""Recipes as JSON."""

import json
from collections.abc import Mapping
from typing import Any

from vdw.colorings.formats.reading import check_version
from vdw.construct.cycles import Residues, Word
from vdw.construct.primes import MAX_PRIME
from vdw.construct.recipe import Recipe
from vdw.construct.steps import Ends, Palettes, Product, Start, Step
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import write_text
from vdw.core.problem import MAX_COLORS, MAX_LENGTH, Problem

FORMAT = "vdw recipe"
VERSION = 1
MAX_STEPS = 100
MAX_START_CELLS = 300_000
MAX_WORD_CELLS = 50_000
MAX_OFFSETS = 100
MAX_END_CELLS = 1000
_MAX_N_DIGITS = 1000


def write_recipe(path: PathLike, recipe: Recipe) -> None:
    """Check the recipe, then write it whole or not at all, one step to a line."""
    document = recipe_to_json(recipe.checked())
    steps = ",\n".join(f"  {json.dumps(step)}" for step in document.pop("steps"))
    write_text(path, f'{json.dumps(document)[:-1]}, "steps": [\n{steps}\n]}}\n')


def recipe_to_json(recipe: Recipe) -> dict[str, Any]:
    claim = {"colors": recipe.problem.colors, "length": recipe.problem.lengths[0], "n": recipe.n}
    return {"format": FORMAT, "version": VERSION, **claim, "steps": list(map(_step_to_json, recipe.steps))}


def recipe_from_json(document: Mapping[str, Any]) -> Recipe:
    """Only the shape is checked here. `Recipe.fault` judges the claim."""
    if document.get("format") != FORMAT:
        raise InputError(f'the "format" of a recipe must be "{FORMAT}"')
    check_version(document.get("version"), VERSION, "recipe")
    problem = Problem.parse(_number(document, "length", 1, MAX_LENGTH), _colors(document))
    entries = document.get("steps")
    if not isinstance(entries, list) or not 1 <= len(entries) <= MAX_STEPS:
        raise InputError(f'the "steps" of a recipe must be a list of 1 to {MAX_STEPS}')
    steps: list[Step] = []
    for number, entry in enumerate(entries, 1):
        try:
            steps.append(_step_from_json(entry, steps[-1] if steps else None))
        except InputError as error:
            raise InputError(f"step {number}: {error}") from None
    n = document.get("n")
    if type(n) is not int or not 0 <= n < 10**_MAX_N_DIGITS:
        raise InputError('the "n" of a recipe must be its number of cells')
    return Recipe(problem, n, tuple(steps))


def _step_to_json(step: Step) -> dict[str, Any]:
    match step:
        case Start(colors, coloring):
            return {"step": "start", "colors": colors, "coloring": coloring}
        case Product(_, Word(colors=colors, word=word)):
            return {"step": "word", "colors": colors, "word": word}
        case Product(_, Residues(colors=colors, prime=prime, root=root, offsets=offsets)):
            return {"step": "residues", "colors": colors, "prime": prime, "root": root, "offsets": offsets}
        case Palettes(_, colors, prime):
            return {"step": "palettes", "colors": colors, "prime": prime}
        case Ends(_, colors, left, right):
            return {"step": "ends", "colors": colors, "left": left, "right": right}
    raise TypeError(step)


def _step_from_json(entry: object, inner: Step | None) -> Step:
    if not isinstance(entry, dict):
        raise InputError("it must be a JSON object")
    kind, colors = entry.get("step"), _colors(entry)
    if (kind == "start") != (inner is None):
        raise InputError('the first step, and no other, must be "start"')
    if inner is None:
        return Start(colors, _symbols(entry, "coloring", 0, MAX_START_CELLS))
    if kind == "word":
        return Product(inner, Word(colors, _symbols(entry, "word", 1, MAX_WORD_CELLS)))
    if kind == "residues":
        prime, root = _number(entry, "prime", 2, MAX_PRIME), _number(entry, "root", 1, MAX_PRIME)
        return Product(inner, Residues(colors, prime, root, _symbols(entry, "offsets", 1, MAX_OFFSETS)))
    if kind == "palettes":
        return Palettes(inner, colors, _number(entry, "prime", 2, MAX_LENGTH))
    if kind == "ends":
        return Ends(inner, colors, *(_symbols(entry, side, 0, MAX_END_CELLS) for side in ("left", "right")))
    raise InputError('"step" must be one of start, word, residues, palettes, ends')


def _colors(fields: Mapping[str, Any]) -> int:
    return _number(fields, "colors", 1, MAX_COLORS)


def _number(fields: Mapping[str, Any], key: str, low: int, high: int) -> int:
    value = fields.get(key)
    if type(value) is not int or not low <= value <= high:
        raise InputError(f'"{key}" in a recipe must be a whole number from {low} to {high:,}')
    return value


def _symbols(fields: Mapping[str, Any], key: str, fewest: int, most: int) -> str:
    value = fields.get(key)
    if not isinstance(value, str) or not fewest <= len(value) <= most:
        raise InputError(f'"{key}" in a recipe must be a string of {fewest} to {most:,} colors')
    return value.lower()
