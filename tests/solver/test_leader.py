"""The leader's jobs in the search, the checker and the exported script, against brute force."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pieces import shrink_pieces
from pysat.formula import CNF
from pysat.solvers import Minisat22
from reference import good_colorings, is_good

from vdw.check import tree
from vdw.check.formula import formula_of, numbers
from vdw.check.job import halved, refutation, require_receipt, with_leader
from vdw.core.coloring import completes, to_cells
from vdw.core.control import Stop
from vdw.core.problem import SYMBOLS, Problem
from vdw.solver.depth_first import Goal, explore, first_states
from vdw.solver.hints import SearchHints
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader, Window
from vdw.solver.node import Node, Rule
from vdw.solver.subtree import Subtree
from vdw.verdicts.exporting.folder import check

# The most cells at which brute force is quick.
CELLS = {(3, 3): 9, (3, 4): 18, (4, 4): 10, (5, 3): 11, (3, 3, 3): 6, (2, 3, 3): 8, (2, 3, 2): 7}
NUMBERS = {(3, 3): 9, (3, 5): 22, (4, 4): 35, (3, 3, 3): 27, (2, 3, 4): 21, (2, 2, 3, 3): 17, (6, 3): 32}


def draw_leader(draw, lengths, n):
    wild = Instance(Problem(lengths), n).wild_colors
    kinds = [SYMBOLS[color] for color in range(len(lengths)) if color not in wild[1:]]
    rim = draw(st.integers(0, (n - 1) // 2))
    return Leader("".join(draw(st.permutations(kinds))), draw(st.integers(1, 2 * rim + 1)), rim)


@st.composite
def instances(draw):
    lengths = draw(st.sampled_from(sorted(CELLS)))
    n = draw(st.integers(1, CELLS[lengths]))
    return Instance(Problem(lengths), n, leader=draw_leader(draw, lengths, n))


def merged(instance, coloring):
    return coloring.translate(
        {ord(SYMBOLS[color]): SYMBOLS[instance.wild_colors[0]] for color in instance.wild_colors}
    )


def images(instance, coloring):
    lengths = instance.problem.lengths
    for names in permutations(range(len(lengths))):
        if [lengths[name] for name in names] == list(lengths):
            renamed = "".join(SYMBOLS[names[int(color)]] for color in coloring)
            yield from (merged(instance, renamed), merged(instance, renamed[::-1]))


def leads(instance, coloring, place):
    leader = instance.leader
    offsets = sorted(range(-leader.size, leader.size), key=lambda offset: (abs(offset), -offset))[
        : leader.size
    ]

    def word(cells, at):
        return [leader.order.index(cells[at + offset]) for offset in offsets]

    places = range(leader.rim, len(coloring) - leader.rim)
    return word(coloring, place) == min(
        word(image, at) for image in images(instance, coloring) for at in places
    )


def led(instance, n, place):
    colorings = {merged(instance, each) for each in good_colorings(instance.problem.lengths, n)}
    return {coloring for coloring in colorings if leads(instance, coloring, place)}


def leaves(instance, data):
    """Some cover of the places, as the search's windows, the checker's jobs and the script's parts."""
    problem, n, leader = instance.problem, instance.n, instance.leader
    (job,) = with_leader(refutation(problem, n), **vars(leader)).parts
    part = check.Part(dict(zip(SYMBOLS, problem.lengths, strict=False)), "." * n)
    part = check.reduced(part, merge=bool(instance.wild_colors), leader=vars(leader))
    waiting = [(Window(job.cells, leader.rim, n - len(job.cells)), job, part)]
    while waiting:
        window, job, part = waiting.pop()
        if window.slack and data.draw(st.booleans()):
            waiting += zip(window.halves(), halved(job).parts, check.children(part, [-1]), strict=True)
        else:
            yield window, job, part


def with_word(instance, window, coloring):
    """The window with the cells of the leader's word, which the coloring has in its own names."""
    cells, unused = list(window.cells), [SYMBOLS[color] for color in reversed(instance.wild_colors)]
    wild = unused[-1:]
    for cell in window.word_cells(instance.leader):
        cells[cell] = unused.pop() if coloring[cell] in wild else coloring[cell]
    return "".join(cells)


def by_search(instance, window):
    if (node := Node.at(instance, str(window))) is None:
        return []
    subtree = Subtree(node, Rule.PRODUCT)
    visit = subtree.exhaust(Stop(), 1e9, 1e9)
    rows = subtree.colorings(visit, every_naming=False) if visit.rows else []
    return ["".join(SYMBOLS[color] for color in row) for row in rows]


