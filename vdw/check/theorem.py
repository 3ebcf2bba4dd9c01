"""A theorem: a claim that the checker has proved. And the sentences in which claims are made."""

import hashlib
import json
import re
from dataclasses import astuple, dataclass
from typing import Any

from vdw.core.errors import CheckFailed, counted
from vdw.core.problem import Problem


@dataclass(frozen=True)
class Reach:
    """What a search of start patterns shows of the good colorings without an image of `avoided`.

    One has `longest` cells. If each of n0 cells holds an image of a seed, none is longer than that and has
    n0 + margin cells.
    """

    problem: str
    avoided: tuple[str, ...]
    seeds: tuple[str, ...]
    longest: int
    margin: int


@dataclass(frozen=True)
class Theorem:
    """`grounds` says what was checked. Only the checker has seals, so no other code makes or alters one."""

    claim: str
    grounds: str
    reach: Reach | None
    seal: str

    def __post_init__(self) -> None:
        if self.seal != _seal(self.claim, self.grounds, self.reach):
            raise CheckFailed(f"the checker has not sealed the claim: {self.claim}")

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Theorem":
        """The inverse of `dataclasses.asdict`."""
        if reach := fields["reach"]:
            reach = Reach(**reach | {name: tuple(reach[name]) for name in ("avoided", "seeds")})
        return cls(fields["claim"], fields["grounds"], reach, fields["seal"])

    @property
    def figures(self) -> dict[str, Any]:
        """The claim, with the value or the pair that it states."""
        value = re.fullmatch(r"\S+ = (\d+)", self.claim)
        pair = re.fullmatch(r"The palindromic pair of \S+ is \((\d+), (\d+)\)", self.claim)
        return {
            "claim": self.claim,
            "value": value and int(value[1]),
            "pair": pair and (int(pair[1]), int(pair[2])),
        }


def inherited(note: str) -> Theorem:
    """The checker of ledgers without seals stored just the sentence that it had proved."""
    stated = re.fullmatch(
        r"If every good coloring of ([\d,]+) cells? holds (\w+), .*, then (\S+) = (\d+)", note
    )
    if not stated:
        return _proved(note, "")
    n0, value = int(stated[1].replace(",", "")), int(stated[4])
    return _proved(note, "", Reach(stated[3], (), (stated[2],), value - 1, value - n0))


def _proved(claim: str, grounds: str, reach: Reach | None = None) -> Theorem:
    return Theorem(claim, grounds, reach, _seal(claim, grounds, reach))


def _seal(claim: str, grounds: str, reach: Reach | None) -> str:
    return hashlib.sha256(
        json.dumps(["proved", claim, grounds, reach and astuple(reach)]).encode()
    ).hexdigest()


def value_claim(problem: Problem, longest: int, bound: int) -> str:
    return f"{problem} = {bound}" if bound == longest + 1 else f"{longest} < {problem} <= {bound}"


def pair_claim(problem: Problem, pair: tuple[int, int]) -> str:
    return f"The palindromic pair of {problem} is ({pair[0]}, {pair[1]})"


def unavoidability(n0: int, pattern: str) -> str:
    return f"every good coloring of {counted(n0, 'cell')} holds {pattern}, reversed or recolored"


def unavoidable_claim(problem: Problem, n0: int, pattern: str) -> str:
    return f"For {problem}, {unavoidability(n0, pattern)}"


def avoidable_claim(problem: Problem, value: int, pattern: str) -> str:
    return f"{problem} = {value}, and a longest good coloring avoids {pattern}, reversed or recolored"


def conditional_claim(problem: Problem, value: int, assumption: str) -> str:
    return f"If {assumption}, then {problem} = {value}"


def windows_claim(problem: Problem, windows: int, longest: int, avoided: str | None) -> str:
    return (
        f"For {problem}, the start patterns have {counted(windows, 'good window')}, and no good coloring"
        f"{'' if avoided is None else f' without {avoided}'} of more than {longest} cells holds one"
    )
