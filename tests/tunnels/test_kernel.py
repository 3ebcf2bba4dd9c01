"""The kernel against brute force and against the CNF, by the exact sets of windows that they admit."""

from concurrent.futures import ThreadPoolExecutor
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.solvers import Solver
from reference import good_colorings

from vdw.core.cnf import Formula
from vdw.core.constraints import Constraints
from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.tunnels.cellwise.expansion import descend
from vdw.tunnels.cellwise.grid import WORK, new_grid, root_node
from vdw.tunnels.cellwise.nodes import CELL, COMPLETE, possible_colors
from vdw.tunnels.frontier import Frontier
from vdw.tunnels.seeds import residue_spreads
from vdw.tunnels.shared_state import SharedState
from vdw.tunnels.tunnel import Mirror, Patterns, Spread, joint_constraints, resolve
from vdw.tunnels.window_search import WindowSearch


def windows_of(nodes, problem, constraints):
    """What the nodes stand for, with repeats. Open cells that reflect each other are filled together."""
    pairs = list(constraints.reflection.pairs()) if constraints.reflection else []
    found = []
    for node in nodes:
        options = [np.flatnonzero(column) for column in possible_colors(node, problem.colors).T]
        found += [
            "".join(map(str, cells))
            for cells in product(*options)
            if all(constraints.reflection.partners[cells[left]] == cells[right] for left, right in pairs)
        ]
    return sorted(found)


def breadth_first(problem, n, constraints, *, symmetry=False, memory=2**26, jobs=1):
    with ThreadPoolExecutor(jobs) as pool:
        search = WindowSearch(
            SharedState(problem, Control(jobs), pool, None), n, constraints, symmetry=symmetry
        )
        frontier = Frontier(search.root, memory)
        nodes = [node for block in search.exhaust(frontier) for node in block]
    return windows_of(nodes, problem, constraints), frontier


def depth_first(problem, n, constraints, work_per_call):
    grid = new_grid(problem, n, constraints, symmetry=False)
    stack = np.repeat(root_node(problem, n, constraints), n + 3, axis=0)
    height, nodes = 1, []
    while height := descend(grid, stack, height, grid.counters[WORK] + work_per_call):
        if stack[height - 1, CELL] == COMPLETE:
            height -= 1
            nodes.append(stack[height].copy())
    return windows_of(nodes, problem, constraints)


def by_sat(problem, n, constraints):
    formula = Formula(problem, n, constraints)
    with Solver(name="minisat22") as solver:
        solver.add_clause([formula.variable_count, -formula.variable_count])
        solver.append_formula(list(formula.clauses()))
        return sorted(formula.coloring(model) for model in solver.enum_models())


