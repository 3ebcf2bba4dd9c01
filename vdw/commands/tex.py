"""Records as a LaTeX table."""

import re
from collections.abc import Iterable, Sequence

from vdw.core.problem import Problem

_ESCAPES = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


def formula(problem: Problem, rest: str, name: str = "") -> str:
    """The problem's name, or its lengths after another `name`, followed by mathematics such as "= 9"."""
    text = rf"\mathrm{{{name}}}({problem.colors};{problem.short_lengths})" if name else str(problem)
    return "$" + re.sub(r"\^([0-9]+)", r"^{\1}", text) + f" {rest}$"


def table(rows: Iterable[Sequence[str]], header: Sequence[str] = ("Result", "Credit")) -> str:
    """The last cell of each row is plain text, and the others are TeX."""
    lines = (" & ".join([*cells, text.translate(_ESCAPES)]) + r" \\" for *cells, text in (header, *rows))
    return "\n".join(
        [rf"\begin{{tabular}}{{{'l' * len(header)}}}", next(lines), r"\hline", *lines, r"\end{tabular}"]
    )
