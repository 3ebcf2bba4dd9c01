"""Records as a LaTeX table."""

import re
from collections.abc import Iterable, Sequence

from vdw.problem import Problem

_ESCAPES = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


def formula(problem: Problem, rest: str, name: str = "") -> str:
    """The problem's name, or its lengths after another `name`, followed by mathematics such as "= 9"."""
    text = rf"\mathrm{{{name}}}({problem.colors};{problem.short_lengths})" if name else str(problem)
    return "$" + re.sub(r"\^([0-9]+)", r"^{\1}", text) + f" {rest}$"


def table(rows: Iterable[Sequence[str]]) -> str:
    """Each row is a formula and its credit, which is plain text."""
    lines = (rf"{statement} & {credit.translate(_ESCAPES)} \\" for statement, credit in rows)
    return "\n".join([r"\begin{tabular}{ll}", r"Result & Credit \\", r"\hline", *lines, r"\end{tabular}"])
