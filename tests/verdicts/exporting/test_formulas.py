"""The folder's formulas, reductions and splits, against brute force."""

from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.formula import CNF
from pysat.solvers import Minisat22
from reference import good_colorings, has_sparse_half

from vdw.core.problem import SYMBOLS
from vdw.verdicts.exporting.folder import check
from vdw.verdicts.exporting.folder.check import Part

LENGTHS = [(3,), (1, 3), (2, 4), (3, 3), (3, 4), (2, 2, 2), (2, 2, 3), (3, 2, 3), (3, 3, 3), (2, 3, 2, 2, 3)]
WITH_TWOS = [lengths for lengths in LENGTHS if 2 in lengths]


@st.composite
def parts(draw, choices=LENGTHS, avoiding=True):
    lengths = draw(st.sampled_from(choices))
    colors, n = SYMBOLS[: len(lengths)], draw(st.integers(1, 10 if len(lengths) < 3 else 6))
    cells = draw(st.just("." * n) | st.text(colors, max_size=2).map(lambda given: given.ljust(n, ".")[:n]))
    words = draw(st.lists(st.text(colors, min_size=1, max_size=3), max_size=2 * avoiding))
    return Part(
        dict(zip(colors, lengths, strict=True)),
        "".join(draw(st.permutations(cells))),
        palindrome=draw(st.integers(0, 3)) == 3,
        avoid=tuple(words),
        rim=draw(st.integers(0, n // 2)) if words else 0,
    )


def solutions(part):
    return {
        coloring
        for coloring in good_colorings(list(part.lengths.values()), part.cells)
        if coloring == coloring[::-1] or not part.palindrome
        if not any(word in coloring[part.rim : len(coloring) - part.rim] for word in part.avoid)
    }


def models(part):
    """As colorings, one for each way to set the cells' variables."""
    literals = [
        {check.has(part, cell, color): color for color in part.lengths} for cell in range(len(part.cells))
    ]
    variables, found = {abs(literal) for cell in literals for literal in cell}, []
    with Minisat22(bootstrap_with=CNF(from_string=check.formula(part).decode())) as solver:
        solver.add_clause([max(variables) + 10**3])
        while solver.solve():
            model = [literal for literal in solver.get_model() if abs(literal) in variables]
            found.append("".join(cell[literal] for cell in literals for literal in cell if literal in model))
            solver.add_clause([-literal for literal in model])
    return sorted(found)


def merged(part, coloring):
    twos = [color for color, length in part.lengths.items() if length == 2]
    return "".join(twos[0] if color in twos else color for color in coloring)


def images(part, coloring):
    for names in permutations(part.lengths):
        if [part.lengths[name] for name in names] == list(part.lengths.values()):
            renamed = coloring.translate(str.maketrans("".join(part.lengths), "".join(names)))
            yield from (renamed, renamed[::-1])


@settings(max_examples=150)
@given(parts())
def test_the_models_are_the_solutions(part):
    assert models(part) == sorted(solutions(part))


@given(parts(WITH_TWOS, avoiding=False))
def test_merging_keeps_every_solution_and_adds_none(part):
    found, wanted = models(check.reduced(part, merge=True)), {merged(part, each) for each in solutions(part)}
    assert wanted <= set(found)
    twos = [color for color, length in part.lengths.items() if length == 2]
    if not part.palindrome and all(part.cells.count(color) < 2 for color in twos):
        assert found == sorted(wanted)


@pytest.mark.parametrize("lengths", WITH_TWOS, ids=str)
@pytest.mark.parametrize("n", [1, 3, 5, 6])
def test_the_sparse_half_keeps_each_solution_or_its_reversal(lengths, n):
    part = Part(dict(zip(SYMBOLS, lengths, strict=False)), "." * n)
    found, good = models(check.reduced(part, merge=True, sparse_half=True)), solutions(part)
    assert found == sorted({merged(part, each) for each in good if has_sparse_half(lengths, each)})
    assert all(merged(part, each) in found or merged(part, each[::-1]) in found for each in good)


@settings(max_examples=150)
@given(parts(), st.data())
def test_the_children_hold_an_image_of_each_solution(part, data):
    if 2 in part.lengths.values() and not part.avoid:
        merge = data.draw(st.booleans())
        part = check.reduced(part, merge, merge and not part.cells.strip("."))
    part = part._replace(cells="." + part.cells[1:])
    open_cells = [at for at, cell in enumerate(part.cells) if cell == "."]
    split = data.draw(st.lists(st.sampled_from(open_cells), min_size=1, max_size=2))
    below = {each for child in check.children(part, split) for each in models(child)}
    assert {min(images(part, each)) for each in below} == {min(images(part, each)) for each in models(part)}


@pytest.mark.parametrize("avoid", [("01",), ("01", "10"), ("001", "110"), ("00",)], ids=str)
def test_an_image_has_as_many_solutions_as_its_part(avoid):
    for cells in product("01.", repeat=4):
        part = Part({"0": 4, "1": 4}, "".join(cells), avoid=avoid)
        assert len(solutions(check.first_image(part))) == len(solutions(part))


@given(parts(), st.data())
def test_a_coloring_is_accepted_exactly_if_it_is_a_solution(part, data):
    n, good = len(part.cells), solutions(part)
    near = good_colorings(list(part.lengths.values()), n)[:50]
    for coloring in [*near, *good, data.draw(st.text("".join(part.lengths), min_size=n, max_size=n))]:
        if coloring in good:
            check.require_solution(part, coloring)
        else:
            with pytest.raises(ValueError, match="coloring"):
                check.require_solution(part, coloring)


@pytest.mark.parametrize(
    ("part", "reductions"),
    [
        (Part({"0": 3, "1": 3}, "..."), {"merge": True}),
        (Part({"0": 2, "1": 2, "2": 3}, "...", avoid=("1",)), {"merge": True}),
        (Part({"0": 2, "1": 2, "2": 3}, "..."), {"sparse_half": True}),
        (Part({"0": 2, "1": 2, "2": 3}, "0.."), {"merge": True, "sparse_half": True}),
    ],
)
def test_a_reduction_is_refused_where_its_proof_fails(part, reductions):
    with pytest.raises(ValueError, match=r"cannot be merged|no sparse half"):
        check.reduced(part, **reductions)
