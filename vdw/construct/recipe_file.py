"""Recipes as JSON."""

import json
from collections.abc import Mapping
from typing import Any

from vdw.colorings.formats.reading import check_version
from vdw.construct.cycles import Cycle, Residues, Word
from vdw.construct.primes import MAX_PRIME
from vdw.construct.recipe import Recipe
from vdw.construct.steps import Block, Ends, Palettes, Product, Start, Step
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import write_text
from vdw.core.problem import MAX_COLORS, MAX_LENGTH, Problem

FORMAT = "vdw recipe"
VERSION = 2
"""Version 2 added blocks and mixed lengths. A recipe with neither is written as version 1."""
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
    problem, steps = recipe.problem, list(map(_step_to_json, recipe.steps))
    lengths = {"length": problem.lengths[0]} if problem.is_diagonal else {"lengths": list(problem.lengths)}
    claim = {"colors": problem.colors, **lengths, "n": recipe.n}
    return {"format": FORMAT, "version": _version_needed(recipe), **claim, "steps": steps}


def _version_needed(recipe: Recipe) -> int:
    return 1 if recipe.problem.is_diagonal and not any(isinstance(s, Block) for s in recipe.steps) else 2


def recipe_from_json(document: Mapping[str, Any]) -> Recipe:
    """Only the shape is checked here. `Recipe.fault` judges the claim."""
    if document.get("format") != FORMAT:
        raise InputError(f'the "format" of a recipe must be "{FORMAT}"')
    check_version(document.get("version"), VERSION, "recipe")
    problem, entries = _problem(document), document.get("steps")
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
    recipe = Recipe(problem, n, tuple(steps))
    if document["version"] < _version_needed(recipe):
        raise InputError('a recipe with blocks or mixed lengths must have "version": 2')
    return recipe


def _problem(document: Mapping[str, Any]) -> Problem:
    colors, lengths = _colors(document), document.get("lengths")
    if lengths is None or "length" in document:
        return Problem((_number(document, "length", 1, MAX_LENGTH),) * colors)
    if not isinstance(lengths, list) or list(map(type, lengths)) != [int] * colors:
        raise InputError('the "lengths" of a recipe must be a list of one whole number for each color')
    return Problem(tuple(lengths))


def _step_to_json(step: Step) -> dict[str, Any]:
    match step:
        case Start(colors, coloring):
            return {"step": "start", "colors": colors, "coloring": coloring}
        case Product(_, Word(colors=colors, word=word)):
            return {"step": "word", "colors": colors, "word": word}
        case Product(_, Residues(colors=colors, prime=prime, root=root, offsets=offsets)):
            return {"step": "residues", "colors": colors, "prime": prime, "root": root, "offsets": offsets}
        case Block(_, Word(word=word), colors, palettes):
            return {"step": "block", "colors": colors, "palettes": list(palettes), "word": word}
        case Block(_, Residues(prime=prime, root=root), colors, palettes):
            return {
                "step": "block",
                "colors": colors,
                "palettes": list(palettes),
                "prime": prime,
                "root": root,
            }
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
        return Product(inner, _word(entry, colors))
    if kind == "residues":
        return Product(inner, _residues(entry, colors, _symbols(entry, "offsets", 1, MAX_OFFSETS)))
    if kind == "block":
        palettes = _palettes(entry)
        cycle = _word(entry, len(palettes)) if "word" in entry else _residues(entry, len(palettes), "0")
        return Block(inner, cycle, colors, palettes)
    if kind == "palettes":
        return Palettes(inner, colors, _number(entry, "prime", 2, MAX_LENGTH))
    if kind == "ends":
        return Ends(inner, colors, *(_symbols(entry, side, 0, MAX_END_CELLS) for side in ("left", "right")))
    raise InputError('"step" must be one of start, word, residues, block, palettes, ends')


def _word(entry: Mapping[str, Any], colors: int) -> Cycle:
    return Word(colors, _symbols(entry, "word", 1, MAX_WORD_CELLS))


def _residues(entry: Mapping[str, Any], colors: int, offsets: str) -> Cycle:
    prime, root = _number(entry, "prime", 2, MAX_PRIME), _number(entry, "root", 1, MAX_PRIME)
    return Residues(colors, prime, root, offsets)


def _palettes(entry: Mapping[str, Any]) -> tuple[str, ...]:
    palettes = entry.get("palettes")
    if not isinstance(palettes, list) or not 1 <= len(palettes) <= MAX_COLORS:
        raise InputError(f'the "palettes" of a block must be a list of 1 to {MAX_COLORS}')
    return tuple(_symbols({"palette": each}, "palette", 1, MAX_COLORS) for each in palettes)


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
