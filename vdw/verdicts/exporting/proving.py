"""Splitting a part, or writing its formula and proof, as the task of a campaign.

Files are named after their part, and each step depends on its part alone. So a second run meets the parts of
the first again, and resumes by passing over those whose files are whole.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from vdw.campaign.work import Advisor, Job, Outcome
from vdw.check.coloring import require_good
from vdw.check.leader import Leader
from vdw.check.question import Question
from vdw.check.tree import Counterexample
from vdw.core.control import Stop, Stopped
from vdw.core.outputs import atomic_path
from vdw.core.problem import SYMBOLS, Problem
from vdw.exact.drat import lemmas
from vdw.jit.clock import core_time
from vdw.solver.hints import Outgrown, SearchHints
from vdw.verdicts.exporting.folder import check
from vdw.verdicts.exporting.folder.check import Part


class Step(NamedTuple):
    """The part of this name was split, or else has files of `size` bytes."""

    name: str
    split: list[int]
    size: int = 0


@dataclass
class Cover(Advisor):
    """Collects the steps."""

    splits: dict[str, list[int]] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)

    def observe(self, job: Job, outcome: Outcome) -> bool:
        if step := outcome.lessons:
            if step.split:
                self.splits[step.name] = step.split
            else:
                self.sizes[step.name] = step.size
        return False


def to_state(part: Part) -> str:
    return json.dumps(part)


def from_state(state: str) -> Part:
    part = Part(*json.loads(state))
    return part._replace(avoid=tuple(part.avoid), leader=part.leader and check.Leader(*part.leader))


def as_searched(problem: Problem, part: Part) -> tuple[Question, str]:
    """The checker's question and cells. Merged cells take the colors of length 2 in turn."""
    leader = part.leader and Leader(**part.leader._asdict())
    question = Question(
        problem, len(part.cells), part.avoid, part.rim, part.palindrome, part.sparse_half, leader
    )
    cells = list(part.cells)
    if part.merged:
        twos = [SYMBOLS[color] for color in question.wild]
        for turn, at in enumerate(at for at, cell in enumerate(part.cells) if cell == twos[0]):
            cells[at] = twos[turn % len(twos)]
    return question, "".join(cells)


@dataclass(frozen=True)
class PartTask:
    """States are parts. A witness is a counterexample."""

    problem: Problem
    folder: Path

    def describe(self) -> Mapping[str, Any]:
        return {"kind": "export", "lengths": list(self.problem.lengths)}

    def run(self, job: Job, seconds: float, stop: Stop) -> Outcome:
        begun, part, hints = core_time(), from_state(job.state), SearchHints(stop)
        try:
            step = self._step(part, hints)
        except Outgrown:
            step = self._step(part, SearchHints(Stop(), must_split=True))
        except Stopped:
            return Outcome((job.state,))
        except Counterexample as found:
            return Outcome((job.state,), witnesses=(found.coloring,))
        remaining = tuple(map(to_state, check.children(part, step.split))) if step.split else ()
        return Outcome(remaining, 0, hints.decisions, core_time() - begun, lessons=step)

    def check(self, job: Job, outcome: Outcome) -> None:
        for coloring in outcome.witnesses:
            require_good(self.problem, coloring)

    def settles(self, outcome: Outcome) -> bool:
        return bool(outcome.witnesses)

    def _step(self, part: Part, hints: SearchHints) -> Step:
        name = part.name()
        cnf, proof = self.folder / f"{name}.cnf", self.folder / f"{name}.drat"
        if not _is_whole(part, cnf, proof):
            question, cells = as_searched(self.problem, part)
            if split := hints.split(question, cells):
                return Step(name, split)
            try:
                lines = lemmas(question, cells, hints, lambda cell, color: self._literal(part, cell, color))
            except Counterexample:
                if part.leader and part.leader.slack:
                    return Step(name, [check.HALVE])
                raise
            _write(check.formula(part), lines, cnf, proof)
        return Step(name, [], cnf.stat().st_size + proof.stat().st_size)

    def _literal(self, part: Part, cell: int, color: int) -> int:
        is_merged = SYMBOLS[color] not in part.lengths
        return check.has(part, cell, SYMBOLS[self.problem.lengths.index(2) if is_merged else color])


def _is_whole(part: Part, cnf: Path, proof: Path) -> bool:
    try:
        dimacs = cnf.read_bytes()
        return dimacs == check.formula(part) and check.is_sealed(proof, dimacs)
    except OSError:
        return False


def _write(dimacs: bytes, lines: bytes, cnf: Path, proof: Path) -> None:
    seal = hashlib.sha256(dimacs)
    seal.update(lines)
    for path, blocks in ((cnf, [dimacs]), (proof, [f"c {seal.hexdigest()}\n".encode(), lines])):
        with atomic_path(path) as scratch, scratch.open("wb") as stream:
            stream.writelines(blocks)
