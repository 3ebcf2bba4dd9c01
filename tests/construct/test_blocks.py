import json
import time
from itertools import product
from math import gcd
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from vdw.colorings.progressions import first_progression
from vdw.construct import cycles, symmetries
from vdw.construct.best import best_construction
from vdw.construct.blocks import BlockSearch
from vdw.construct.cycles import Residues, Word
from vdw.construct.periods import Stock
from vdw.construct.primes import primes_between, primitive_root
from vdw.construct.scan import Scan
from vdw.construct.symmetries import Symmetry, find_block
from vdw.core.control import Control, Stop
from vdw.core.problem import Problem
from vdw.local.effort import Effort


def progressions(period, length):
    return (
        np.add.outer(range(period), np.outer(np.arange(1, period), range(length))).reshape(-1, length)
        % period
    )


def blocks_among(words, lengths):
    """Those in which each class meets each progression of its length."""
    words = np.array(words)
    for own, length in enumerate(lengths):
        for cells in np.array_split(progressions(words.shape[1], length), 50):
            words = words[(words[:, cells] == own).any(axis=2).all(axis=1)]
    return words


def is_block(word, lengths):
    return len(blocks_among([word], lengths)) == 1


def cells_of(cycle):
    return cycle.colors_at(np.arange(cycle.period)).tolist()


@settings(max_examples=200)
@given(st.integers(1, 14), st.sets(st.integers(0, 2)), st.data())
def test_a_line_within_some_classes_agrees_with_trying_each(length, classes, data):
    words = st.builds(Word, st.just(3), st.text("012", min_size=1, max_size=20))
    residues = st.sampled_from([Residues(3, p, primitive_root(p)) for p in (7, 13, 19, 31, 37, 43)])
    cycle = data.draw(words | residues)
    word = cells_of(cycle)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cycles, "_CHUNK", 8)
        line = cycle.line_within(tuple(classes), length, Control())
    lines = [
        cells for cells in progressions(len(word), length).tolist() if {word[i] for i in cells} <= classes
    ]
    assert bool(line) == bool(lines)
    assert not line or [(line.start + i * line.gap) % len(word) for i in range(length)] in lines


@pytest.mark.parametrize(("classes", "length"), [(3, 6), (3, 7), (3, 8), (3, 9), (4, 9), (4, 10), (5, 10)])
def test_the_scan_finds_the_largest_block_of_power_residues(classes, length):
    stock = Stock((length,) * classes)
    Scan(stock, 110, False, Control(1)).run()
    primes = [p for p in primes_between(length, 110).tolist() if p % classes == 1]
    working = [
        p for p in primes if is_block(cells_of(Residues(classes, p, primitive_root(p))), stock.lengths)
    ]
    block = stock.blocks.get(stock.lengths)
    assert (block and block.period) == max(working, default=None)


@pytest.mark.parametrize("period", [3, 13, 15, 27, 35, 63, 105])
def test_the_symmetries_have_every_subgroup_once(period):
    units = [unit for unit in range(period) if gcd(unit, period) == 1]
    groups = {frozenset([1])}
    for _ in range(3):
        groups = {
            frozenset(member * pow(unit, i, period) % period for member in group for i in range(len(units)))
            for group in groups
            for unit in units
        }
    for index in range(1, len(units) + 1):
        listed = [each.group.tolist() for each in symmetries.symmetries(period, index, 1)]
        assert sorted(listed) == sorted(sorted(group) for group in groups if len(group) * index == len(units))


def words_with(symmetry, classes):
    """Every word that has the symmetry."""
    period, turned = symmetry.period, symmetry.turned
    orbit_of = [min(x * unit % period for unit in symmetry.group.tolist()) for x in range(period)]
    firsts = sorted(set(orbit_of))
    assume(classes ** len(firsts) <= 70_000)
    words = np.indices((classes,) * len(firsts), np.int8).reshape(len(firsts), -1).T
    words = words[:, [firsts.index(first) for first in orbit_of]]
    image = np.array([(own + 1) % turned if own < turned else own for own in range(classes)])
    for x in firsts:
        if len({orbit_of[x * symmetry.turn**i % period] for i in range(turned)}) == turned:
            words = words[words[:, x * symmetry.turn % period] == image[words[:, x]]]
    return words


