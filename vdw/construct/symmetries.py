"""The symmetries that a block may have, and the search for a block that has one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import gcd
from typing import TypeAlias

import numpy as np

from vdw.construct import hitting
from vdw.construct.hitting import MAX_ATOMS, Numbers
from vdw.construct.primes import prime_factors, primitive_root
from vdw.core.coloring import Cells
from vdw.local.effort import Effort

Subset: TypeAlias = int
"""Residues, as the bits of a number."""

_CACHED = 4096
_CLAUSES_PER_SECOND = 100_000_000
_CLAUSES_PER_CALL = 2_000_000
_SETUP_SECONDS = 5e-4


@dataclass(eq=False)
class Symmetry:
    """A multiplier of the `group` keeps each residue in its class.

    The multiplier `turn` takes each of the first `turned` classes to the next, and the last of them to the
    first. That binds only the orbits that it takes through `turned` different ones, so never that of 0.
    """

    period: int
    group: Numbers
    turn: int = 1
    turned: int = 1

    @cached_property
    def orbits(self) -> tuple[Numbers, list[int]]:
        """For each residue, the number of its orbit under the group. For each orbit, its first residue."""
        orbits, firsts = np.full(self.period, -1), list[int]()
        while orbits[first := int(orbits.argmin())] < 0:
            orbits[self.group * first % self.period] = len(firsts)
            firsts.append(first)
        return orbits, firsts

    @cached_property
    def rings(self) -> list[list[int]]:
        """The orbits that `turn` binds to each other. Each ring is one variable of the search."""
        orbits, firsts = self.orbits
        turns = np.array([pow(self.turn, i, self.period) for i in range(self.turned)])
        rows = orbits[np.outer(firsts, turns) % self.period].tolist()
        rings = (row if len(set(row)) == self.turned else row[:1] for row in rows)
        return [ring for ring in rings if ring[0] == min(ring)]


def find_block(lengths: tuple[int, ...], symmetry: Symmetry, effort: Effort) -> Cells | None:
    """A block whose class c meets each progression of `lengths[c]` terms. None if none is found.

    Equal lengths must stand together, and those of the turned classes be equal. Each ring takes an atom for
    each class, of MAX_ATOMS in all. Given the effort, the search is exhaustive.
    """
    classes, (orbits, firsts), rings = len(lengths), symmetry.orbits, symmetry.rings
    atom_of = np.zeros((classes, len(firsts)), np.int64)
    for number, ring in enumerate(rings):
        for own, (turns, orbit) in product(range(classes), enumerate(ring)):
            image = (own + turns) % symmetry.turned if own < symmetry.turned else own
            atom_of[image, orbit] = number * classes + own
    atoms = np.arange(MAX_ATOMS)
    alone, variables = (hitting.atom_sets(each[:, None] == each) for each in (atoms, atoms // classes))
    # The group takes the progressions of one gap to those of another, and so does -1.
    gaps = np.array([first for first in firsts[1:] if orbits[first] <= orbits[-first]])
    clauses = hitting.progression_clauses(alone[atom_of[:, orbits]], np.array(lengths), gaps)
    clauses = np.concatenate([variables[: len(rings) * classes : classes], clauses])
    # Of the classes that may be renamed, residue 1 needs only the first.
    alike = symmetry.turned if symmetry.turned > 1 else lengths.count(lengths[0])
    allowed = hitting.atom_sets(~np.isin(atoms, atom_of[1:alike, orbits[1]]))
    tree, state = hitting.new_tree(clauses, variables ^ alone, allowed), hitting.SEARCHING
    effort.spent += _SETUP_SECONDS + sum(lengths) * len(gaps) * symmetry.period / _CLAUSES_PER_SECOND / 2
    while effort and state == hitting.SEARCHING:
        tree.counters[hitting.WORK] = 0
        state = hitting.advance(tree, _CLAUSES_PER_CALL)
        effort.spent += int(tree.counters[hitting.WORK]) / _CLAUSES_PER_SECOND
    if state != hitting.FOUND:
        return None
    block: Cells = hitting.chosen_atoms(tree)[atom_of].argmax(axis=0).astype(np.uint8)[orbits]
    return block


def symmetries(period: int, index: int, turned: int) -> Iterator[Symmetry]:
    """All whose group, together with its turns, has this index among the units of an odd period."""
    for group, larger in product(_subgroups(period, index * turned), _subgroups(period, index)):
        if not group & ~larger and (turn := _generator(period, larger, group, turned)):
            yield Symmetry(period, _members(group), turn, turned)


def _generator(period: int, larger: Subset, group: Subset, order: int) -> int | None:
    """A member of the larger group whose powers reach all `order` cosets of the smaller."""
    for unit in _members(larger).tolist():
        if not any(group >> pow(unit, exponent, period) & 1 for exponent in range(1, order)):
            return int(unit)
    return None


@lru_cache(maxsize=_CACHED)
def _subgroups(period: int, index: int) -> list[Subset]:
    """Those of this index among the units. Each is the part of a larger one in the kernel of a character."""
    units = _kernels(period, 1)[0]
    if index == 1 or units.bit_count() % index:
        return [units] * (index == 1)
    shared = {
        larger & kernel
        for order in range(2, index + 1)
        if index % order == 0
        for larger, kernel in product(_subgroups(period, index // order), _kernels(period, order))
    }
    return sorted(group for group in shared if group.bit_count() * index == units.bit_count())


@lru_cache(maxsize=_CACHED)
def _kernels(period: int, order: int) -> list[Subset]:
    """Those of the characters whose order divides this one."""
    sizes, logarithms = _logarithms(period)
    characters = np.array(list(product(*(range(0, order, order // gcd(order, size)) for size in sizes))))
    flags = (characters @ logarithms % order == 0) & (logarithms >= 0).all(axis=0)
    return list({int.from_bytes(row, "little") for row in np.packbits(flags, axis=1, bitorder="little")})


@lru_cache(maxsize=_CACHED // 16)
def _logarithms(period: int) -> tuple[list[int], Numbers]:
    """For each prime power in the period, the number of its units, and each residue's logarithm or -1."""
    sizes, rows = [], []
    for prime in prime_factors(period):
        modulus, root = gcd(period, prime ** period.bit_length()), primitive_root(prime)
        # One of these two is a primitive root of every power of the prime.
        root += prime * (pow(root, prime - 1, prime**2) == 1)
        sizes.append(modulus - modulus // prime)
        row, power = [-1] * modulus, 1
        for exponent in range(sizes[-1]):
            row[power], power = exponent, power * root % modulus
        rows.append(np.tile(row, period // modulus))
    return sizes, np.array(rows)


def _members(subset: Subset) -> Numbers:
    packed = np.frombuffer(subset.to_bytes(subset.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little")).astype(np.int64)
