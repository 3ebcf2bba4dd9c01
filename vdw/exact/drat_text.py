"""The lines of DRAT for a refuted binary tree.

Each branch gives one lemma, which rules out its smaller side. The larger side then follows by propagation,
so its atom stands in no lemma, and a lemma has at most log2(nodes) literals of the tree.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.check.propagation import Words
from vdw.jit import helper, kernel

Text: TypeAlias = NDArray[np.uint8]

DEAD = -1
_END, _DELETE = np.frombuffer(b"0\n", np.uint8), np.frombuffer(b"d ", np.uint8)


class _Branches(NamedTuple):
    """For each node, its two children, and the atom that leads to the smaller. That of a leaf is DEAD."""

    smaller: Words
    larger: Words
    atom: Words


def lemma_lines(tree: Words, literals: Words, prefix: bytes) -> bytes:
    """`tree` holds the atom of each node, breadth first; a first child makes it true, and a second false.

    Each lemma begins with `prefix`, and the last is nothing else. The others are deleted once they are used.
    """
    denials = np.array([f"{-literal} " for literal in literals], "S12").view(np.uint8).reshape(-1, 12)
    depth = len(tree).bit_length() + 1
    line = np.frombuffer(bytearray(prefix.ljust(len(prefix) + depth * denials.shape[1])), np.uint8)
    text = np.empty((len(tree) + 1) * (len(line) + len(_END) + len(_DELETE)), np.uint8)
    return text[: _write(_branches(tree), denials, line, len(prefix), text)].tobytes()


@kernel
def _branches(tree: Words) -> _Branches:
    branches, sizes, first = _Branches(tree.copy(), tree.copy(), tree.copy()), np.ones_like(tree), len(tree)
    for node in range(len(tree) - 1, -1, -1):
        if tree[node] != DEAD:
            first -= 2
            side = int(sizes[first + 1] < sizes[first])
            branches.smaller[node], branches.larger[node] = first + side, first + 1 - side
            branches.atom[node] ^= side
            sizes[node] += sizes[first] + sizes[first + 1]
    return branches


@kernel
def _write(branches: _Branches, denials: Text, line: Text, prefix: int, text: Text) -> int:
    """Depth first. A spine is a path of larger children; `line[: ends[d]]` rules out that of depth d."""
    heads, nodes, ends = np.zeros((3, 64), np.int64)
    depth, size, ends[0] = 0, 0, prefix
    while depth >= 0:
        node = nodes[depth]
        if branches.atom[node] != DEAD:
            ends[depth + 1] = _append(line, ends[depth], denials[branches.atom[node]])
            heads[depth + 1] = nodes[depth + 1] = branches.smaller[node]
            nodes[depth] = branches.larger[node]
            depth += 1
            continue
        size = _append(text, _append(text, size, line[: ends[depth]]), _END)
        # Checkers disagree on what deleting a unit means, so units stay.
        node = heads[depth]
        while ends[depth] and branches.atom[node] != DEAD:
            end = _append(line, ends[depth], denials[branches.atom[node]])
            size = _append(text, _append(text, _append(text, size, _DELETE), line[:end]), _END)
            node = branches.larger[node]
        depth -= 1
    return size


@helper
def _append(text: Text, size: int, more: Text) -> int:
    """Zero bytes are padding."""
    for byte in more:
        if byte:
            text[size] = byte
            size += 1
    return size
