"""The kernel of the block search: choose atoms, no two of them rivals, so that each clause holds one.

An atom says that some residues are in some class. Sets of atoms are rows of WORDS machine words.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.construct.tuning import STEERING_SLACK
from vdw.jit import bare_kernel, helper, kernel
from vdw.jit.vector import bit_count, lowest_bit

Numbers: TypeAlias = NDArray[np.int64]

WORDS = 2
MAX_ATOMS = 64 * WORDS
SEARCHING, FOUND, NONE = range(3)
DEPTH, WORK = range(2)
_HASH_FACTOR = 0x1E3779B97F4A7C15


class Tree(NamedTuple):
    """A depth-first search that can be resumed. `chosen`, `allowed` and `unmet` have a row for each depth."""

    clauses: Numbers
    rivals: Numbers
    """For each atom, those that it excludes. An atom and its rivals are one variable."""
    chosen: Numbers
    allowed: Numbers
    """The atoms that are chosen, or still may be."""
    unmet: Numbers
    """The clauses from this one on hold a chosen atom."""
    weights: Numbers
    counters: Numbers


def atom_sets(members: NDArray[np.bool_]) -> Numbers:
    """Rows of MAX_ATOMS flags, as sets."""
    return np.packbits(members, axis=-1, bitorder="little").view("<i8").astype(np.int64)


def new_tree(clauses: Numbers, rivals: Numbers, allowed: Numbers) -> Tree:
    chosen, alloweds = np.zeros((2, MAX_ATOMS + 1, WORDS), np.int64)
    alloweds[0] = allowed
    unmet = np.full(MAX_ATOMS + 1, len(clauses))
    return Tree(
        clauses, rivals, chosen, alloweds, unmet, np.zeros(MAX_ATOMS, np.int64), np.zeros(2, np.int64)
    )


def chosen_atoms(tree: Tree) -> NDArray[np.bool_]:
    """A flag for each atom, once the search has FOUND."""
    row = tree.chosen[tree.counters[DEPTH]].astype("<i8")
    return np.unpackbits(row.view(np.uint8), bitorder="little").astype(np.bool_)


@kernel
def progression_clauses(atoms: Numbers, lengths: Numbers, gaps: Numbers) -> Numbers:
    """For each class and progression, the atoms that put one of its terms in the class. No clause repeats.

    `atoms[c, x]` is the atom that puts residue x in class c, as a set.
    """
    period = atoms.shape[1]
    clauses = np.zeros((len(lengths) * len(gaps) * period, WORDS), np.int64)
    size = 1
    while size < 2 * len(clauses):
        size *= 2
    slots, count = np.zeros(size, np.int32), 0
    for own in range(len(lengths)):
        for gap in gaps:
            for start in range(period):
                cell = start
                for word in range(WORDS):
                    clauses[count, word] = 0
                for _ in range(min(lengths[own], period)):
                    for word in range(WORDS):
                        clauses[count, word] |= atoms[own, cell, word]
                    cell += gap if cell + gap < period else gap - period
                count += _is_new(clauses, count, slots)
    return clauses[:count]


@helper
def _is_new(clauses: Numbers, index: int, slots: NDArray[np.int32]) -> bool:
    """`slots` is a hash table of the clauses before it, counted from 1."""
    key = 0
    for word in range(WORDS):
        key = (key ^ clauses[index, word]) * _HASH_FACTOR
        key ^= key >> 32
    slot = key * _HASH_FACTOR >> 32 & len(slots) - 1
    while slots[slot]:
        difference = 0
        for word in range(WORDS):
            difference |= clauses[index, word] ^ clauses[slots[slot] - 1, word]
        if not difference:
            return False
        slot = slot + 1 & len(slots) - 1
    slots[slot] = index + 1
    return True


@bare_kernel
def advance(tree: Tree, budget: int) -> int:
    """Search on, until `budget` more clauses have been looked at."""
    limit = tree.counters[WORK] + budget
    while tree.counters[WORK] < limit:
        depth = tree.counters[DEPTH]
        shortest = _propagate(tree, depth)
        if not shortest:
            if not depth:
                return NONE
            tree.counters[DEPTH] -= 1
        elif not tree.unmet[depth]:
            return FOUND
        else:
            _branch(tree, depth, _heaviest_atom(tree, depth, shortest + STEERING_SLACK))
    return SEARCHING


@helper
def _branch(tree: Tree, depth: int, atom: int) -> None:
    """Go down with the atom, and leave this depth ready to go on without it."""
    for word in range(WORDS):
        tree.chosen[depth + 1, word] = tree.chosen[depth, word]
        tree.allowed[depth + 1, word] = tree.allowed[depth, word]
    tree.unmet[depth + 1] = tree.unmet[depth]
    tree.allowed[depth, atom >> 6] &= ~(1 << (atom & 63))
    _choose(tree, depth + 1, atom)
    tree.counters[DEPTH] += 1


@helper
def _choose(tree: Tree, depth: int, atom: int) -> None:
    tree.chosen[depth, atom >> 6] |= 1 << (atom & 63)
    for word in range(WORDS):
        tree.allowed[depth, word] &= ~tree.rivals[atom, word]


@helper
def _propagate(tree: Tree, depth: int) -> int:
    """Choose each atom that is the last of a clause. Returns the fewest that an unmet clause has left."""
    shortest = 1
    while shortest == 1:
        _set_met_aside(tree, depth)
        shortest = MAX_ATOMS
        for index in range(tree.unmet[depth]):
            size = _atoms_left(tree, depth, index)
            shortest = min(shortest, size)
            if not size:
                return 0
            if size == 1:
                for word in range(WORDS):
                    last = tree.clauses[index, word] & tree.allowed[depth, word]
                    if last:
                        _choose(tree, depth, 64 * word + lowest_bit(last))
    return shortest


@helper
def _set_met_aside(tree: Tree, depth: int) -> None:
    """Only the order of the clauses changes, so going back up needs no undoing."""
    clauses, kept = tree.clauses, np.uint64(0)
    tree.counters[WORK] += tree.unmet[depth]
    for index in range(tree.unmet[depth]):
        met = 0
        for word in range(WORDS):
            own = clauses[index, word]
            met |= own & tree.chosen[depth, word]
            clauses[index, word] = clauses[kept, word]
            clauses[kept, word] = own
        kept += np.uint64(not met)
    tree.unmet[depth] = kept


@helper
def _atoms_left(tree: Tree, depth: int, index: int) -> int:
    size = 0
    for word in range(WORDS):
        size += bit_count(tree.clauses[index, word] & tree.allowed[depth, word])
    return size


@helper
def _heaviest_atom(tree: Tree, depth: int, longest: int) -> int:
    """Choosing an atom shortens the clauses of its rivals, and refusing it shortens its own. Both count."""
    weights = tree.weights
    for atom in range(MAX_ATOMS):
        weights[atom] = 0
    for index in range(tree.unmet[depth]):
        size = _atoms_left(tree, depth, index)
        if size <= longest:
            for word in range(WORDS):
                left = tree.clauses[index, word] & tree.allowed[depth, word]
                while left:
                    weights[64 * word + lowest_bit(left)] += 1 << 2 * (longest - size)
                    left &= left - 1
    best, most = 0, 0
    for atom in range(MAX_ATOMS):
        weight = weights[atom] * (1 + _weight_of_rivals(tree, atom)) if weights[atom] else 0
        if weight > most:
            best, most = atom, weight
    return best


@helper
def _weight_of_rivals(tree: Tree, atom: int) -> int:
    total = 0
    for word in range(WORDS):
        left = tree.rivals[atom, word]
        while left:
            total += tree.weights[64 * word + lowest_bit(left)]
            left &= left - 1
    return total
