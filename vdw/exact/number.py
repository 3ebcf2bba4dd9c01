"""The exact van der Waerden number of a problem."""

from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal

from vdw.core.control import Control
from vdw.core.errors import CheckFailed, InputError
from vdw.core.problem import Problem
from vdw.exact.lengthening import Lengthening
from vdw.exact.overview import START_NOTE
from vdw.exact.pairs import pair_of
from vdw.exact.runner import Runner, Setup, open_runner
from vdw.exact.start import Start, require_start
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader
from vdw.solver.symmetry import symmetry_of

MAX_LISTED = 5_000_000


@dataclass(frozen=True)
class Number:
    """`coloring` is good, so W > len(coloring). `value` is None until a longer one is ruled out.

    `count` and `colorings` are the extreme colorings, if they were asked for and all found.
    For palindromes, `pair` takes the place of `value`, and `palindromes` are the longest even and odd ones.
    `leader` is that of the search for a longer coloring, if it has one. Of the `total` parts of that
    search, `done` are. `finished` says that all that was asked for is done. `classes` counts those of the
    extreme colorings.
    """

    value: int | None
    coloring: str
    decisions: int
    count: int | None = None
    colorings: tuple[str, ...] | None = None
    pair: tuple[int, int] | None = None
    palindromes: tuple[str, str] | None = None
    leader: Leader | None = None
    total: int | None = None
    done: int | None = None
    finished: bool = False
    classes: int | None = None


def number(
    problem: Problem,
    control: Control | None = None,
    setup: Setup | None = None,
    *,
    extremes: Literal["all", "classes"] | None = None,
    palindrome: bool = False,
    start: Start | None = None,
    span: str | range | None = None,
) -> Number:
    """With `extremes`, also list the colorings of W - 1 cells: all, or the least of each class.

    It lengthens `start`. With a `span` it does not, and searches those parts of the next size.
    """
    question = {"kind": "number", "lengths": list(problem.lengths)} | (
        {"palindrome": True} if palindrome else {}
    )
    if palindrome and extremes:
        raise InputError("--list does not go with --palindrome")
    if span is not None and (start is None or palindrome or extremes):
        raise InputError("a range needs --from, and goes with neither --palindrome nor --list")
    if start:
        require_start(start, problem, palindrome)
    with open_runner(question, control or Control(), setup or Setup(), span) as runner:
        if start:
            runner.ledger.set_note(START_NOTE, PurePath(start.source).name)
        coloring = start.coloring if start else ""
        if palindrome:
            return _pair(runner, problem, coloring)
        search = Lengthening(runner, Instance(problem, 0), coloring)
        if span is not None and len(search.coloring) > len(coloring):
            raise InputError("the ledger has a longer coloring: save it by vdw status -o, for --from")
        found = _longest(search, span)
        if search.proved and extremes:
            found = _with_extremes(found, runner, Instance(problem, len(search.coloring)), extremes)
        return replace(found, decisions=runner.decisions())


def _longest(search: Lengthening, span: str | range | None) -> Number:
    if span is None:
        search.run()
        found = Number(None, "", 0, finished=search.proved)
    else:
        report = search.exhaust(span)
        found = Number(
            None, "", 0, total=report.total, done=report.done, finished=report.finished or report.settled
        )
    n = len(search.coloring) + 1
    return replace(
        found, value=n if search.proved else None, coloring=search.coloring, leader=search.runner.leader_of(n)
    )


def _pair(runner: Runner, problem: Problem, start: str) -> Number:
    """The parities take turns, so that a stop finds them equally far."""
    starts = (start * (len(start) % 2 == parity) for parity in (0, 1))
    parities = [
        Lengthening(runner, Instance(problem, parity, palindrome=True), each)
        for parity, each in enumerate(starts)
    ]
    while not runner.control.stop and (going := [each for each in parities if each.goes_on]):
        behind = min(going, key=lambda each: len(each.coloring))
        behind.run(goal=len(behind.coloring) + 1)
    even, odd = (each.coloring for each in parities)
    pair = pair_of(even, odd) if all(each.proved for each in parities) else None
    return Number(
        None,
        max(even, odd, key=len),
        runner.decisions(),
        pair=pair,
        palindromes=(even, odd),
        finished=pair is not None,
    )


def _with_extremes(found: Number, runner: Runner, top: Instance, wanted: str) -> Number:
    report = runner.run(top, listing=True)
    if not report.complete:
        return replace(found, finished=False)
    # With a sparse half, the search counts only some of the reflections.
    searched, symmetry = symmetry_of(runner.up_to_symmetry(top, listing=True)), symmetry_of(top)
    if sum(map(searched.image_count, set(map(searched.canonical, report.witnesses)))) != report.count:
        raise CheckFailed(f"the classes listed do not add up to the {report.count:,} colorings counted")
    classes = sorted(set(map(symmetry.canonical, report.witnesses)))
    count = sum(map(symmetry.image_count, classes))
    found = replace(found, count=count, classes=len(classes))
    if wanted == "classes":
        return replace(found, colorings=tuple(classes))
    if count > MAX_LISTED:
        raise InputError(
            f"{top.problem} = {top.n + 1} has {count:,} longest colorings, above the limit of "
            f"{MAX_LISTED:,} for a list: ask for one of each class"
        )
    images = (image for member in classes for image in symmetry.images(member))
    return replace(found, colorings=tuple(sorted(images)))
