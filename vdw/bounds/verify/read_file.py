"""Opening whatever file a user has: a coloring in any format, or a recipe."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from vdw.colorings.formats.header import reconcile
from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Claims, Hints, Reading, check_text_size
from vdw.colorings.formats.stopping import stoppable
from vdw.colorings.formats.structured import parse_json
from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.core.files import PathLike, name_of, read_text

if TYPE_CHECKING:
    from vdw.construct.recipe import Recipe

_FENCE = re.compile(r"```(?<![^\n]```)[a-z]{0,20}[ \t]*$", re.MULTILINE | re.IGNORECASE)


def load(path: PathLike, hints: Hints | None = None, stop: Stop | None = None) -> Reading | Recipe:
    """The contents of a file, or of standard input for "-". Nothing is checked for progressions."""
    hints = hints or Hints()
    reconcile(Claims(), hints)
    with stoppable(stop, name_of(path)):
        text = read_text(path)
        with _naming(path):
            check_text_size(text)
            # Text copied from a web page or a README brings code fences along.
            text = _FENCE.sub("", text)
            document = _recipe_document(text)
            if document is None:
                return parse_coloring(text, hints)
    with _naming(path):
        return _recipe(document, hints)


def read_coloring(path: PathLike, hints: Hints | None = None, stop: Stop | None = None) -> Reading:
    """As `load`, with the cells of a recipe written out."""
    loaded = load(path, hints, stop)
    if isinstance(loaded, Reading):
        return loaded
    with _naming(path):
        return Reading(loaded.coloring(), loaded.problem.colors, loaded.problem, "a recipe, written out")


def _recipe_document(text: str) -> dict[str, Any] | None:
    document = parse_json(text) if '"steps"' in text else None
    if document is None:
        return None
    from vdw.construct.recipe_file import FORMAT

    # The output of `vdw construct --json` holds its recipe under a key.
    document = document["recipe"] if isinstance(document.get("recipe"), dict) else document
    is_recipe = document.get("format") == FORMAT or isinstance(document.get("steps"), list)
    return document if is_recipe else None


def _recipe(document: dict[str, Any], hints: Hints) -> Recipe:
    from vdw.construct.recipe_file import recipe_from_json

    if hints != Hints(hints.length, hints.colors, hints.n, allow_open=hints.allow_open):
        raise InputError("a recipe is read in one way only; vdw convert writes out its cells")
    recipe = recipe_from_json(document)
    reconcile(Claims(recipe.problem.lengths, recipe.problem.colors, recipe.n), hints, remedy="")
    return recipe


@contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
