"""A node of the search is one row of words: a header, then for each color the set of cells that may take it.

The cells from LEFT up to RIGHT are settled: however the open ones among them are filled, they hold no
progression and no forbidden word. So a cell that no progression needs stays open, and doubles nothing.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import to_text
from vdw.tunnels.cellwise.gapsets import Words

SIZE, CENTER, LEFT, RIGHT, CELL, COLOR, HEADER = range(7)
"""The header: the number of cells, the settled ones and their origin, and the decision to take next."""

FRESH = -1
"""In place of a CELL: nothing has been inferred yet."""
COMPLETE = -2
"""In place of a CELL: all cells are settled."""


def words_for(cells: int) -> int:
    return -(-cells // 64)


def fresh_nodes(domains: NDArray[Any], colors: int) -> Words:
    """One node for each row of `domains`, whose entries are the cells' possible colors as bit masks."""
    count, size = domains.shape
    sets = np.zeros((count, colors, 8 * words_for(size)), np.uint8)
    for color in range(colors):
        packed = np.packbits((domains >> color & 1).astype(bool), axis=1, bitorder="little")
        sets[:, color, : packed.shape[1]] = packed
    nodes = np.zeros((count, HEADER + colors * words_for(size)), np.int64)
    nodes[:, HEADER:] = sets.reshape(count, colors * sets.shape[2]).view("<i8")
    nodes[:, SIZE], nodes[:, CELL] = size, FRESH
    nodes[:, [CENTER, LEFT, RIGHT]] = size // 2
    return nodes


def possible_colors(node: Words, colors: int) -> NDArray[np.uint8]:
    """A table by color and cell, 1 where the cell may take the color."""
    sets = node[HEADER:].astype("<i8").view(np.uint8).reshape(colors, -1)
    return np.unpackbits(sets, axis=1, bitorder="little")[:, : node[SIZE]]


def settled_coloring(node: Words, colors: int) -> str:
    """A good coloring of the settled cells."""
    return to_text(possible_colors(node, colors)[:, node[LEFT] : node[RIGHT]].argmax(axis=0))
