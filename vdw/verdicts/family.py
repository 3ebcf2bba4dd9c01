"""The numbers of a family of problems, such as 2^0..9,3,5, each from the coloring of the one before."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from vdw.bounds.monotonic import adapted
from vdw.check.theorem import Theorem, value_claim
from vdw.colorings.formats.reading import Reading
from vdw.core.control import Control, Progress
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.exact.number import number
from vdw.exact.overview import overview
from vdw.exact.runner import Setup
from vdw.exact.start import Start
from vdw.verdicts.certifying.certify import certify as certify_ledger

MAX_TERMS = 1000
_RANGE = re.compile(r"([0-9]{1,9})\s*\.\.\s*([0-9]{1,9})")


@dataclass(frozen=True)
class Term:
    """`index` is the number that varies. `coloring` is the longest found, and `value` None until proved."""

    index: int
    problem: Problem
    coloring: str
    value: int | None = None
    theorem: Theorem | None = None
    withdrawn: bool = False

    @property
    def certified(self) -> bool | None:
        """True only if the checker's theorem says just what this term does."""
        claim = value_claim(self.problem, len(self.coloring), self.value or 0)
        proved = self.theorem is not None and self.theorem.claim == claim
        return False if self.withdrawn else proved or None


def problems_of(lengths: str, colors: int | None = None) -> dict[int, Problem]:
    ranges = list(_RANGE.finditer(lengths))
    if len(ranges) != 1:
        raise InputError(
            f"a family has one range, as in 3,4..12 or 2^0..9,3,5, and {excerpt(lengths)} has {len(ranges)}"
        )
    (found,) = ranges
    indexes = range(int(found[1]), int(found[2]) + 1)
    if not 0 < len(indexes) <= MAX_TERMS:
        raise InputError(f"the range {found[0]} must run upward, and have at most {MAX_TERMS:,} terms")
    before, after = lengths[: found.start()], lengths[found.end() :]
    return {index: Problem.parse(f"{before}{index}{after}", colors) for index in indexes}


def table(
    lengths: str,
    control: Control | None = None,
    *,
    colors: int | None = None,
    ledgers: PathLike | None = None,
    certify: bool = False,
    scheduler: str | None = None,
) -> list[Term]:
    """Every term, with a ledger in the folder `ledgers`. Those that the stop leaves undone are bounds."""
    control, problems, terms = control or Control(), problems_of(lengths, colors), list[Term]()
    with _folder(ledgers) as folder:
        for index, problem in problems.items():
            ledger, own = folder / f"w-{'-'.join(map(str, problem.lengths))}.db", _naming(control, problem)
            start = _start_after(terms[-1], problem) if terms else None
            if not control.stop:
                number(problem, own, Setup(ledger, scheduler), start=start)
            if certify and not control.stop and overview(ledger).decided:
                certify_ledger(ledger, own, scheduler=scheduler)
            terms.append(_term(Term(index, problem, start.coloring if start else ""), ledger))
    return terms


def _start_after(before: Term, problem: Problem) -> Start:
    reading = Reading(before.coloring, before.problem.colors, before.problem, "the term before")
    return Start(adapted(problem, reading, Control(1)).good, str(before.problem))


def _term(bound: Term, ledger: Path) -> Term:
    if not ledger.exists():
        return bound
    found = overview(ledger)
    if found.question.get("lengths") != list(bound.problem.lengths):
        raise InputError(f"the ledger {ledger} is not about {bound.problem}")
    coloring, standing = max(found.coloring, bound.coloring, key=len), found.standing
    return Term(bound.index, bound.problem, coloring, found.value, standing.theorem, bool(standing.withdrawn))


def _naming(control: Control, problem: Problem) -> Control:
    def report(progress: Progress) -> None:
        control.report(replace(progress, stage=f"{problem}, {progress.stage}"))

    return replace(control, report=report)


@contextmanager
def _folder(path: PathLike | None) -> Iterator[Path]:
    if path is None:
        with TemporaryDirectory() as scratch:
            yield Path(scratch)
        return
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    yield Path(path)
