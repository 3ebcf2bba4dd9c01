import contextlib
import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from vdw.bounds.verify.read_file import load
from vdw.colorings.progressions import first_progression
from vdw.construct import cycles
from vdw.construct.combine import extend
from vdw.construct.cycles import Residues, Term, Word
from vdw.construct.primes import primes_between, primitive_root
from vdw.construct.recipe import Recipe
from vdw.construct.recipe_file import recipe_from_json, recipe_to_json
from vdw.construct.steps import Block, Ends, Palettes, Product, Start, palette_size
from vdw.core.coloring import to_text
from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import data_path
from vdw.core.problem import SYMBOLS, Problem
from vdw.tables.known import lookup

FIXTURE = Path(__file__).parent.parent / "fixtures" / "recipe-v1.json"
BLOCKS_FIXTURE = FIXTURE.with_name("recipe-v2.json")
SHORT_OF_THE_TABLE = {6: (5,)}
"""For each number of colors, the lengths whose shipped recipe is shorter than a published coloring."""


def agreed_verdict(step, length):
    """Whether the step is good, by its recipe and by its cells alike."""
    recipe = Recipe.ending_in(Problem((length,) * step.colors), step)
    fault, coloring = recipe.fault(), recipe.coloring()
    assert (fault is None) == (first_progression(recipe.problem, coloring) is None), recipe
    if fault:
        assert {coloring[cell - 1] for cell in fault.progression.cells} == {SYMBOLS[fault.progression.color]}
    return fault is None


@pytest.mark.parametrize(("colors", "length"), [(2, 3), (2, 4), (2, 5), (2, 6), (3, 4), (4, 3), (4, 4)])
def test_residues_agree_with_their_cells(colors, length, monkeypatch):
    monkeypatch.setattr(cycles, "_CHUNK", 32)
    monkeypatch.setattr(cycles, "_MAX_PREFIX_CODES", 16)
    words = ["0" + "".join(rest) for m in range(4) for rest in product(SYMBOLS[:colors], repeat=m)]
    verdicts = {
        agreed_verdict(
            Product(Start(1, "0" * (length - 1)), Residues(colors, prime, primitive_root(prime), offsets)),
            length,
        )
        for prime in primes_between(length - 1, 140).tolist()
        for offsets in words[:30]
        if prime % colors == 1 and len(offsets) % prime
    }
    assert verdicts == {True, False}


@st.composite
def blocks(draw, inner):
    colors = inner.colors + draw(st.integers(1, 3))
    palettes = tuple("".join(draw(st.permutations(SYMBOLS[:colors]))[: inner.colors]) for _ in range(3))
    words = st.sampled_from(["012", "00102", "0112012"]) | st.text("012", min_size=1, max_size=7)
    cycle = draw(
        st.builds(Word, st.just(3), words) | st.sampled_from([Residues(3, 7, 3), Residues(3, 13, 2)])
    )
    return Block(inner, cycle, colors, palettes)


@st.composite
def steps(draw, length, good):
    """A small coloring of several steps, of which all are good if `good`."""
    step = Start(1, "0" * (length - 1))
    for _ in range(draw(st.integers(1, 4))):
        kind = draw(st.sampled_from(["word", "residues", "palettes", "block", "ends"]))
        if kind == "ends":
            colors = step.colors + draw(st.integers(0, 1))
            grown = Ends(step, colors, *(draw(st.text(SYMBOLS[:colors], max_size=3)) for _ in "lr"))
        elif kind == "palettes":
            prime = draw(st.sampled_from([2, 3]))
            grown = Palettes(
                step, next(k for k in range(2, 99) if palette_size(k, prime) >= step.colors), prime
            )
        elif kind == "block":
            grown = draw(blocks(step))
        elif kind == "word":
            grown = Product(step, Word(2, draw(st.sampled_from(["01", "001", "0011", "0101"]))))
        else:
            grown = Product(
                step, Residues(2, draw(st.sampled_from([5, 11])), 2, draw(st.sampled_from(["0", "01"])))
            )
        if grown.colors <= 12 and grown.n <= 2000 and not (good and grown.fault((length,) * 12, Control())):
            step = grown
    return step


@settings(max_examples=150)
@given(st.integers(3, 5), st.data())
def test_ends_agree_with_their_cells(length, data):
    inner = data.draw(steps(length, good=True))
    assert agreed_verdict(inner, length)
    colors = inner.colors + data.draw(st.integers(0, 1))
    for left, right in [*product(SYMBOLS[:colors], [""]), *product([""], SYMBOLS[:colors])]:
        agreed_verdict(Ends(inner, colors, left, right), length)
    ends = [data.draw(st.text(SYMBOLS[:colors], max_size=4)) for _ in "lr"]
    agreed_verdict(Ends(inner, colors, *ends), length)


