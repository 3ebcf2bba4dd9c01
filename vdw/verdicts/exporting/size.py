"""How large a folder will be, and whether the disk can hold it."""

import shutil
from pathlib import Path

from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.core.question import progression_count
from vdw.solver.depth_first import estimate_decisions
from vdw.solver.hints import instance_of
from vdw.verdicts.exporting.claim import Claim
from vdw.verdicts.exporting.folder.check import Part
from vdw.verdicts.exporting.proving import as_searched

# Measured: see docs/export.md.
_BYTES_PER_DECISION = 60
_DECISIONS_PER_PART = 2**17
_TEXT_BYTES = 16_000


def expected_bytes(claim: Claim, stop: Stop) -> int:
    decisions = claim.decisions
    if decisions is None:
        searched = (as_searched(claim.problem, root) for root in claim.roots)
        decisions = round(sum(estimate_decisions(instance_of(q), cells, stop=stop) for q, cells in searched))
    formula = max(map(_formula_bytes, claim.roots), default=0)
    parts = len(claim.roots) + decisions // _DECISIONS_PER_PART
    return _TEXT_BYTES + decisions * _BYTES_PER_DECISION + parts * formula


def _formula_bytes(part: Part) -> int:
    """Counted roughly, since a large formula takes many seconds to write."""
    n, colors = len(part.cells) + (part.leader.slack if part.leader else 0), len(part.lengths)
    plain = (length for length in part.lengths.values() if length != 2 or not part.merged)
    literals = sum(length * progression_count(n, length) for length in plain)
    literals += n * (colors**2 + 7 * part.merged + sum(map(len, part.avoid)))
    return literals * len(f"-{n * colors} ")


def require_room(folder: Path, expected: int) -> None:
    """What an earlier run wrote needs no more room."""
    written = sum(path.stat().st_size for path in folder.glob("parts/*") if path.is_file())
    free = shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free
    if expected - written > free:
        raise InputError(
            f"{folder} would take about {in_units(expected)}, "
            f"and the disk has room for {in_units(free + written)}"
        )


def in_units(size: int) -> str:
    for unit, scale in (("TB", 10**12), ("GB", 10**9), ("MB", 10**6)):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size / 1000:,.1f} kB"