def obeys(text, tunnel):
    """The meaning of each tunnel, written out without the constraints."""
    if isinstance(tunnel, Patterns):
        lines = (text[start::gap] for gap in range(1, tunnel.max_gap + 1) for start in range(gap))
        return not any(word in line for line in lines for word in tunnel.words)
    if isinstance(tunnel, Spread):
        cells = text[tunnel.start :: tunnel.step]
        return all(given in (".", own) for given, own in zip(tunnel.seed, cells, strict=False))
    width = tunnel.width - (tunnel.width % 2 != (tunnel.axis == "cell"))
    middle = text[(len(text) - width) // 2 :][:width]
    swap = {str(a): str(b) for pair in tunnel.swaps for a, b in (pair, pair[::-1])}
    return all(swap.get(middle[i], middle[i]) == middle[-1 - i] for i in range(width // 2))


@st.composite
def cases(draw):
    lengths = draw(
        st.sampled_from([(3, 3), (4, 4), (3, 5), (5, 5), (3, 3, 3), (2, 2, 3, 3)])
        | st.lists(st.integers(1, 5), min_size=1, max_size=3).map(tuple)
    )
    problem, colors = Problem(lengths), "0123"[: len(lengths)]
    n = draw(st.integers(3, 12 if len(lengths) < 3 else 7))
    tunnels = []
    if draw(st.booleans()):
        tunnels.append(draw(st.sampled_from(Mirror(draw(st.just(n) | st.integers(3, n))).kinds(problem))))
    if draw(st.booleans()):
        words = draw(st.lists(st.text(colors, min_size=1, max_size=6), min_size=1, max_size=2))
        if draw(st.booleans()):
            words += [word[::-1] for word in words]
        tunnels.append(Patterns(tuple(words), draw(st.integers(1, 4))))
    if draw(st.booleans()):
        seed = draw(st.text(colors + "..", min_size=1, max_size=5))
        tunnels.append(Spread(seed, draw(st.integers(0, 2)), draw(st.integers(1, 3))))
    return problem, n, resolve(problem, tunnels)


@settings(max_examples=400)
@given(cases())
def test_kernel_and_cnf_admit_the_windows_of_brute_force(case):
    problem, n, tunnels = case
    constraints = joint_constraints(problem, tunnels, n)
    good = good_colorings(problem.lengths, n)
    expected = [text for text in good if all(obeys(text, tunnel) for tunnel in tunnels)]
    assert by_sat(problem, n, constraints) == expected
    assert breadth_first(problem, n, constraints)[0] == expected
    assert depth_first(problem, n, constraints, work_per_call=1) == expected


@settings(max_examples=200)
@given(cases())
def test_symmetry_loses_only_renamed_windows(case):
    problem, n, tunnels = case
    constraints = joint_constraints(problem, tunnels, n)
    colors = "0123"[: problem.colors]
    renamings = [
        str.maketrans(colors, "".join(order))
        for order in permutations(colors)
        if tuple(problem.lengths[int(color)] for color in order) == problem.lengths
    ]
    every, kept = (set(breadth_first(problem, n, constraints, symmetry=flag)[0]) for flag in (False, True))
    assert kept <= every <= {text.translate(renaming) for text in kept for renaming in renamings}


@pytest.mark.parametrize(("lengths", "n", "count"), [((4, 4), 34, 28), ((4, 4), 35, 0), ((3, 3, 3), 26, 48)])
def test_extreme_colorings_are_counted(lengths, n, count):
    assert len(breadth_first(Problem(lengths), n, Constraints())[0]) == count


@pytest.mark.parametrize(
    ("lengths", "n", "tunnels"),
    [
        ((5, 5), 100, [Mirror(axis="between", swaps=((0, 1),))]),
        ((6, 6), 241, [Mirror(axis="cell", swaps=()), Patterns()]),
        ((6, 6), 700, [Spread(), Patterns(("010101", "101010"), max_gap=70)]),
        ((6, 6), 500, [Spread()]),
    ],
)
def test_kernel_and_cnf_agree_on_wide_windows(lengths, n, tunnels):
    problem = Problem(lengths)
    if isinstance(tunnels[0], Spread):
        tunnels = [residue_spreads(problem, tunnels[0], 1131)[0], *tunnels[1:]]
    constraints = joint_constraints(problem, resolve(problem, tunnels), n)
    found = breadth_first(problem, n, constraints, jobs=2)[0]
    assert found == by_sat(problem, n, constraints)
    assert found


def test_gaps_beyond_one_vector_are_swept():
    """Two cells of color 0 lie 700 apart, and one more at that gap would end a progression."""
    problem, n = Problem((3, 1500)), 1401
    constraints = Constraints.fixing("0" + "1" * 699 + "0" + "1" * 699 + ".")
    assert [text[-1] for text in depth_first(problem, n, constraints, 10**6)] == ["1"]


def test_a_small_memory_drops_nothing():
    problem = Problem((4, 4))
    whole, roomy = breadth_first(problem, 22, Constraints())
    pieces, tight = breadth_first(problem, 22, Constraints(), memory=2500, jobs=2)
    assert pieces == whole == good_colorings((4, 4), 22)
    assert tight.breadths == roomy.breadths
    assert tight.peak_bytes <= 2500 < roomy.peak_bytes / 2
