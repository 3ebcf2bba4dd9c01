"""A van der Waerden formula as iCNF, with cubes from the solver's own branching."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from vdw.core.cnf import Formula
from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS
from vdw.sat.formula import Cube, literals_text
from vdw.solver.cubes import cubes
from vdw.solver.instance import Instance

MAX_CUBES = 1_000_000


def icnf(formula: Formula, count: int, comments: Iterable[str] = ()) -> Iterator[str]:
    """The text in chunks: the clauses of `formula.dimacs`, then about `count` cubes that leave no gap."""
    if formula.cardinality:
        raise InputError("--cubes does not go with --cardinality, since iCNF has clauses only")
    lines = [f"a {literals_text((*cube, 0))}\n" for cube in formula_cubes(formula, count)]
    for chunk in formula.dimacs(comments):
        yield "p inccnf\n" if chunk.startswith("p cnf") else chunk
    yield "".join(lines)


def formula_cubes(formula: Formula, count: int) -> list[Cube]:
    """The leaves of a complete tree, each with its literals in the order of the decisions."""
    if not 1 <= count <= MAX_CUBES:
        raise InputError(f"the number of cubes must be from 1 to {MAX_CUBES:,}, not {count}")
    fixed = dict(formula.constraints.fixed)
    state = "".join(SYMBOLS[fixed[cell]] if cell in fixed else OPEN_SYMBOL for cell in range(formula.n))
    leaves = cubes(Instance(formula.problem, formula.n, palindrome=formula.palindrome), state, count)
    return list(_paths(formula, leaves, ()))


def _paths(formula: Formula, leaves: list[str], path: Cube) -> Iterator[Cube]:
    if len(leaves) == 1:
        yield path
        return
    # In depth-first order, the cell of the top decision is the one that changes least often.
    differing = (
        cell
        for cell, (first, last) in enumerate(zip(leaves[0], leaves[-1], strict=True))
        if first != last and all(leaf[cell] != OPEN_SYMBOL for leaf in leaves)
    )
    cell = min(differing, key=lambda cell: sum(1 for _ in groupby(leaf[cell] for leaf in leaves)))
    for color, below in groupby(leaves, key=lambda leaf: leaf[cell]):
        yield from _paths(formula, list(below), (*path, formula.literal(cell, SYMBOLS.index(color))))
