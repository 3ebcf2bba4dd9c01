import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings, has_sparse_half, is_good

from vdw.core.coloring import centered, to_text
from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem
from vdw.solver import depth_first
from vdw.solver.cubes import cubes
from vdw.solver.depth_first import Goal, Rule, estimate_decisions, explore
from vdw.solver.instance import Instance
from vdw.solver.symmetry import forbidding, symmetry_of

LONG = 1000


@st.composite
def questions(draw):
    lengths = tuple(draw(st.lists(st.integers(1, 4), min_size=1, max_size=4)))
    n = draw(st.integers(1, {1: 5, 2: 18, 3: 9, 4: 7}[len(lengths)]))
    colors = SYMBOLS[: len(lengths)]
    avoid = draw(st.lists(st.text(colors, min_size=1, max_size=4), max_size=2))
    if draw(st.booleans()):
        avoid = forbidding(Problem(lengths), avoid)
    state = draw(st.just("." * n) | st.text("." * 9 + colors, min_size=n, max_size=n))
    return Instance(Problem(lengths), n, tuple(avoid), draw(st.booleans()), draw(st.integers(0, 3))), state


def brute_force(instance, state):
    return sorted(
        coloring
        for coloring in good_colorings(instance.problem.lengths, state)
        if not any(
            word in coloring[instance.avoid_rim : max(instance.n - instance.avoid_rim, 0)]
            for word in instance.avoid
        )
        and (coloring == coloring[::-1] or not instance.palindrome)
    )


def listed(instance, state, **options):
    found = []
    result = explore(
        instance, state, LONG, Stop(), on_solutions=lambda rows: found.extend(map(to_text, rows)), **options
    )
    assert not result.remaining
    return result.count, sorted(found)


@pytest.fixture(params=["lanes", "splits"])
def piece_size(request, monkeypatch):
    """With tiny pieces, small questions also go through the upper tree and its symmetry."""
    if request.param == "splits":
        sample = depth_first.Subtree.sample

        def never_exact(subtree, *arguments):
            visit = sample(subtree, *arguments)
            visit.exact &= visit.decisions <= 20
            return visit

        monkeypatch.setattr(depth_first.Subtree, "sample", never_exact)
        monkeypatch.setattr(depth_first, "PIECE_DECISIONS", 20)


@settings(max_examples=200)
@given(questions(), st.sampled_from(Rule))
def test_solutions_equal_brute_force(piece_size, question, rule):
    instance, state = question
    expected = brute_force(instance, state)
    assert listed(instance, state, symmetry=False, rule=rule) == (len(expected), expected)
    count, found = listed(instance, state, rule=rule)
    canonical = symmetry_of(instance).canonical
    assert count == len(expected)
    assert set(map(canonical, found)) == set(map(canonical, expected))
    example = explore(instance, state, LONG, Stop(), goal=Goal.FIRST).example
    assert example in expected if expected else example is None


@st.composite
def wild_questions(draw):
    plain = draw(st.lists(st.sampled_from([1, 3, 3, 4]), max_size=3))
    lengths = draw(st.permutations(plain + [2] * draw(st.integers(max(3 - len(plain), 1), 6 - len(plain)))))
    n = draw(st.integers(1, {3: 15, 4: 8, 5: 7, 6: 6}[len(lengths)] if len(plain) < 3 else 6))
    state = draw(st.just("." * n) | st.text("." * 12 + SYMBOLS[: len(lengths)], min_size=n, max_size=n))
    return Instance(Problem(lengths), n), state


@settings(max_examples=60)
@given(wild_questions())
def test_solutions_with_a_sparse_half_equal_brute_force(piece_size, question):
    instance, state = question
    every, halved = brute_force(instance, state), instance.up_to_reflection()
    expected = [coloring for coloring in every if has_sparse_half(instance.problem.lengths, coloring)]
    assert listed(halved, state, symmetry=False) == (len(expected), expected)
    assert listed(halved, state)[0] == len(expected)
    if not state.strip("."):
        assert {*expected, *(coloring[::-1] for coloring in expected)} == set(every)


