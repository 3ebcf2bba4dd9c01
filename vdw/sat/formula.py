"""A CNF formula in two flat arrays, with any cardinality constraints, and its cubes and models."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.errors import InputError

MAX_VARIABLES = 50_000_000

# Both are tuples of DIMACS literals: a clause needs one of them true, a cube all.
Clause: TypeAlias = tuple[int, ...]
Cube: TypeAlias = tuple[int, ...]
# The value of variable v is at index v - 1.
Model: TypeAlias = NDArray[np.bool_]

_CLAUSES_AT_ONCE = 65_536


class AtMost(NamedTuple):
    """At most `bound` of the literals are true. One that stands twice counts twice."""

    literals: tuple[int, ...]
    bound: int


def at_least(literals: Sequence[int], bound: int) -> AtMost:
    return AtMost(negated(literals), len(literals) - bound)


@dataclass(frozen=True, eq=False)
class Cnf:
    """Clause i is `literals[bounds[i]:bounds[i + 1]]`, over the variables 1 to `variables`.

    Its length and its iteration are those of the clauses, without the constraints `at_most`.
    """

    variables: int
    literals: NDArray[np.int32]
    bounds: NDArray[np.int64]
    at_most: tuple[AtMost, ...] = ()

    @classmethod
    def of(
        cls,
        clauses: Iterable[Sequence[int]],
        variables: int = 0,
        at_most: Iterable[tuple[Sequence[int], int]] = (),
    ) -> Cnf:
        """The formula of these clauses and pairs (literals, bound), with at least this many variables."""
        if constraints := tuple(AtMost(tuple(map(int, row)), int(bound)) for row, bound in at_most):
            counted = cls.of((each.literals for each in constraints), variables)
            return replace(cls.of(clauses, counted.variables), at_most=constraints)
        rows = list(clauses)
        literals = np.fromiter(chain.from_iterable(rows), np.int64)
        variables = max(variables, int(np.abs(literals).max(initial=0)))
        if variables > MAX_VARIABLES or not literals.all():
            raise InputError(f"variables are numbered from 1 to at most {MAX_VARIABLES:,}")
        return cls(variables, literals.astype(np.int32), np.cumsum([0, *map(len, rows)], dtype=np.int64))

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def __iter__(self) -> Iterator[list[int]]:
        for first in range(0, len(self), _CLAUSES_AT_ONCE):
            bounds = self.bounds[first : first + _CLAUSES_AT_ONCE + 1]
            literals = self.literals[bounds[0] : bounds[-1]].tolist()
            for start, end in pairwise((bounds - bounds[0]).tolist()):
                yield literals[start:end]

    @property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.bounds)

    def select(self, indices: NDArray[np.int64]) -> Cnf:
        """These clauses, in this order, without the constraints."""
        lengths = self.lengths[indices]
        bounds = np.concatenate(([0], np.cumsum(lengths)))
        places = np.arange(bounds[-1]) + np.repeat(self.bounds[indices] - bounds[:-1], lengths)
        return Cnf(self.variables, self.literals[places], bounds)

    @cached_property
    def simplified(self) -> Cnf:
        """The same models, with only those constraints that are neither void nor clauses in disguise."""
        kept, clauses = [], list[Clause]()
        for literals, bound in self.at_most:
            if bound < 0:
                clauses.append(())
            elif bound == len(literals) - 1:
                clauses.append(negated(literals))
            elif bound == 0:
                clauses += ((-literal,) for literal in literals)
            elif bound < len(literals):
                kept.append(AtMost(literals, bound))
        if len(kept) == len(self.at_most):
            return self
        more = Cnf.of(clauses)
        bounds = np.concatenate((self.bounds, self.bounds[-1] + more.bounds[1:]))
        return Cnf(self.variables, np.concatenate((self.literals, more.literals)), bounds, tuple(kept))

    @cached_property
    def counted(self) -> Cnf:
        """The literals of the constraints, as if they were clauses."""
        return Cnf.of((each.literals for each in self.at_most), self.variables)

    def is_satisfied_by(self, model: Model) -> bool:
        if len(model) != self.variables:
            return False
        counts = zip(self.counted._true_counts(model).tolist(), self.at_most, strict=True)
        return bool(self._true_counts(model).all()) and all(count <= each.bound for count, each in counts)

    def _true_counts(self, model: Model) -> NDArray[np.int64]:
        true = model[np.abs(self.literals) - 1] == (self.literals > 0)
        return np.diff(np.concatenate(([0], np.cumsum(true)))[self.bounds])

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(f"{self.variables} {len(self)} ".encode())
        digest.update(self.bounds.astype("<i8").tobytes())
        digest.update(self.literals.astype("<i4").tobytes())
        if self.at_most:
            digest.update(f"{self.counted.digest} {[each.bound for each in self.at_most]}".encode())
        return digest.hexdigest()


def negated(literals: Iterable[int]) -> tuple[int, ...]:
    """The clause that rules a cube out, or the cube that falsifies a clause."""
    return tuple(-literal for literal in literals)


def literals_text(literals: Iterable[int]) -> str:
    return " ".join(map(str, literals))


def text_literals(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split()))


def model_text(model: Model) -> str:
    return (model.view(np.uint8) + ord("0")).tobytes().decode("ascii")


def text_model(text: str) -> Model:
    model: Model = np.frombuffer(text.encode(), np.uint8) == ord("1")
    return model


def model_literals(model: Model) -> tuple[int, ...]:
    return tuple((np.arange(1, len(model) + 1) * np.where(model, 1, -1)).tolist())
