"""An instance as clauses. Each lists atoms that cannot all be true.

Variable v has the atoms 2v and 2v + 1, each the negation of the other. With two colors a variable is a
cell, and atom 2v + c says that it has color c. Otherwise a cell has a variable for each color ("one-hot"),
whose odd atom says that the cell has the color.

The instance's wild colors are one color here.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import OPEN, Cells, to_cells
from vdw.core.problem import Problem
from vdw.core.question import Forbidden
from vdw.solver.instance import Instance

Ints: TypeAlias = NDArray[np.int32]

# An atom's value is what it adds to the count of a clause's missing atoms. One false atom outweighs all.
TRUE, UNSET, FALSE = 0, 1, 1 << 16


class Clauses(NamedTuple):
    """Clause i is atoms[starts[i]:starts[i + 1]]. The first `scored` of them steer the branching.

    Those of a leader come next, and from `coloring` on those that give each cell a color.
    """

    starts: Ints
    atoms: Ints
    scored: int
    coloring: int
    variables_per_cell: int
    plain: Ints  # [cell, color that is not wild] -> atom
    wild: Ints  # cell -> atom; empty without wild colors
    limits: Ints  # rows (m, capacity): at most so many of the first m cells are wild. The last is for all


@dataclass(frozen=True)
class Encoding:
    """The clauses of an instance, and the translation between its colorings and their variables."""

    problem: Problem
    clauses: Clauses
    folded: Ints  # for each cell, the cell that stands for it; a palindrome has half as many
    has_color: Ints  # [folded cell, color] -> atom
    wild_colors: tuple[int, ...]

    def values(self, cells: Cells) -> tuple[Ints, list[int]] | None:
        """The atoms' values in a partial coloring and its unused wild colors; None if it clashes."""
        places = np.flatnonzero(cells != OPEN)
        true = self.has_color[self.folded[places], cells[places]]
        values = np.full(2 * self.clauses.variables_per_cell * len(self.has_color), UNSET, np.int32)
        if self.clauses.variables_per_cell > 1:
            values[self.has_color[self.folded[places]]] = FALSE
            values[self.has_color[self.folded[places]] ^ 1] = TRUE
        values[true], values[true ^ 1] = TRUE, FALSE
        uses = [np.count_nonzero(cells == color) for color in self.wild_colors]
        by_cell = np.empty(len(self.has_color), np.uint8)
        by_cell[self.folded[places]] = cells[places]
        if max(uses, default=0) > 1 or (by_cell[self.folded[places]] != cells[places]).any():
            return None
        return values, [color for color, used in zip(self.wild_colors, uses, strict=True) if not used]

    def colorings(self, true_atoms: NDArray[np.bool_]) -> Cells:
        """One coloring for each row of complete assignments. Wild cells get the first wild color."""
        return np.asarray(true_atoms[:, self.has_color].argmax(axis=2), np.uint8)[:, self.folded]


@lru_cache(maxsize=32)
def encode(instance: Instance) -> Encoding:
    lengths, n = instance.problem.lengths, instance.n
    folded = np.fromiter(map(instance.folded, range(n)), np.int32)
    wild_colors = instance.wild_colors
    plain_colors = [color for color in range(len(lengths)) if color not in wild_colors]

    per_cell = 1 if len(lengths) == 2 else max(len(plain_colors) + bool(wild_colors), 2)
    first_atoms = 2 * per_cell * np.arange(instance.distinct_cells, dtype=np.int32)[:, None]
    slots = np.full(len(lengths), len(plain_colors), np.int32)
    slots[plain_colors] = range(len(plain_colors))
    has_color = first_atoms + (slots if per_cell == 1 else 2 * slots + 1)

    forbidden = [*map(instance.progressions, plain_colors), *instance.words()]
    blocks = [has_color[folded[_progressions(each)], np.array(each.colors, np.intp)] for each in forbidden]
    if instance.palindrome:
        blocks = [part for block in blocks for part in _without_repeats(block)]
    scored = sum(map(len, blocks))
    if per_cell > 1:
        blocks.append(first_atoms + 2 * np.arange(slots.max() + 1, dtype=np.int32))
        # A single color is padded with a second that no cell may have.
        blocks += [first_atoms + 3] if slots.max() == 0 else []

    sizes = np.repeat([block.shape[1] for block in blocks], [len(block) for block in blocks]).astype(int)
    starts = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
    atoms = np.concatenate([np.empty(0, np.int32), *(block.ravel() for block in blocks)])
    plain, wild = np.ascontiguousarray(has_color[:, plain_colors]), has_color[:, wild_colors[:1]].flatten()
    limits = [(n // 2, len(wild_colors) // 2)] * instance.sparse_half + [(n, len(wild_colors))]
    clauses = Clauses(
        starts,
        atoms,
        scored,
        scored,
        per_cell,
        plain,
        wild,
        np.array(limits * bool(wild_colors), np.int32).reshape(-1, 2),
    )
    return Encoding(instance.problem, clauses, folded, has_color, wild_colors)


@lru_cache(maxsize=32)
def encode_window(instance: Instance, n: int, word: str) -> Encoding:
    """n cells around the leader of an instance, whose word begins with `word`."""
    encoding, leader = encode(Instance(instance.problem, n)), instance.leader
    assert leader is not None
    clauses, readings, blocks = encoding.clauses, leader.readings(n), []
    for start in map(to_cells, leader.outranking(instance.problem, word)):
        given = np.flatnonzero(start != OPEN)
        blocks.append(encoding.has_color[readings[:, given], start[given]])
    ends = np.repeat([block.shape[1] for block in blocks], len(readings)).cumsum(dtype=np.int32)
    last, cut = clauses.scored, clauses.starts[clauses.scored]
    atoms = np.concatenate([clauses.atoms[:cut], *(block.ravel() for block in blocks), clauses.atoms[cut:]])
    later = clauses.starts[last + 1 :] + len(atoms) - len(clauses.atoms)
    starts = np.concatenate([clauses.starts[: last + 1], cut + ends, later])
    return replace(encoding, clauses=clauses._replace(starts=starts, atoms=atoms, coloring=last + len(ends)))


def _progressions(forbidden: Forbidden) -> Ints:
    """The cells of one progression a row. Those that differ by one step of their gap are neighbors."""
    steps = np.arange(len(forbidden.colors), dtype=np.int32)
    rows = [np.empty((0, len(steps)), np.int32)]
    for gap in forbidden.gaps:
        starts = forbidden.starts(gap)
        firsts = np.arange(starts.start, starts.stop, dtype=np.int32)
        rows.append(firsts[np.argsort(firsts % gap, kind="stable"), None] + gap * steps)
    return np.concatenate(rows)


def _without_repeats(block: Ints) -> list[Ints]:
    """Folding repeats atoms and clauses. What is left, as one block for each size."""
    rows = np.sort(block, axis=1)
    rows = rows[~((rows[:, 1:] ^ rows[:, :-1]) == 1).any(axis=1)]
    fresh = np.diff(rows, axis=1, prepend=-1) != 0
    sizes = fresh.sum(axis=1)
    return [
        np.unique(rows[sizes == size][fresh[sizes == size]].reshape(-1, size), axis=0)
        for size in np.unique(sizes)
    ]
