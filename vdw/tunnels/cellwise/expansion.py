"""The steps of a search: a node gives its children, for a whole level or depth-first.

Both kernels return once the grid's WORK counter reaches `until`, and go on when called with what they gave.
"""

from vdw.jit import bare_kernel, helper
from vdw.tunnels.cellwise.branching import choose, settle, twins
from vdw.tunnels.cellwise.gapsets import Words
from vdw.tunnels.cellwise.grid import DECISIONS, WORK, Grid, load_node
from vdw.tunnels.cellwise.inference import enqueue, narrow, propagate
from vdw.tunnels.cellwise.nodes import CELL, COLOR, COMPLETE, FRESH, SIZE
from vdw.tunnels.tuning import WORK_PER_NODE


@bare_kernel
def _child(grid: Grid, node: Words, taken: bool) -> bool:
    """Put on the grid the child in which the node's decision is taken or refused. False if it is dead."""
    load_node(grid, node)
    cell, color = node[CELL], node[COLOR]
    grid.counters[WORK] += WORK_PER_NODE
    if cell == FRESH:
        for each in range(node[SIZE]):
            enqueue(grid, each)
    else:
        grid.counters[DECISIONS] += taken
        narrow(grid, cell, 1 << color if taken else ~twins(grid, color))
    if not propagate(grid):
        return False
    choose(grid, settle(grid))
    return True


@helper
def copy_node(source: Words, target: Words) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@helper
def _branch(grid: Grid, node: Words, children: Words, count: int) -> int:
    """Append the live children, the one that takes the decision last."""
    for taken in range(int(node[CELL] == FRESH), 2):
        if _child(grid, node, taken == 1):
            copy_node(grid.node, children[count])
            count += 1
    return count


@bare_kernel
def expand(grid: Grid, nodes: Words, children: Words, until: int) -> tuple[int, int]:
    """Write the children of the first nodes, given room for two each. Returns how many of both."""
    done = count = 0
    while done < len(nodes) and grid.counters[WORK] < until:
        count = _branch(grid, nodes[done], children, count)
        done += 1
    return done, count


@bare_kernel
def descend(grid: Grid, stack: Words, height: int, until: int) -> int:
    """Search depth-first until the stack is empty or has a complete node on top. Returns its height.

    The stack needs as many rows as there are cells, and three more.
    """
    while height and stack[height - 1, CELL] != COMPLETE and grid.counters[WORK] < until:
        copy_node(stack[height - 1], stack[-1])
        height = _branch(grid, stack[-1], stack, height - 1)
    return height
