"""The certificate: a good coloring, as plain text that names its format version and its problem."""

from vdw.checker import require_good
from vdw.control import Control
from vdw.files import PathLike, write_text
from vdw.problem import Problem

MAGIC = "vdw certificate"
VERSION = 1
LINE_CELLS = 100


def write_certificate(
    path: PathLike, problem: Problem, coloring: str, control: Control | None = None
) -> None:
    """Check the coloring, then write it whole or not at all."""
    require_good(problem, coloring, control)
    write_text(path, certificate_text(problem, coloring))


def certificate_text(problem: Problem, coloring: str) -> str:
    header = [
        f"{MAGIC} {VERSION}",
        f"lengths {' '.join(map(str, problem.lengths))}",
        f"cells {len(coloring)}",
    ]
    body = [coloring[start : start + LINE_CELLS] for start in range(0, len(coloring), LINE_CELLS)]
    return "\n".join([*header, *body, ""])
