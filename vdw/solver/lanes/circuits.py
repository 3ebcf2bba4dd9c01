"""The kernel's logic as circuits over anything that has &, |, ^ and ~: wires when compiled, ints in tests.

A number is a list of bits, the least significant first.
"""

from collections.abc import Sequence
from functools import cache, reduce
from operator import and_, or_
from typing import Protocol, Self, TypeVar


class _Bits(Protocol):
    def __and__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __xor__(self, other: Self, /) -> Self: ...
    def __invert__(self) -> Self: ...


Bit = TypeVar("Bit", bound=_Bits)


def refuted(true: Sequence[Bit], size: int) -> list[Bit]:
    """For each atom of a strip, whether all the others of some nogood are true. `size` is two or more.

    The nogoods of a strip are its stretches of `size` consecutive atoms.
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
    """The sum of bits that are worth 2**i in column i, or 2**width - 1 if it is larger."""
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
    overflow = reduce(or_, [*carries, *(bit for column in columns[width:] for bit in column)], zero)
    return [bit | overflow for bit in total]


def add(first: Sequence[Bit], second: Sequence[Bit], width: int) -> list[Bit]:
    return add_columns(list(zip(first, second, strict=True)), width)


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


def weight_bits(true: Sequence[Bit], false: Sequence[Bit], weights: Sequence[int]) -> list[tuple[int, Bit]]:
    """A nogood's weight as (column, bit) pairs: 0 if an atom is false, else `weights[atoms not true - 1]`.

    Beyond the table the weight is 0. With no atom missing it is arbitrary, as propagation rules that out.
    """
    live = ~reduce(or_, false)
    missing = add_columns([[~bit for bit in true]], len(true).bit_length())
    columns: dict[int, list[Bit]] = {}
    for count, weight in enumerate(weights[: len(true)], start=1):
        digits = [bit if count >> place & 1 else ~bit for place, bit in enumerate(missing)]
        # The largest count is the only one with all of its set digits.
        needed = [bit for place, bit in enumerate(digits) if count < len(true) or count >> place & 1]
        for column in range(weight.bit_length()):
            if weight >> column & 1:
                columns.setdefault(column, []).append(reduce(and_, needed))
    if len(true) == 1:
        return [(column, live) for column in columns]
    return [(column, reduce(or_, bits) & live) for column, bits in columns.items()]
