"""A coloring as a Lean 4 file, whose theorem says that it is good."""

from importlib.resources import files
from string import Template

from vdw.core.errors import InputError, counted
from vdw.core.problem import SYMBOLS, Problem

MAX_CELLS = 20_000
_ROW_CELLS = 25


def lean_text(problem: Problem, coloring: str) -> str:
    """The coloring is not checked here. Lean accepts the file only if it is good."""
    if len(coloring) > MAX_CELLS:
        raise InputError(f"a Lean file holds at most {MAX_CELLS:,} cells, not {len(coloring):,}")
    colors = [str(SYMBOLS.index(symbol)) for symbol in coloring]
    rows = (colors[start : start + _ROW_CELLS] for start in range(0, len(colors), _ROW_CELLS))
    return Template(
        files("vdw.colorings.formats").joinpath("good.lean.in").read_text(encoding="utf-8")
    ).substitute(
        problem=problem,
        n=len(coloring),
        counted_cells=counted(len(coloring), "cell"),
        lengths=", ".join(map(str, problem.lengths)),
        rows=",\n".join(f"  [{', '.join(row)}]" for row in rows),
    )
