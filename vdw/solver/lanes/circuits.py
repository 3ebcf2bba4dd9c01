"""The kernel's logic as circuits over anything that has &, |, ^ and ~: wires when compiled, ints in tests.

A number is a list of bits, the least significant first.
"""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import pairwise
from operator import and_, or_
from typing import Protocol, Self, TypeVar


class _Bits(Protocol):
    def __and__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __xor__(self, other: Self, /) -> Self: ...
    def __invert__(self) -> Self: ...


Bit = TypeVar("Bit", bound=_Bits)


def refuted(true: Sequence[Bit], size: int) -> list[Bit]:
    """For each atom of a strip, whether all the others of some clause are true. `size` is two or more.

    The clauses of a strip are its stretches of `size` consecutive atoms.
    """

    @cache
    def all_true(start: int, stop: int) -> Bit:
        return true[start] if stop == start + 1 else all_true(start, stop - 1) & true[stop - 1]

    def others_true(atom: int, start: int) -> Bit:
        sides = ((start, atom), (atom + 1, start + size))
        return reduce(and_, (all_true(*side) for side in sides if side[0] < side[1]))

    starts = range(len(true) - size + 1)
    return [
        reduce(or_, (others_true(atom, start) for start in starts if start <= atom < start + size))
        for atom in range(len(true))
    ]


def select(condition: Bit, then: Bit, otherwise: Bit) -> Bit:
    return ((then ^ otherwise) & condition) ^ otherwise


def add_columns(columns: Sequence[Sequence[Bit]], width: int) -> list[Bit]:
    """The sum of bits that are worth 2**i in column i. One that does not fit has at least its top bit."""
    zero = next(bit ^ bit for column in columns for bit in column)
    total: list[Bit] = []
    carries: list[Bit] = []
    for place in range(width):
        bits, carries = [*(columns[place] if place < len(columns) else ()), *carries], []
        while len(bits) > 2:
            first, second, third, *bits = bits
            bits.append(first ^ second ^ third)
            carries.append(select(first ^ second, third, first))
        if len(bits) == 2:
            carries.append(bits[0] & bits[1])
            bits = [bits[0] ^ bits[1]]
        total.append(bits[0] if bits else zero)
    return [
        *total[:-1],
        reduce(or_, [*carries, *(bit for column in columns[width:] for bit in column)], total[-1]),
    ]


def saturated(number: Sequence[Bit]) -> list[Bit]:
    """The number with one bit fewer, or the largest such if it does not fit."""
    return [bit | number[-1] for bit in number[:-1]]


def add(first: Sequence[Bit], second: Sequence[Bit], width: int) -> list[Bit]:
    """The sum, or 2**width - 1 if it is larger."""
    return saturated(add_columns(list(zip(first, second, strict=True)), width + 1))


def multiply(first: Sequence[Bit], second: Sequence[Bit]) -> list[Bit]:
    columns: list[list[Bit]] = [[] for _ in range(len(first) + len(second))]
    for low, left in enumerate(first):
        for high, right in enumerate(second):
            columns[low + high].append(left & right)
    return add_columns(columns, len(columns))


def exceeds(first: Sequence[Bit], second: Sequence[Bit]) -> Bit:
    result = first[0] & ~second[0]
    for left, right in zip(first[1:], second[1:], strict=True):
        result = select(left ^ right, left, result)
    return result


def missing(true: Sequence[Bit], false: Sequence[Bit], most: int) -> list[Bit]:
    """Whether no atom is false and k are not true, for k from 1 to `most` or to all. None counts as one."""
    # at_most[k]: no more than k of the atoms so far are missing. Beyond its end, that is sure.
    at_most = [true[0]]
    for bit in true[1:]:
        between = [fewer | before & bit for fewer, before in pairwise(at_most)]
        at_most = [at_most[0] & bit, *between, at_most[-1] | bit][: most + 1]
    live = ~reduce(or_, false)
    within = [*(bit & live for bit in at_most[1:]), live][:most]
    return [within[0], *(more & ~fewer for more, fewer in zip(within[1:], at_most[1:], strict=False))]
