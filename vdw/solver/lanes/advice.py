"""The kernel's choice of a variable, for nodes that another program holds in its own numbering of atoms."""

from typing import NamedTuple

import numpy as np

from vdw.jit import standalone_kernel
from vdw.jit.vector import WORDS, aligned_vectors, lowest_bit, splat, word_of
from vdw.solver.clauses import Ints
from vdw.solver.lanes.batch import Workspace, new_workspace
from vdw.solver.lanes.branching import choose
from vdw.solver.lanes.piece import Piece
from vdw.solver.lanes.planes import LANES, Words, plane, set_plane, transpose


class Adviser(NamedTuple):
    piece: Piece
    work: Workspace
    foreign: Ints  # the other program's name for each atom of the piece
    tiles: Words

    @classmethod
    def of(cls, piece: Piece, foreign: Ints, width: int) -> "Adviser":
        return cls(piece, new_workspace(piece, 0), foreign, aligned_vectors(64 * width))

    def __call__(self, nodes: Words) -> Words:
        """For each row of bits, the atom to branch on, or -1 if all are decided."""
        atoms = np.full(len(nodes) + LANES, -1, np.int64)
        _advise(self.piece, self.work, self.foreign, self.tiles, nodes, atoms)
        return atoms[: len(nodes)]


@standalone_kernel
def _advise(piece: Piece, work: Workspace, foreign: Ints, tiles: Words, nodes: Words, atoms: Words) -> None:
    for first in range(0, len(nodes), LANES):
        for lane in range(min(len(nodes) - first, LANES)):
            for tile in range(nodes.shape[1]):
                tiles[tile * LANES + lane] = nodes[first + lane, tile]
        transpose(tiles, nodes.shape[1])
        for atom, name in enumerate(foreign):
            set_plane(work.planes, atom, plane(tiles, name))
        set_plane(work.planes, len(foreign) + 1, splat(-1))
        choose(piece, work.planes, work.choice, False, work.scratch)
        for variable in range(len(foreign) // 2):
            for word in range(WORDS):
                bits = word_of(plane(work.choice.chosen, variable), word)
                while bits:
                    atoms[first + lowest_bit(bits) * WORDS + word] = foreign[2 * variable + 1]
                    bits &= bits - 1
