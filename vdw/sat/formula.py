"""A CNF formula in two flat arrays, and the cubes and models that go with it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.errors import InputError

MAX_VARIABLES = 50_000_000

# Both are tuples of DIMACS literals: a clause needs one of them true, a cube all.
Clause: TypeAlias = tuple[int, ...]
Cube: TypeAlias = tuple[int, ...]
# The value of variable v is at index v - 1.
Model: TypeAlias = NDArray[np.bool_]

_CLAUSES_AT_ONCE = 65_536


@dataclass(frozen=True, eq=False)
class Cnf:
    """Clause i is `literals[bounds[i]:bounds[i + 1]]`, over the variables 1 to `variables`."""

    variables: int
    literals: NDArray[np.int32]
    bounds: NDArray[np.int64]

    @classmethod
    def of(cls, clauses: Iterable[Sequence[int]], variables: int = 0) -> Cnf:
        """The formula of these clauses, with at least this many variables."""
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
        """These clauses, in this order."""
        lengths = self.lengths[indices]
        bounds = np.concatenate(([0], np.cumsum(lengths)))
        places = np.arange(bounds[-1]) + np.repeat(self.bounds[indices] - bounds[:-1], lengths)
        return Cnf(self.variables, self.literals[places], bounds)

    def is_satisfied_by(self, model: Model) -> bool:
        if len(model) != self.variables:
            return False
        true = model[np.abs(self.literals) - 1] == (self.literals > 0)
        true_before = np.concatenate(([0], np.cumsum(true)))
        return bool(np.diff(true_before[self.bounds]).all())

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(f"{self.variables} {len(self)} ".encode())
        digest.update(self.bounds.astype("<i8").tobytes())
        digest.update(self.literals.astype("<i4").tobytes())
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
