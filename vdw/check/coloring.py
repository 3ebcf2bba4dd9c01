"""The coloring checker, as plain as can be. `vdw.colorings.progressions` is the fast one."""

from vdw.core.errors import CheckFailed
from vdw.core.problem import SYMBOLS, Problem


def require_good(problem: Problem, coloring: str) -> None:
    """Raise CheckFailed unless every cell has a color of the problem, and no color holds its progression."""
    if not set(coloring) <= set(SYMBOLS[: problem.colors]):
        raise CheckFailed(f"a coloring of {len(coloring):,} cells has a color that {problem} has not")
    for color, length in zip(SYMBOLS, problem.lengths, strict=False):
        for gap in range(1, len(coloring) // max(length - 1, 1) + 1):
            if any(color * length in coloring[start::gap] for start in range(gap)):
                raise CheckFailed(f"a coloring of {len(coloring):,} cells has a progression of color {color}")
