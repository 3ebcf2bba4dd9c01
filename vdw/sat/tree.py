"""Cubes as the paths of a tree: each lists its literals in the order in which they were chosen."""

from collections.abc import Iterable

from vdw.sat.formula import Cube, negated


def branchings(cubes: Iterable[Cube]) -> dict[Cube, dict[int, None]]:
    """Each inner node, with the literals that lead on from it."""
    nodes: dict[Cube, dict[int, None]] = {}
    for cube in cubes:
        for depth in reversed(range(len(cube))):
            branches = nodes.setdefault(cube[:depth], {})
            if cube[depth] in branches:
                break
            branches[cube[depth]] = None
    return nodes


def covering(cubes: tuple[Cube, ...]) -> list[Cube]:
    """These cubes, and after them a cube for each place where an assignment can leave their tree."""
    gaps = (
        node + negated(branches)
        for node, branches in branchings(cubes).items()
        if not any(-literal in branches for literal in branches)
    )
    return [*cubes, *(tuple(dict.fromkeys(gap)) for gap in gaps)] or [()]