@settings(max_examples=200)
@given(st.integers(3, 5), st.data())
def test_no_bad_coloring_passes_and_each_progression_is_real(length, data):
    step = data.draw(steps(length, good=False))
    surplus = st.lists(st.integers(0, data.draw(st.sampled_from([0, 4]))), min_size=12, max_size=12)
    lengths = [length + more for more in data.draw(surplus)[: step.colors]]
    assume(min(lengths) <= 5)
    recipe = Recipe.ending_in(Problem(lengths), step)
    fault, coloring = recipe.fault(), recipe.coloring()
    assert fault or not first_progression(recipe.problem, coloring)
    if fault and fault.progression:
        color, cells = fault.progression.color, fault.progression.cells
        assert "".join(coloring[cell - 1] for cell in cells) == SYMBOLS[color] * recipe.problem.lengths[color]
    assert "".join(SYMBOLS[step.color_at(cell)] for cell in range(step.n)) == coloring
    assert recipe_from_json(recipe_to_json(recipe)) == recipe


@settings(max_examples=150)
@given(st.data())
def test_find_gap_agrees_with_trying_each(data):
    step = data.draw(steps(4, good=False))
    cells, origin = step.cells(), data.draw(st.integers(0, step.n - 1))
    strides = data.draw(st.lists(st.sampled_from([-2, -1, 1, 2, 3]), min_size=1, max_size=3))
    terms = [Term(origin, stride, data.draw(st.integers(0, step.colors - 1))) for stride in strides]
    high = min((step.n - 1 - origin if stride > 0 else origin) // abs(stride) for stride in strides)
    low = data.draw(st.integers(0, high))
    gaps = [gap for gap in range(low, high + 1) if all(cells[o + s * gap] == c for o, s, c in terms)]
    assert step.find_gap(terms, low, high, Control()) in (gaps or [None])


def test_extension_grows_as_far_as_a_small_problem_allows():
    assert to_text(extend(Start(2, "0110"), (3, 3), Control()).cells()) in ("01100110", "00110011")


def test_residues_are_the_squares():
    squares = {x * x % 113 for x in range(113)}
    assert Residues(2, 113, 3).colors_at(np.arange(113)).tolist() == [x not in squares for x in range(113)]


def test_the_stored_format_still_verifies(vdw):
    assert agreed_verdict(load(FIXTURE).steps[-1], 4)
    assert vdw("verify", FIXTURE, "--json").json["good"] is True
    vdw("verify", FIXTURE, "-l", 5).assert_refused("disagrees")
    vdw("verify", FIXTURE, "--cyclic").assert_refused("one way only")


@pytest.mark.parametrize(
    ("step", "change", "reason"),
    [
        (None, {"n": 10**6}, "not the 1,000,000"),
        (None, {"colors": 5}, "uses 6 colors"),
        (None, {"length": 3}, "step 1 fails"),
        (0, {"coloring": "001"}, "'1' is not one of 1 color"),
        (1, {"prime": 15}, "not a prime"),
        (1, {"root": 3}, "not a primitive root"),
        (1, {"colors": 3}, "cannot divide"),
        (2, {"right": "0"}, "step 3 fails"),
        (3, {"word": "000"}, "step 4 fails"),
        (4, {"prime": 5}, "not a prime up to the length"),
        (4, {"colors": 5}, "too small"),
    ],
)
def test_a_tampered_recipe_fails(vdw, step, change, reason):
    document = json.loads(FIXTURE.read_text())
    (document if step is None else document["steps"][step]).update(change)
    Path("tampered.json").write_text(json.dumps(document))
    finished = vdw("verify", "tampered.json", "--json")
    assert (finished.status, finished.json["good"]) == (1, False)
    assert reason in finished.json["reason"]


def test_the_stored_blocks_still_verify(vdw):
    recipe = load(BLOCKS_FIXTURE)
    assert recipe.problem.lengths == (6, 6, 7, 7)
    assert first_progression(recipe.problem, recipe.coloring()) is None
    assert vdw("verify", BLOCKS_FIXTURE, "--json").json["good"] is True


@pytest.mark.parametrize("path", [FIXTURE, BLOCKS_FIXTURE])
def test_a_recipe_is_written_in_the_oldest_version_that_can_say_it(path):
    assert recipe_to_json(load(path)) == json.loads(path.read_text())


def tampered_blocks(vdw, step, change):
    document = json.loads(BLOCKS_FIXTURE.read_text())
    (document if step is None else document["steps"][step]).update(change)
    Path("tampered.json").write_text(json.dumps(document))
    return vdw("verify", "tampered.json", "--json")


@pytest.mark.parametrize(
    ("step", "change", "reason"),
    [
        (2, {"palettes": ["12", "00", "01"]}, "2 different colors"),
        (2, {"palettes": ["12", "0", "01"]}, "2 different colors"),
        (2, {"palettes": ["12", "03", "01"]}, "'3' is not one of 3 colors"),
        (2, {"root": 2}, "not a primitive root"),
        (3, {"word": "0123412"}, "'4' is not one of 4 colors"),
    ],
)
def test_a_block_that_defines_nothing_fails(vdw, step, change, reason):
    finished = tampered_blocks(vdw, step, change)
    assert finished.status == 1
    assert reason in finished.json["reason"]


@pytest.mark.parametrize(
    ("step", "change", "reason"),
    [
        (2, {"palettes": ["12", "10", "10"]}, "step 3 fails: color 1 is in the palettes of all 6 residues"),
        (3, {"word": "0112311"}, "step 4 fails: color 0 is in the palettes of all 6 residues 1 + 1i mod 7"),
        (None, {"lengths": [6, 6, 7, 6]}, "step 4 fails: color 3 is in the palettes of all 6 residues"),
    ],
)
def test_a_false_block_is_refused_with_a_progression(vdw, step, change, reason):
    finished = tampered_blocks(vdw, step, change)
    assert finished.status == 1
    assert reason in finished.json["reason"]
    recipe = load("tampered.json")
    coloring, found = recipe.coloring(), recipe.fault().progression
    assert finished.json["progression"]["start"] == found.start
    assert (
        "".join(coloring[cell - 1] for cell in found.cells)
        == SYMBOLS[found.color] * recipe.problem.lengths[found.color]
    )


@pytest.mark.parametrize(
    ("step", "change", "cause"),
    [
        (None, {"version": 1}, '"version": 2'),
        (None, {"lengths": [6, 6, 7]}, "for each color"),
        (None, {"lengths": [6, 6, 7, 0]}, "from 1 to"),
        (2, {"palettes": "12"}, "must be a list"),
        (2, {"palettes": ["12", 2, "01"]}, "must be a string"),
    ],
)
def test_a_misshapen_recipe_of_blocks_is_refused(vdw, step, change, cause):
    tampered_blocks(vdw, step, change).assert_refused(cause)


def test_another_prime_fails_though_the_size_is_mended():
    step = Product(Start(1, "0" * 6), Residues(2, 619, primitive_root(619)))
    assert not agreed_verdict(step, 7)


def test_a_newer_version_is_refused():
    with pytest.raises(InputError, match="upgrade vdw"):
        recipe_from_json({"format": "vdw recipe", "version": 3})


_VALUES = st.none() | st.integers(-1, 14) | st.floats() | st.text("012x", max_size=4) | st.lists(st.none())


@settings(max_examples=300)
@given(st.data())
def test_any_edit_is_refused_or_judged_soundly(data):
    document = json.loads(data.draw(st.sampled_from([FIXTURE, BLOCKS_FIXTURE])).read_text())
    del document["steps"][data.draw(st.integers(1, 6)) :]
    for _ in range(data.draw(st.integers(1, 2))):
        fields = data.draw(st.sampled_from([document, *document["steps"]]))
        fields[data.draw(st.sampled_from(sorted(set(fields) - {"steps"})))] = data.draw(_VALUES)
    with contextlib.suppress(InputError):
        parsed = recipe_from_json(document)
        recipe = Recipe.ending_in(parsed.problem, parsed.steps[-1])
        assert recipe.fault() or not first_progression(recipe.problem, recipe.coloring())


@pytest.mark.parametrize("colors", range(2, 7))
def test_each_shipped_recipe_verifies_and_stands_as_the_manual_says(colors):
    for length in range(3, 13):
        recipe = load(data_path("recipes", f"w{colors}-{length}.json"))
        assert recipe.problem == Problem((length,) * colors)
        assert recipe.fault() is None
        record = lookup(recipe.problem)
        assert bool(record and recipe.n < record.longest) == (length in SHORT_OF_THE_TABLE.get(colors, ()))