def by_checker(question, cells):
    formula = formula_of(question, question.word(cells))
    if not len(root := formula.root(cells)):
        return []
    found = tree._complete_nodes(question, formula.clauses, numbers(cells)[None], root, tree.Hints())
    return ["".join(SYMBOLS[color] for color in row) for nodes in found for row in formula.colorings(nodes)]


def by_script(part):
    literals = [
        {check.has(part, cell, color): color for color in part.lengths} for cell in range(len(part.cells))
    ]
    with Minisat22(bootstrap_with=CNF(from_string=check.formula(part).decode())) as solver:
        solver.add_clause([10**3])
        while solver.solve():
            true = [next(each for each in cell if each in solver.get_model()) for cell in literals]
            yield "".join(cell[literal] for cell, literal in zip(literals, true, strict=True))
            solver.add_clause([-literal for literal in true])


@settings(max_examples=60)
@given(instances(), st.data())
def test_the_solutions_of_a_job_are_the_windows_that_its_leader_leads(instance, data):
    window, job, part = data.draw(st.sampled_from(list(leaves(instance, data))))
    windows = sorted(
        {merged(instance, each) for each in good_colorings(instance.problem.lengths, window.cells)}
    )
    expected = led(instance, len(window.cells), window.place)
    for coloring in (
        data.draw(st.lists(st.sampled_from(windows), max_size=3)) + sorted(expected)[:2] if windows else ()
    ):
        cells = with_word(instance, window, coloring)
        wanted = sorted(each for each in expected if with_word(instance, window, each) == cells)
        for found in (
            by_search(instance, window._replace(cells=cells)),
            by_checker(job.question, cells),
            by_script(part._replace(cells=merged(instance, cells))),
        ):
            assert sorted(merged(instance, each) for each in found) == wanted


@settings(max_examples=60)
@given(instances(), st.data())
def test_each_good_coloring_has_an_image_in_the_one_job_that_has_its_leader(instance, data):
    jobs, rim, n = list(leaves(instance, data)), instance.leader.rim, instance.n
    for window, job, part in jobs:
        assert (job.cells, job.question.leader.place, job.question.leader.slack) == window
        assert (part.cells, part.leader.place, part.leader.slack) == window
    covered = set()
    for place in range(rim, n - rim):
        (window,) = (each for each, _, _ in jobs if 0 <= place - each.place <= each.slack)
        for coloring in led(instance, n, place):
            inner = coloring[place - window.place :][: len(window.cells)]
            assert len(inner) == len(window.cells) and leads(instance, inner, window.place)
            covered.update(images(instance, coloring))
    assert covered == {merged(instance, each) for each in good_colorings(instance.problem.lengths, n)}


@given(st.lists(st.text("012", min_size=9, max_size=9), min_size=1, max_size=40), st.integers(0, 8))
def test_each_solution_completes_one_of_the_windows_around_them(solutions, place):
    rows = np.array([to_cells(each) for each in solutions])
    by_search = [window.cells for window in Window("." * 9, place, 1).around(rows)]
    for shared in (by_search, list(tree._shared_cells(rows.astype(np.int8), place))):
        assert all(sum(completes(each, cells) for cells in shared) == 1 for each in solutions)


@st.composite
def near_the_number(draw):
    lengths = draw(st.sampled_from(sorted(NUMBERS)))
    n = NUMBERS[lengths] - draw(st.integers(0, 1))
    return Instance(Problem(lengths), n, leader=draw_leader(draw, lengths, n))


@settings(max_examples=20)
@given(near_the_number(), st.booleans())
def test_the_search_and_the_checker_find_a_coloring_exactly_if_there_is_one(instance, small):
    exists = instance.n < NUMBERS[instance.problem.lengths]
    with pytest.MonkeyPatch.context() as patch:
        if small:
            shrink_pieces(patch)
        found = [explore(instance, state, 60, Stop(), goal=Goal.FIRST) for state in first_states(instance)]
        colorings = [each.example for each in found if each.example]
        assert bool(colorings) == exists and (exists or not any(each.remaining for each in found))
        whole = refutation(instance.problem, instance.n)
        receipts, waiting = with_leader(whole, **vars(instance.leader))
        try:
            while waiting:
                receipt, parts = tree.step(waiting.pop(), SearchHints(Stop()))
                receipts, waiting = receipts + receipt, waiting + parts
        except tree.Counterexample as caught:
            assert exists
            colorings.append(caught.coloring)
        else:
            assert not exists
            require_receipt(whole, 0, receipts, "all")
    assert all(len(each) == instance.n and is_good(instance.problem.lengths, each) for each in colorings)
