"""Lets plain Python over `Wire` values write straight-line vector code into a kernel."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from llvmlite import ir

from vdw.jit.vector import BYTES, VECTOR_IR, WORD_IR, WORDS

_ONES = VECTOR_IR([-1] * WORDS)
_OFFSET_IR = ir.IntType(32)


@dataclass(frozen=True)
class Wire:
    """A vector that the kernel will compute."""

    builder: Any
    value: Any

    def __and__(self, other: Wire) -> Wire:
        return Wire(self.builder, self.builder.and_(self.value, other.value))

    def __or__(self, other: Wire) -> Wire:
        return Wire(self.builder, self.builder.or_(self.value, other.value))

    def __xor__(self, other: Wire) -> Wire:
        return Wire(self.builder, self.builder.xor(self.value, other.value))

    def __invert__(self) -> Wire:
        return Wire(self.builder, self.builder.xor(self.value, _ONES))


@dataclass(frozen=True)
class Planes:
    """An aligned array of vectors, indexed by byte offset."""

    builder: Any
    array: Any

    def __getitem__(self, offset: Any) -> Wire:
        return Wire(self.builder, self.builder.load(self.array.address(offset)))

    def __setitem__(self, offset: Any, wire: Wire) -> None:
        self.builder.store(wire.value, self.array.address(offset))


def read_atoms(builder: Any, array: Any, start: Any, count: int) -> list[Any]:
    """`count` entries of an array of Offsets."""
    entries = array.address(start, ir.ArrayType(_OFFSET_IR, count), _OFFSET_IR)
    addresses = (builder.gep(entries, [WORD_IR(0), WORD_IR(i)]) for i in range(count))
    return [builder.zext(builder.load(address), WORD_IR) for address in addresses]


def negated(builder: Any, atom: Any) -> Any:
    return builder.xor(atom, WORD_IR(BYTES))


def broadcast_bit(builder: Any, word: Any, place: int) -> Wire:
    """One bit of an integer, in every lane."""
    bit = builder.trunc(builder.lshr(word, WORD_IR(place)), ir.IntType(1))
    return Wire(builder, builder.select(bit, _ONES, VECTOR_IR(None)))


def unpack(builder: Any, number: Any) -> list[Wire]:
    return [Wire(builder, builder.extract_value(number, place)) for place in range(number.type.count)]


def pack(wires: Sequence[Wire]) -> Any:
    number = ir.ArrayType(VECTOR_IR, len(wires))(ir.Undefined)
    for place, wire in enumerate(wires):
        number = wire.builder.insert_value(number, wire.value, place)
    return number


@contextmanager
def loop(builder: Any, start: Any, stop: Any, step: int) -> Iterator[Any]:
    from numba.core import cgutils

    with cgutils.for_range_slice(builder, start, stop, WORD_IR(step)) as (index, _):
        yield index


def cases(builder: Any, value: Any, constants: Iterable[int]) -> Iterator[int]:
    """A switch: what is emitted while a constant is current runs when `value` equals it."""
    after = builder.append_basic_block()
    switch = builder.switch(value, after)
    for constant in constants:
        block = builder.append_basic_block()
        switch.add_case(WORD_IR(constant), block)
        builder.position_at_end(block)
        yield constant
        builder.branch(after)
    builder.position_at_end(after)
