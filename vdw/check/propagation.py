"""The two steps of a search: propagating, and branching.

Atoms 2v and 2v + 1 are statements, each the negation of the other. A node is a row of 64-bit words, whose bit
a is set if atom a is known to be true. To work on 512 nodes at once, their rows are transposed: plane a then
says in which of the nodes, or lanes, atom a is true.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.check.lanes import LANES, WORDS, Lanes, get, put, repeated
from vdw.jit import bare_kernel, helper

Words: TypeAlias = NDArray[np.int64]
Atoms: TypeAlias = NDArray[np.uint32]

COMPLETE = -1
_EVEN_BITS = 0x5555555555555555


class Clauses(NamedTuple):
    """Clause i says that atoms[starts[i]:starts[i + 1]] are not all true.

    For each row (m, capacity) of `limits`, at most `capacity` of the first m atoms of `counted` are true.
    """

    starts: Atoms
    atoms: Atoms
    counted: Atoms
    limits: Words

    def repeating(self, marked: NDArray[np.bool_]) -> "Clauses":
        """The same clauses, with a copy of the marked ones in front."""
        sizes = np.diff(self.starts)
        marked = np.resize(marked, len(sizes)).astype(np.bool_)
        starts = np.concatenate([[0], sizes[marked], sizes]).cumsum().astype(np.uint32)
        return self._replace(starts=starts, atoms=np.append(self.atoms[np.repeat(marked, sizes)], self.atoms))


def propagate(clauses: Clauses, nodes: Words) -> NDArray[np.bool_]:
    """Add to the nodes all that follows by the clauses. Those that are then free of conflict are alive."""
    # The planes of the atoms, then those of the counter, each on a cache line of its own.
    room = np.zeros(nodes.shape[1] * LANES + (clauses.limits[:, 1].max() + 3) * WORDS, np.int64)
    alive, queue = np.ones(len(nodes), np.bool_), np.arange(2 ** len(nodes).bit_length())
    _propagate(clauses, nodes, alive, queue, room[-room.ctypes.data // 8 % WORDS :])
    return alive


@bare_kernel
def _propagate(clauses: Clauses, nodes: Words, alive: NDArray[np.bool_], queue: Words, planes: Words) -> None:
    """A node waits in the circular queue until a pass finds a conflict in it, or nothing new."""
    size, width = nodes.shape
    head, tail, wrap = 0, size, len(queue) - 1  # a power of 2 spares divisions
    while head < tail:
        lanes = min(tail - head, LANES)
        for lane in range(lanes):
            node = queue[(head + lane) & wrap]
            for word in range(width):
                planes[word * LANES + lane] = nodes[node, word]
        _transpose(planes, width)
        _apply_clauses(clauses, planes)
        for limit in clauses.limits:
            _apply_capacity(clauses.counted[: limit[0]], limit[1], planes, planes[width * LANES :])
        _transpose(planes, width)
        for lane in range(lanes):
            node, news, conflicts = queue[(head + lane) & wrap], 0, 0
            for word in range(width):
                bits = planes[word * LANES + lane]
                news |= bits ^ nodes[node, word]
                conflicts |= bits & bits >> 1 & _EVEN_BITS
                nodes[node, word] = bits
            alive[node] = not conflicts
            if news and not conflicts:
                queue[tail & wrap] = node
                tail += 1
        head += lanes


@helper
def _deny(planes: Words, atom: int, lanes: Lanes) -> None:
    put(planes, atom ^ 1, get(planes, atom ^ 1) | lanes)


@helper
def _apply_clauses(clauses: Clauses, planes: Words) -> None:
    for clause in range(len(clauses.starts) - 1):
        first = clauses.starts[clause]
        atom, size = clauses.atoms[first:], clauses.starts[clause + 1] - first
        # All branches do the same. The compiler keeps a tuple in registers, and unrolls the loops over it.
        if size == 2:
            _apply_clause(planes, (atom[0], atom[1]))
        elif size == 3:
            _apply_clause(planes, (atom[0], atom[1], atom[2]))
        elif size == 4:
            _apply_clause(planes, (atom[0], atom[1], atom[2], atom[3]))
        elif size == 5:
            _apply_clause(planes, (atom[0], atom[1], atom[2], atom[3], atom[4]))
        elif size == 6:
            _apply_clause(planes, (atom[0], atom[1], atom[2], atom[3], atom[4], atom[5]))
        else:
            _apply_clause(planes, atom[:size])


@helper
def _apply_clause(planes: Words, atoms: Iterable[int]) -> None:
    """An atom is false where all the others are true."""
    all_true = all_but_one = repeated(-1)
    for atom in atoms:
        true = get(planes, atom)
        all_true, all_but_one = all_true & true, all_true | all_but_one & true
    for atom in atoms:
        _deny(planes, atom, all_true | all_but_one & ~get(planes, atom))


@helper
def _apply_capacity(counted: Atoms, capacity: int, planes: Words, at_least: Words) -> None:
    """A counted atom is false where `capacity` others are true."""
    for count in range(capacity + 2):
        put(at_least, count, repeated(0 if count else -1))
    for atom in counted:
        for count in range(capacity + 1, 0, -1):
            put(at_least, count, get(at_least, count) | get(at_least, count - 1) & get(planes, atom))
    for atom in counted:
        full, over = get(at_least, capacity), get(at_least, capacity + 1)
        _deny(planes, atom, over | full & ~get(planes, atom))


@helper
def _transpose(planes: Words, width: int) -> None:
    """Transpose each 64 x 64 matrix of bits, by swapping ever smaller blocks across its diagonal."""
    block, mask = 32, 0xFFFFFFFF
    while block:
        for first in range(0, 64 * width, 2 * block):
            for low in range(first, first + block):
                swapped = (get(planes, low) >> block ^ get(planes, low + block)) & repeated(mask)
                put(planes, low, get(planes, low) ^ swapped << block)
                put(planes, low + block, get(planes, low + block) ^ swapped)
        block //= 2
        mask ^= mask << block


def branch(nodes: Words, hints: Words, atoms: int) -> tuple[Words, Words]:
    """For each node an open atom, or COMPLETE; and for each that has one, the children with and without it.

    The atom is the node's hint, unless that is no open atom.
    """
    chosen = np.resize(hints, len(nodes)).astype(np.int64)
    children = np.empty((2 * len(nodes), nodes.shape[1]), np.int64)
    return chosen, children[: _branch(nodes, chosen, atoms, children)]


@bare_kernel
def _branch(nodes: Words, chosen: Words, atoms: int, children: Words) -> int:
    count = 0
    for node in range(len(nodes)):
        atom = chosen[node]
        if not (0 <= atom < atoms and _is_open(nodes[node], atom)):
            atom = atoms - 1
            while atom > COMPLETE and not _is_open(nodes[node], atom):
                atom -= 1
        chosen[node] = atom
        for side in range(0 if atom == COMPLETE else 2):
            for word in range(nodes.shape[1]):
                children[count, word] = nodes[node, word]
            children[count, atom >> 6] |= 1 << ((atom ^ side) & 63)
            count += 1
    return count


@helper
def _is_open(node: Words, atom: int) -> bool:
    """Whether neither the atom nor its negation is true."""
    return bool(node[atom >> 6] >> (atom & 62) & 3 == 0)
