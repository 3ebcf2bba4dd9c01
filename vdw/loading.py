"""Opening whatever file a user has: a coloring in any format, or a recipe."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from vdw.errors import InputError
from vdw.files import STDIN, PathLike, read_text
from vdw.formats.reader import parse_coloring, reconcile
from vdw.formats.reading import Claims, Hints, Reading
from vdw.formats.structured import parse_json

if TYPE_CHECKING:
    from vdw.construct.recipe import Recipe

_FENCE = re.compile(r"^```[a-z]*[ \t]*$", re.MULTILINE)


def load(path: PathLike, hints: Hints | None = None) -> Reading | Recipe:
    """The contents of a file, or of standard input for "-". Nothing is checked for progressions."""
    hints = hints or Hints()
    reconcile(Claims(), hints)
    if path == STDIN and sys.stdin is None:
        raise InputError("standard input is closed")
    # Text copied from a web page or a README brings no-break spaces and code fences along.
    text = _FENCE.sub("", read_text(path).replace("\u00a0", " "))
    with _naming(path):
        document = parse_json(text) if '"steps"' in text else None
        if document is None:
            return parse_coloring(text, hints)
        from vdw.construct.recipe_file import FORMAT, recipe_from_json

        # The output of `vdw construct --json` holds its recipe under a key.
        document = document["recipe"] if isinstance(document.get("recipe"), dict) else document
        if document.get("format") != FORMAT and not isinstance(document.get("steps"), list):
            return parse_coloring(text, hints)
        if hints != Hints(hints.length, hints.colors, hints.n, allow_open=hints.allow_open):
            raise InputError("a recipe is read in one way only; vdw convert writes out its cells")
        recipe = recipe_from_json(document)
        reconcile(Claims(recipe.problem.lengths, recipe.problem.colors, recipe.n), hints, remedy="")
        return recipe


def read_coloring(path: PathLike, hints: Hints | None = None) -> Reading:
    """As `load`, with the cells of a recipe written out."""
    loaded = load(path, hints)
    if isinstance(loaded, Reading):
        return loaded
    with _naming(path):
        return Reading(loaded.coloring(), loaded.problem.colors, loaded.problem, "a recipe, written out")


@contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{'standard input' if path == STDIN else os.fspath(path)}: {error}") from None
