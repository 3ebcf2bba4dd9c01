"""The steps of a search: a node gives its children, for a whole level or depth-first.

Both kernels return once the board's WORK counter reaches `until`, and go on when called with what they gave.
"""

from vdw.jit import bare_kernel, helper
from vdw.tunnels.cellwise.branching import choose, settle, twins
from vdw.tunnels.cellwise.gapsets import Words
from vdw.tunnels.cellwise.grid import DECISIONS, WORK, Board, load_node
from vdw.tunnels.cellwise.inference import enqueue, narrow, propagate
from vdw.tunnels.cellwise.nodes import CELL, COLOR, COMPLETE, FRESH, SIZE

WORK_PER_CALL = 2_000_000
"""About 20 ms, which keeps Ctrl-C quick."""
WORK_PER_NODE = 20


@bare_kernel
def _child(board: Board, node: Words, taken: bool) -> bool:
    """Put on the board the child in which the node's decision is taken or refused. False if it is dead."""
    load_node(board, node)
    cell, color = node[CELL], node[COLOR]
    board.counters[WORK] += WORK_PER_NODE
    if cell == FRESH:
        for each in range(node[SIZE]):
            enqueue(board, each)
    else:
        board.counters[DECISIONS] += taken
        narrow(board, cell, 1 << color if taken else ~twins(board, color))
    if not propagate(board):
        return False
    choose(board, settle(board))
    return True


@helper
def copy_node(source: Words, target: Words) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@helper
def _branch(board: Board, node: Words, children: Words, count: int) -> int:
    """Append the live children, the one that takes the decision last.."""
    for taken in range(int(node[CELL] == FRESH), 2):
        if _child(board, node, taken == 1):
            copy_node(board.node, children[count])
            count += 1
    return count


@bare_kernel
def expand(board: Board, nodes: Words, children: Words, until: int) -> tuple[int, int]:
    """Write the children of the first nodes, given room for two each. Returns how many of both."""
    done = count = 0
    while done < len(nodes) and board.counters[WORK] < until:
        count = _branch(board, nodes[done], children, count)
        done += 1
    return done, count


@bare_kernel
def descend(board: Board, stack: Words, height: int, until: int) -> int:
    """Search depth-first until the stack is empty or has a complete node on top. Returns its height.

    The stack needs as many rows as there are cells, and three more.
    """
    while height and stack[height - 1, CELL] != COMPLETE and board.counters[WORK] < until:
        copy_node(stack[height - 1], stack[-1])
        height = _branch(board, stack[-1], stack, height - 1)
    return height