@settings(max_examples=150)
@given(st.sampled_from([3, 5, 7, 9, 11, 13, 15, 19, 21, 25]), st.integers(3, 4), st.data())
def test_the_search_agrees_with_trying_every_word(period, classes, data):
    alike = data.draw(st.integers(1, classes))
    first, other = data.draw(st.lists(st.integers(4, 11), min_size=2, max_size=2, unique=True))
    lengths = (first,) * alike + (other,) * (classes - alike)
    kinds = product(range(1, 11), range(1, alike + 1))
    symmetry = data.draw(st.sampled_from([s for kind in kinds for s in symmetries.symmetries(period, *kind)]))
    blocks = blocks_among(words_with(symmetry, classes), lengths).tolist()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(symmetries, "_CLAUSES_PER_CALL", 1)
        found = find_block(lengths, symmetry, Effort(10))
    assert found.tolist() in blocks if blocks else found is None


def test_a_search_with_atoms_in_both_words_of_a_set():
    plain = Symmetry(25, np.array([1]))
    assert is_block(find_block((8, 8, 8), plain, Effort(10)), (8, 8, 8))
    assert find_block((6, 6, 6), plain, Effort(10)) is None


def searched(lengths, effort, seconds=None):
    stock = Stock(lengths)
    Scan(stock, 20_000, True, Control(1)).run()
    BlockSearch(stock, effort).run(Control(1, Stop(seconds)))
    return stock.blocks


@pytest.mark.parametrize(("lengths", "period"), [((8, 8, 8), 43), ((10, 10, 10), 111), ((7, 9, 9), 29)])
def test_the_search_finds_long_blocks_and_repeats(lengths, period):
    blocks = searched(lengths, 0.5)
    assert blocks[lengths].period >= period
    assert is_block(cells_of(blocks[lengths]), lengths)
    assert searched(lengths, 0.5) == blocks


def test_mixed_lengths_get_the_block_of_the_shortest_too():
    assert searched((8, 8, 9), 1)[8, 8, 8].period == 43


def test_a_long_search_obeys_the_stop():
    searched((9, 9, 9), 0.01)
    start = time.process_time()
    searched((9, 9, 9), 1000, seconds=0.3)
    assert time.process_time() - start < 2


@pytest.mark.parametrize(
    "lengths", [(3, 3, 4), (3, 4, 900), (4, 4, 9), (3, 4, 5, 9), (3, 3, 6, 6, 8), (6, 6, 9)]
)
def test_mixed_lengths_are_good_cell_by_cell_and_lose_nothing(lengths):
    recipe = best_construction(Problem(lengths), search=0.1).recipe
    assert first_progression(Problem(lengths), recipe.coloring()) is None
    assert recipe.n >= best_construction(Problem(lengths[:1] * len(lengths)), search=0.1).n


def test_effort_buys_the_block_of_seven(vdw):
    assert vdw("construct", "-k", 3, "-l", 7, "--effort", 0, "--json").json["recipe"]["version"] == 1
    found = vdw("construct", "-k", 3, "-l", 7, "--effort", 0.1, "-o", "cells", "--json").json
    assert (found["n"] // 3703, found["recipe"]["version"]) == (19, 2)
    assert vdw("verify", "cells", "--json").json["good"] is True


def test_lowerbound_puts_a_block_to_mixed_lengths_in_any_order(vdw):
    found = vdw("lowerbound", "-l", "7,6,2,7", "--method", "construct", "--effort", 0.3, "--json").json
    assert found["n"] > 19 * 1131
    assert first_progression(Problem((7, 6, 2, 7)), found["coloring"]) is None


def test_a_mixed_bound_too_long_to_write_is_a_recipe_for_those_lengths(vdw):
    found = vdw("lowerbound", "-l", "11,9,9", "--effort", 0.1, "-o", "best", "--json").json
    assert json.loads(Path("best").read_text())["lengths"] == [9, 9, 11]
    assert vdw("verify", "best", "--json").json["n"] == found["n"] > 97 * 41265
