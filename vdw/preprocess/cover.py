"""What a set of start patterns claims: that every long good coloring holds one of them, window and all."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from vdw.problem import SYMBOLS, Problem


@dataclass(frozen=True)
class Case:
    """`count` consecutive patterns, each searched in `window` cells in which no word of `avoid` occurs.

    Where a good coloring holds an image of a seed, with `reach` more cells on either side that are free of
    `avoid`, an image of the coloring holds one of the patterns with its whole window inside that stretch.
    """

    window: int
    count: int
    avoid: tuple[str, ...] = ()
    seeds: tuple[str, ...] = ()
    size: int = 0
    reach: int = 0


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

        Unless a coloring holds a window of the first case, it is free of that case's seeds from `reach` cells
        off each end on. The same goes for the next case within that stretch, and so on. What is left in the
        end is free of the last seed, and so shorter than n0.
        """
        return 2 * sum(case.reach for case in self.cases)

    @property
    def covers_from(self) -> int | None:
        """N0: each good coloring of this many cells or more holds a pattern with its whole window inside."""
        return None if self.lemma is None or self.lemma.n0 is None else self.lemma.n0 + self.margin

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
            numbers = [_natural(fields[name]) for name in ("window", "count", "size", "reach")]
            window, count, size, reach = numbers
            avoid, seeds = (tuple(map(word, fields[name])) for name in ("avoid", "seeds"))
            if size > window or not all(avoid):
                raise ValueError("not a case")
            return Case(window, count, avoid, seeds, size, reach)

        lemma, avoided = data["lemma"], data["avoided"]
        if lemma is not None:
            lemma = Lemma(word(lemma["pattern"]), None if lemma["n0"] is None else _natural(lemma["n0"]))
        avoided = None if avoided is None else word(avoided)
        return cls(problem, tuple(map(case, data["cases"])), lemma, avoided, word(data["witness"]))


def _natural(value: object) -> int:
    if type(value) is not int or value < 0:
        raise ValueError("not a natural number")
    return value
