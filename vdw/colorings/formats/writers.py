"""Writing a coloring in the formats that other tools read."""

import gzip
import json
import lzma
import textwrap
from collections.abc import Callable
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from string import Template, ascii_lowercase
from typing import Any

from vdw.colorings.formats.certificate import certificate_text, wrapped
from vdw.colorings.formats.reading import OUTPUT_FORMATS, Reading
from vdw.colorings.formats.structured import COLORING_FORMAT, VERSION
from vdw.colorings.formats.symbols import to_dots
from vdw.colorings.progressions import require_good
from vdw.core.control import Control
from vdw.core.errors import InputError, counted
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path
from vdw.core.problem import SYMBOLS, Problem

MAX_LEAN_CELLS = 20_000
_LEAN_ROW = 25
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.compress, ".xz": lzma.compress}


def format_coloring(reading: Reading, to: str = "certificate", control: Control | None = None) -> str:
    """The text of the coloring in one of OUTPUT_FORMATS. Those that call it good check it first."""
    if to not in OUTPUT_FORMATS:
        raise InputError(f"the output format is one of {', '.join(OUTPUT_FORMATS)}, not {to!r}")
    if to in _CLAIMING_WRITERS:
        # The text comes first, so that a size limit is met before a long check.
        text = _CLAIMING_WRITERS[to](reading.require_problem(), reading.coloring)
        require_good(reading.require_problem(), reading.coloring, control)
        return text
    return _WRITERS[to](reading) + "\n"


def format_for(path: PathLike | None) -> str:
    """The format that the name of an output file suggests."""
    name = Path(str(path).lower())
    suffix = Path(name.stem).suffix if name.suffix in _COMPRESSORS else name.suffix
    return {".json": "json", ".yaml": "yaml", ".yml": "yaml", ".lean": "lean"}.get(suffix, "certificate")


def write_compressed(path: PathLike, text: str) -> None:
    """Write the text, compressed if the name ends in .gz or .xz."""
    compress = _COMPRESSORS.get(Path(path).suffix.lower(), bytes)
    with atomic_path(path) as scratch:
        scratch.write_bytes(compress(text.encode()))


def lean_text(problem: Problem, coloring: str) -> str:
    """A Lean 4 file whose theorem says that the coloring is good. That is not checked here."""
    if len(coloring) > MAX_LEAN_CELLS:
        raise InputError(f"a Lean file holds at most {MAX_LEAN_CELLS:,} cells, not {len(coloring):,}")
    colors = [str(SYMBOLS.index(symbol)) for symbol in coloring]
    rows = (colors[start : start + _LEAN_ROW] for start in range(0, len(colors), _LEAN_ROW))
    return Template(
        files("vdw.colorings.formats").joinpath("good.lean.in").read_text(encoding="utf-8")
    ).substitute(
        problem=problem,
        n=len(coloring),
        counted_cells=counted(len(coloring), "cell"),
        lengths=", ".join(map(str, problem.lengths)),
        rows=",\n".join(f"  [{', '.join(row)}]" for row in rows),
    )


def _letters(reading: Reading) -> str:
    if reading.colors > len(ascii_lowercase):
        raise InputError(f"there are not enough letters for {reading.colors} colors")
    return reading.coloring.translate(str.maketrans(SYMBOLS[: len(ascii_lowercase)], ascii_lowercase))


def _dots(reading: Reading) -> str:
    lengths = reading.require_problem().lengths
    if any(
        reading.coloring.count(color) > 1
        for color, length in zip(SYMBOLS, lengths, strict=False)
        if length == 2
    ):
        raise InputError("dots would hide that a color of length 2 is used twice")
    return to_dots(reading.coloring, lengths)


def _exponents(reading: Reading) -> str:
    runs = ((symbol, sum(1 for _ in run)) for symbol, run in groupby(reading.coloring))
    return "".join(symbol if size == 1 else f"{symbol}^{{{size}}}" for symbol, size in runs)


def _positions(reading: Reading) -> str:
    classes: dict[str, list[int]] = {symbol: [] for symbol in SYMBOLS[: reading.colors]}
    for cell, symbol in enumerate(reading.coloring, 1):
        classes[symbol].append(cell)
    if not all(classes.values()):
        raise InputError("a list of positions cannot show a color that no cell has")
    return "\n".join(
        f"color {color}: {' '.join(map(str, cells))}" for color, cells in enumerate(classes.values())
    )


def _solver(reading: Reading) -> str:
    tested = "1" if reading.colors == 2 else SYMBOLS[: reading.colors]
    values = (symbol == own for own in reading.coloring for symbol in tested)
    literals = " ".join(str(variable if value else -variable) for variable, value in enumerate(values, 1))
    return "\n".join(f"v {line}" for line in textwrap.wrap(literals + " 0", 78, break_on_hyphens=False))


def _fields(reading: Reading) -> dict[str, Any]:
    lengths = {"lengths": list(reading.problem.lengths)} if reading.problem else {}
    size = {"colors": reading.colors, **lengths, "n": len(reading.coloring)}
    return {"format": COLORING_FORMAT, "version": VERSION, **size}


def _yaml(reading: Reading) -> str:
    fields = (f"{key}: {value}" for key, value in _fields(reading).items())
    return "\n".join(["---", *fields, "coloring: |", *(f"  {line}" for line in wrapped(reading.coloring))])


_CLAIMING_WRITERS: dict[str, Callable[[Problem, str], str]] = {
    "certificate": certificate_text,
    "lean": lean_text,
}
_WRITERS: dict[str, Callable[[Reading], str]] = {
    "digits": lambda reading: reading.coloring,
    "letters": _letters,
    "dots": _dots,
    "exponents": _exponents,
    "positions": _positions,
    "solver": _solver,
    "json": lambda reading: json.dumps({**_fields(reading), "coloring": reading.coloring}),
    "yaml": _yaml,
}
