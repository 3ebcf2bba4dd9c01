"""What a set of start patterns claims: that every long good coloring holds one of them, window and all."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from vdw.core.problem import SYMBOLS, Problem
from vdw.solver.instance import Instance


@dataclass(frozen=True)
class Case:
    """`count` consecutive patterns, each searched in `window` cells with no word of `avoid` in their zone.

    The zone is the window less `rim` cells at each end. Let a good coloring hold an image of a seed with
    `reach` more cells on either side, and no word of `avoid` up to `reach - rim` cells from it. Then an image
    of the coloring holds one of the patterns with its window inside, and its zone within the latter stretch.
    """

    window: int
    count: int
    avoid: tuple[str, ...] = ()
    rim: int = 0
    seeds: tuple[str, ...] = ()
    size: int = 0
    reach: int = 0

    def admits(self, window: str) -> bool:
        zone = window[self.rim : self.window - self.rim]
        return not any(word in zone for word in self.avoid)


@dataclass(frozen=True)
class Lemma:
    """Every good coloring of `n0` cells holds an image of `pattern`. An `n0` of None is an assumption.

    The empty pattern stands for any word of `n0` cells, and so needs no proof.
    """

    pattern: str
    n0: int | None


@dataclass(frozen=True)
class Cover:
    """The cases in order. Each may avoid the seeds of those before it, and the last one's seed is `lemma`.

    Without a lemma the patterns are a mere list. With `avoided`, the claim is only about colorings that hold
    no image of that word. `witness` is the good coloring by whose length the margins were chosen.
    """

    problem: Problem
    cases: tuple[Case, ...]
    lemma: Lemma | None = None
    avoided: str | None = None
    witness: str = ""

    @property
    def total(self) -> int:
        return sum(case.count for case in self.cases)

    @property
    def margin(self) -> int:
        """N0 less the lemma's n0.

        Take a good coloring that holds no pattern's window. Case by case, it is free of all seeds so far
        once `depth` cells are cut from each end: a seed further in would have room for its window, and a zone
        free of earlier seeds. What is left in the end is free of the last seed, and so shorter than n0.
        """
        depth = 0
        for case in self.cases:
            depth = max(case.reach, depth + case.reach - case.rim)
        return 2 * depth

    @property
    def covers_from(self) -> int | None:
        """N0: each good coloring of this many cells or more holds a pattern with its whole window inside."""
        return None if self.lemma is None or self.lemma.n0 is None else self.lemma.n0 + self.margin

    def widest_window(self, seed: str) -> int:
        """For a single seed, if N0 is to stay within the witness. A window off center takes one cell."""
        n0 = self.lemma.n0 if self.lemma and self.lemma.n0 else 0
        return max(len(self.witness), 1) - n0 + len(seed) - 1

    def shifts(self, seed: str, window: int) -> int:
        """The steps of palindrome growth that a single seed gets. Each can cost a cell of margin.

        Pattern files do not store this number, so the way to find it is a part of their format.
        """
        closes = self.lemma is not None and not self.lemma.pattern
        return 0 if closes or not seed else max(self.widest_window(seed) - window, 0)

    def locate(self, index: int) -> tuple[int, int]:
        """The number of the case that pattern `index` belongs to, and its place in that case."""
        place = index
        for number, case in enumerate(self.cases):
            if 0 <= place < case.count:
                return number, place
            place -= case.count
        raise IndexError(f"there is no pattern {index}")

    def case_of(self, index: int) -> Case:
        return self.cases[self.locate(index)[0]]

    def instance(self, index: int) -> Instance:
        """The question whose solutions, with pattern `index` in their middle, are its good windows."""
        case = self.case_of(index)
        return Instance(self.problem, case.window, case.avoid, avoid_rim=case.rim)

    def to_json(self) -> dict[str, Any]:
        return {
            "lengths": list(self.problem.lengths),
            "cases": [
                asdict(case) | {"avoid": list(case.avoid), "seeds": list(case.seeds)} for case in self.cases
            ],
            "lemma": self.lemma and asdict(self.lemma),
            "avoided": self.avoided,
            "witness": self.witness,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Cover:
        """Raises ValueError, TypeError or KeyError unless `to_json` could have given `data`."""
        problem = Problem(tuple(map(_natural, data["lengths"])))

        def word(value: object) -> str:
            if not isinstance(value, str) or value.strip(SYMBOLS[: problem.colors]):
                raise ValueError("not a word over the colors")
            return value

        def case(fields: Mapping[str, Any]) -> Case:
            numbers = [_natural(fields[name]) for name in ("window", "count", "rim", "size", "reach")]
            window, count, rim, size, reach = numbers
            avoid, seeds = (tuple(map(word, fields[name])) for name in ("avoid", "seeds"))
            if max(size, 2 * rim) > window or rim > reach or not all(avoid):
                raise ValueError("not a case")
            return Case(window, count, avoid, rim, seeds, size, reach)

        lemma, avoided = data["lemma"], data["avoided"]
        if lemma is not None:
            lemma = Lemma(word(lemma["pattern"]), None if lemma["n0"] is None else _natural(lemma["n0"]))
        avoided = None if avoided is None else word(avoided)
        return cls(problem, tuple(map(case, data["cases"])), lemma, avoided, word(data["witness"]))


def _natural(value: object) -> int:
    if type(value) is not int or value < 0:
        raise ValueError("not a natural number")
    return value
