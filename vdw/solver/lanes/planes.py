"""Planes, stacks of rows, and the transposition between them.

A stack keeps word w of row r at [w, r]. Row 8i + j of a batch is bit i of word j in each plane.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.jit import helper
from vdw.jit.vector import BITS, BYTES, WORDS, Vector, bit_count, load, lowest_bit, splat, store, word_of

Words: TypeAlias = NDArray[np.int64]

LANES = BITS
TILE = 64


@helper
def plane(planes: Words, index: int) -> Vector:
    return load(planes, index * BYTES)


@helper
def set_plane(planes: Words, index: int, lanes: Vector) -> None:
    store(planes, index * BYTES, lanes)


@helper
def add_lanes(planes: Words, index: int, lanes: Vector) -> None:
    set_plane(planes, index, plane(planes, index) | lanes)


@helper
def open_lanes(planes: Words, variable: int) -> Vector:
    return ~(plane(planes, 2 * variable) | plane(planes, 2 * variable + 1))


@helper
def lane_count(lanes: Vector) -> int:
    total = 0
    for word in range(WORDS):
        total += bit_count(word_of(lanes, word))
    return total


@helper
def copy_planes(source: Words, target: Words, count: int) -> None:
    for index in range(count):
        set_plane(target, index, plane(source, index))


@helper
def _exchange(low: Vector, high: Vector, distance: int, mask: int) -> tuple[Vector, Vector]:
    moved = ((low >> distance) ^ high) & splat(mask)
    return low ^ (moved << distance), high ^ moved


@helper
def _exchange_twice(planes: Words, first: int, distance: int, near_mask: int, far_mask: int) -> None:
    """Two rounds of the butterfly that transposes a tile, at `distance` and at twice that."""
    for base in range(first, first + TILE, 4 * distance):
        for at in range(base, base + distance):
            a, b = _exchange(plane(planes, at), plane(planes, at + distance), distance, near_mask)
            c, d = _exchange(
                plane(planes, at + 2 * distance), plane(planes, at + 3 * distance), distance, near_mask
            )
            a, c = _exchange(a, c, 2 * distance, far_mask)
            b, d = _exchange(b, d, 2 * distance, far_mask)
            set_plane(planes, at, a)
            set_plane(planes, at + distance, b)
            set_plane(planes, at + 2 * distance, c)
            set_plane(planes, at + 3 * distance, d)


@helper
def transpose(planes: Words, tiles: int) -> None:
    """Turn planes into rows or back: transpose each 64 x 64 matrix of bits in place."""
    for first in range(0, tiles * TILE, TILE):
        _exchange_twice(planes, first, 1, 0x5555555555555555, 0x3333333333333333)
        _exchange_twice(planes, first, 4, 0x0F0F0F0F0F0F0F0F, 0x00FF00FF00FF00FF)
        _exchange_twice(planes, first, 16, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF)


@helper
def load_rows(stack: Words, first: int, count: int, planes: Words, scratch: Words) -> Vector:
    """Fill the planes from `count` rows of a stack, and return the lanes in use."""
    tiles, height = stack.shape
    for tile in range(tiles):
        for index in range(TILE):
            set_plane(planes, tile * TILE + index, load(stack, 8 * (tile * height + first + index * WORDS)))
    transpose(planes, tiles)
    for word in range(WORDS):
        rows = (count - word + WORDS - 1) // WORDS
        scratch[word] = -1 if rows == TILE else (1 << rows) - 1
    return plane(scratch, 0)


@helper
def push_rows(rows: Words, lanes: Vector, stack: Words, top: int, places: Words) -> int:
    """Push the given lanes of transposed planes onto a stack, and return its new top."""
    count = 0
    for word in range(WORDS):
        bits = word_of(lanes, word)
        while bits:
            places[count] = lowest_bit(bits) * WORDS + word
            bits &= bits - 1
            count += 1
    for tile in range(len(stack)):
        source, target = rows[tile * LANES :], stack[tile, top:]
        for at in range(count):
            target[at] = source[np.uint64(places[at])]
    return top + count