@pytest.mark.parametrize(("lengths", "n"), [("2,3,4", 20), ("2^2,3,3", 16), ("2^3,3,4", 28), ("2^6,3,3", 24)])
def test_a_sparse_half_keeps_each_extreme_coloring_or_its_reversal(lengths, n):
    instance = Instance(Problem.parse(lengths), n)
    renamed = symmetry_of(instance).renamed
    whole, half = (listed(each, "." * n)[1] for each in (instance, instance.up_to_reflection()))
    both_ways = [{renamed(word[::step]) for word in found for step in (1, -1)} for found in (whole, half)]
    assert both_ways[0] == both_ways[1] != set()
    assert all(has_sparse_half(instance.problem.lengths, word) for word in half)


@pytest.mark.parametrize("n", [31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513])
@pytest.mark.parametrize("lengths", [(7, 30), (9, 9), (9, 10, 11), (2, 2, 14, 15)])
def test_counts_on_both_sides_of_word_and_vector_boundaries(lengths, n):
    chance = random.Random(n)
    instance = Instance(Problem(lengths), n)
    coloring = explore(instance, "." * n, LONG, Stop(), goal=Goal.FIRST).example
    assert is_good(lengths, coloring)
    holes = {n - 1, *chance.sample(range(n // 2, n), 3)}
    state = "".join("." if at in holes else color for at, color in enumerate(coloring))
    expected = brute_force(instance, state)
    assert listed(instance, state, symmetry=False) == (len(expected), expected)


@pytest.mark.parametrize("n", [30, 31, 32, 33, 34, 35])
def test_rows_that_span_several_words(n):
    instance = Instance(Problem((4, 4)), n)
    assert listed(instance, "." * n, symmetry=False)[1] == brute_force(instance, "." * n)


def test_progressions_longer_than_the_unrolled_code():
    instance = Instance(Problem((2, 14)), 26)
    assert listed(instance, "." * 26, symmetry=False)[1] == brute_force(instance, "." * 26)


@pytest.mark.parametrize(
    ("lengths", "n", "count"),
    [((3, 3), 8, 6), ((4, 4), 34, 28), ((3, 3, 3), 26, 48), ((5, 5), 177, 193_624), ((5, 5), 178, 0)],
)
def test_extreme_counts(lengths, n, count):
    assert explore(Instance(Problem(lengths), n), "." * n, LONG, Stop()).count == count


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("10001001000001100010000101111101100001110", 11256),
        ("11111001110111101000001001111000111100100", 1568),
        ("0010110111000001000011110000111000111", 0),
    ],
)
def test_windows_of_length_six(pattern, count):
    assert explore(Instance(Problem((6, 6)), 240), centered(pattern, 240), LONG, Stop()).count == count


def test_cutting_the_work_changes_no_total(monkeypatch):
    monkeypatch.setattr(depth_first, "PIECE_DECISIONS", 5000)
    instance = Instance(Problem((4, 6)), 70)
    whole = explore(instance, "." * 70, LONG, Stop())
    waiting, count, decisions, runs = ["." * 70], 0, 0, 0
    while waiting:
        part = explore(instance, waiting.pop(0), 0, Stop())
        waiting += part.remaining
        count, decisions, runs = count + part.count, decisions + part.decisions, runs + 1
    assert runs > 3
    assert (count, decisions) == (whole.count, whole.decisions)


def test_a_stop_leaves_the_piece_undone():
    stop = Stop()
    found = explore(Instance(Problem((3, 3)), 8), "." * 8, LONG, stop, on_solutions=lambda _: stop.request())
    assert (found.remaining, found.count) == (("." * 8,), 0)


def test_samples_are_near_the_true_size():
    instance = Instance(Problem((4, 6)), 73)
    true = explore(instance, "." * 73, LONG, Stop(), symmetry=False).decisions
    mean = sum(estimate_decisions(instance, "." * 73, random_seed) for random_seed in range(10)) / 10
    assert 0.8 < mean / true < 1.25


@given(questions(), st.integers(1, 12))
def test_cubes_cover_each_solution_once(question, count):
    instance, state = question
    parts = cubes(instance, state, count)
    assert sorted(found for part in parts for found in brute_force(instance, part)) == brute_force(
        instance, state
    )


@pytest.mark.parametrize("state", ["...", "..2.", "x*....", "..A."])
def test_a_malformed_state_never_reaches_the_kernel(state):
    with pytest.raises(InputError):
        explore(Instance(Problem((3, 3)), 4), state, LONG, Stop())
