"""The kernel that throws out primes, most of them after coloring only a few thousand residues.

Dividing by the gap only shifts the colors, so a forbidden row of colors at any gap condemns a prime.
The residues up to x hold about x * x / 2L progressions, which makes the square root of the usual work enough.
"""

from functools import cache
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.construct.primes import primes_between
from vdw.core.coloring import Cells
from vdw.jit import helper, kernel
from vdw.jit.vector import BITS, BYTES, any_bit, load, splat

MAX_REACH = 1 << 16
_NO_COLOR = 255
_GAPS_AT_ONCE = 4


class Factors(NamedTuple):
    """Each x from 2 to MAX_REACH is `one[x] * other[x]`, with `other[x]` = 1 exactly for the `primes`."""

    primes: NDArray[np.uint32]
    one: NDArray[np.uint32]
    other: NDArray[np.uint32]


@cache
def small_factors() -> Factors:
    numbers = np.arange(MAX_REACH + 1, dtype=np.uint32)
    other = np.ones_like(numbers)
    for prime in primes_between(1, isqrt(MAX_REACH)).tolist():
        other[prime * prime :: prime] = prime
    return Factors(primes_between(1, MAX_REACH).astype(np.uint32), numbers // other, other)


@helper
def _product(a: np.uint32, b: np.uint32, prime: np.uint32, inverse: np.uint32) -> np.uint32:
    """Montgomery's a * b / 2 ** 32 mod an odd prime, which needs no division and so vectorizes."""
    wide = np.uint64(a) * np.uint64(b)
    multiple = np.uint64(np.uint32(np.uint32(wide) * inverse)) * np.uint64(prime)
    rest = np.uint32((wide >> np.uint64(32)) - (multiple >> np.uint64(32)))
    return min(rest, np.uint32(rest + prime))


@helper
def _raise_all(bases: NDArray[np.uint32], powers: NDArray[np.uint32], prime: int, exponent: int) -> None:
    """Set each power to its base ** exponent * 2 ** 32 mod the prime. The bases are overwritten."""
    modulus = inverse = np.uint32(prime)
    for _ in range(4):
        inverse = np.uint32(inverse * (2 - modulus * inverse))
    one = (1 << 32) % prime
    square = np.uint32(one * one % prime)
    for i in range(len(bases)):
        bases[i] = _product(bases[i], square, modulus, inverse)
        powers[i] = one
    while exponent:
        if exponent & 1:
            for i in range(len(bases)):
                powers[i] = _product(powers[i], bases[i], modulus, inverse)
        for i in range(len(bases)):
            bases[i] = _product(bases[i], bases[i], modulus, inverse)
        exponent >>= 1


@helper
def _color_residues(prime: int, unity: int, colors: int, factors: Factors, table: Cells, reach: int) -> None:
    """Set table[x] = c(x) for x up to `reach`, where x ** ((prime - 1) / colors) = unity ** c(x)."""
    count = 0
    while count < len(factors.primes) and factors.primes[count] <= reach:
        count += 1
    bases, powers = np.empty(count, np.uint32), np.empty(count, np.uint32)
    for i in range(count):
        bases[i] = factors.primes[i]
    _raise_all(bases, powers, prime, (prime - 1) // colors)
    power = (1 << 32) % prime
    for color in range(colors):
        for i in range(count):
            bases[i] = color if powers[i] == power else bases[i]
        power = power * unity % prime
    for i in range(count):
        table[factors.primes[i]] = bases[i]
    table[1] = 0
    for x in range(2, reach + 1):
        total = np.uint8(table[factors.one[x]] + table[factors.other[x]])
        table[x] = min(total, np.uint8(total - colors))


@helper
def _root_of_unity(prime: int, colors: int) -> int:
    """A residue of order exactly `colors`."""
    base, order = 1, 0
    while order != colors:
        base += 1
        unity, square, exponent = 1, base, (prime - 1) // colors
        while exponent:
            unity = unity * square % prime if exponent & 1 else unity
            square, exponent = square * square % prime, exponent >> 1
        power, order = unity, 1
        while power != 1:
            power, order = power * unity % prime, order + 1
    return unity


@helper
def _fill_planes(table: Cells, reach: int, planes: Cells, margin: int, others: bool) -> None:
    """Bit j of planes[c, x] says that residue x + j * BYTES has color c, or with `others` another color.

    So one load from byte x on covers the BITS residues from x on, with no shifting of bits.
    """
    for x in range(reach + 1, reach + margin + BITS):
        table[x] = _NO_COLOR
    for color in range(len(planes)):
        plane, wanted = planes[color], np.uint8(color)
        for x in range(reach + margin):
            bits = np.uint8(0)
            for j in range(8):
                own = table[x + j * BYTES]
                bits = np.uint8(bits | (((own == wanted) != others) & (own != _NO_COLOR)) << j)
            plane[x] = bits


@helper
def _is_condemned(planes: Cells, reach: int, forbidden: Cells) -> bool:
    """Whether some progression within the residues 1 to `reach` has the colors of a forbidden row."""
    size, length = planes.shape[1], forbidden.shape[1]
    for start in range(1, reach, BITS):
        for row in range(len(forbidden)):
            wanted = forbidden[row]
            # Four gaps at a time share the work on addresses. Those too wide meet cells of no color.
            for gap in range(1, (reach - start) // (length - 1) + 1, _GAPS_AT_ONCE):
                a = b = c = d = splat(-1)
                for i in range(length):
                    offset = wanted[i] * size + start + i * gap
                    a &= load(planes, offset)
                    b &= load(planes, offset + i)
                    c &= load(planes, offset + 2 * i)
                    d &= load(planes, offset + 3 * i)
                if any_bit(a | b | c | d):
                    return True
    return False


@kernel
def first_survivor(
    primes: NDArray[np.int64],
    colors: int,
    forbidden: Cells,
    factors: Factors,
    near: int,
    far: int,
    others: bool,
) -> tuple[int, int]:
    """The index of the first prime whose residues up to `far` hold no forbidden row, or len(primes).

    With it comes the root of unity that was taken for color 1. Each prime is tried up to `near` first,
    then twice as far each time. All primes are odd and 1 mod `colors`. With `others`, each color in a row
    stands for all the others.
    """
    margin = BYTES + _GAPS_AT_ONCE * forbidden.shape[1]
    table = np.zeros(far + margin + BITS, np.uint8)
    planes = np.zeros((colors, far + margin), np.uint8)
    for index in range(len(primes)):
        prime = primes[index]
        unity, limit = _root_of_unity(prime, colors), min(far, prime - 1)
        reach = min(near, limit)
        while True:
            _color_residues(prime, unity, colors, factors, table, reach)
            _fill_planes(table, reach, planes, margin, others)
            if _is_condemned(planes, reach, forbidden):
                break
            if reach == limit:
                return index, unity
            reach = min(2 * reach, limit)
    return len(primes), 0
