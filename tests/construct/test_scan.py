import json
from pathlib import Path

import numpy as np
import pytest
from reference import good_colorings, is_good

from vdw.bounds.verify.read_file import read_coloring
from vdw.colorings.progressions import first_progression
from vdw.construct.best import best_construction
from vdw.construct.combine import overhanging
from vdw.construct.cycles import Residues, Word
from vdw.construct.primes import MAX_PRIME, is_prime, primes_between, primitive_root
from vdw.construct.screen import first_survivor, small_factors
from vdw.construct.steps import Start
from vdw.construct.twists import twists
from vdw.core.coloring import to_text
from vdw.core.control import Control, Stop
from vdw.core.problem import Problem


def best(colors, length, **settings):
    return best_construction(Problem((length,) * colors), seconds=None, **settings)


def test_primes_between():
    for low, high in [(0, 1), (0, 2), (1, 200), (7, 49), (9000, 9500)]:
        assert primes_between(low, high).tolist() == list(filter(is_prime, range(low + 1, high + 1)))


@pytest.mark.parametrize(("colors", "length"), [(2, 7), (3, 5), (4, 4), (6, 3)])
def test_the_screen_keeps_exactly_the_primes_without_a_forbidden_row(colors, length):
    primes = [p for p in primes_between(length, 700).tolist() if p % colors == 1]
    kept = 0
    for twist in twists(colors, length)[-6:]:
        assert not Word(colors, twist.offsets).bad_line(length, Control())
        rows = [to_text(row) for row in twist.forbidden]
        for prime in primes:
            _, unity = first_survivor(
                np.array([prime]), colors, twist.forbidden, small_factors(), 20, 1000, False
            )
            # A screen that looks at one residue condemns nothing, and tells its root of unity.
            _, own = first_survivor(np.array([prime]), colors, twist.forbidden, small_factors(), 1, 1, False)
            cycle = Residues(colors, prime, primitive_root(prime, colors, own), twist.offsets)
            residues = to_text(Residues(colors, prime, cycle.root).colors_at(np.arange(1, prime)))
            assert bool(unity) == (not any(row in residues for row in rows))
            assert unity or cycle.flaw(length) or cycle.bad_line(length, Control())
            kept += bool(unity)
    assert 0 < kept < 6 * len(primes)


@pytest.mark.parametrize(("length", "reach"), [(12, 300), (17, 300), (14, 1000), (19, 1000), (22, 1000)])
def test_the_screen_colors_the_largest_primes_correctly(length, reach):
    for prime in primes_between(MAX_PRIME - 200, MAX_PRIME).tolist():
        coloring = "".join("01"[pow(x, prime // 2, prime) != 1] for x in range(1, reach + 1))
        rows = twists(2, length)[-1].forbidden
        _, unity = first_survivor(np.array([prime]), 2, rows, small_factors(), reach, reach, False)
        assert bool(unity) == (first_progression(Problem((length, length)), coloring) is None)


@pytest.mark.parametrize(
    ("colors", "length", "n"),
    [
        *[(2, 3, 8), (2, 4, 34), (2, 5, 177), (2, 6, 1131), (2, 7, 3703), (2, 8, 11495), (2, 9, 41265)],
        *[(2, 10, 103474), (3, 5, 2173), (3, 6, 11191), (4, 5, 17705), (4, 6, 255607), (6, 3, 225)],
        *[(3, 3, 26), (5, 3, 170), (5, 5, 98741)],
    ],
)
def test_the_scan_finds_the_records_and_their_cells_are_good(colors, length, n):
    found = best(colors, length)
    assert found.complete
    assert found.n == n
    assert first_progression(found.recipe.problem, found.recipe.coloring()) is None


@pytest.mark.parametrize(("word", "length"), [("0011", 3), ("01011100010", 4), ("0", 3)])
def test_an_overhang_is_good_for_one_more_color(word, length):
    cycle = Word(2, word)
    assert not cycle.bad_line(length, Control())
    inner = Start(length - 1, max(good_colorings((length,) * (length - 1), 6)))
    longer = overhanging(cycle, length, inner)
    assert longer.n == (length - 1) * len(word) + min(6, (len(word) + 1) // 2)
    assert is_good((length,) * 3, longer.coloring)


def test_a_narrowed_scan_searches_no_periods():
    assert best(3, 3, max_prime=100).n == 24
    assert best(5, 3, twisted=False).n < 100


@pytest.mark.slow
@pytest.mark.parametrize(("colors", "length"), [(6, 5), (3, 9), (4, 7), (5, 6), (6, 6)])
def test_millions_of_cells_are_good_one_by_one(colors, length):
    recipe = best(colors, length).recipe
    assert first_progression(recipe.problem, recipe.coloring()) is None


def test_the_result_does_not_depend_on_the_threads():
    assert best(3, 8, control=Control(jobs=1)).recipe == best(3, 8, control=Control(jobs=5)).recipe


def test_limits_on_primes_and_twists():
    assert best(2, 6, twisted=False).n == 5 * 139 + 1
    assert best(2, 6, twisted=False, max_prime=113).n == 5 * 113 + 1


def test_a_stopped_scan_still_gives_a_good_coloring():
    found = best(3, 7, control=Control(stop=Stop(0)))
    assert not found.complete
    assert first_progression(found.recipe.problem, found.recipe.coloring()) is None


@pytest.mark.parametrize(("colors", "length", "n"), [(2, 1, 0), (5, 2, 5), (1, 7, 6)])
def test_trivial_problems(vdw, colors, length, n):
    assert vdw("construct", "-k", colors, "-l", length, "-o", "cells", "--recipe", "recipe").status == 0
    assert [vdw("verify", name, "--json").json["n"] for name in ("cells", "recipe")] == [n, n]


def test_every_output_of_the_command_reads_as_the_same_coloring(vdw):
    finished = vdw("construct", "-l", 7, "-o", "cells", "--recipe", "recipe", "--json")
    Path("answer").write_text(finished.out)
    assert (finished.status, finished.json["n"]) == (0, 3703)
    assert finished.json["recipe"] == json.loads(Path("recipe").read_text())
    assert len({read_coloring(name).coloring for name in ("cells", "recipe", "answer")}) == 1


def test_a_coloring_too_long_to_write_becomes_a_recipe(vdw):
    assert "W(4,9) > 212,844,871" in vdw("construct", "-k", 4, "-l", 9, "-o", "out").out
    assert vdw("verify", "out", "--json").json["read_as"] == "a recipe"
    vdw("convert", "out").assert_refused("limit")


def test_a_timeout_still_writes_a_checked_bound(vdw):
    finished = vdw("construct", "-l", 9, "--timeout", 0, "-o", "out", "--json")
    assert (finished.status, finished.json["complete"]) == (3, False)
    assert vdw("verify", "out", "--json").json["n"] == finished.json["n"]


def test_refusals(vdw):
    for lengths in "3,12", "2,4,4", "7,9,7":
        vdw("construct", "-l", lengths).assert_refused("equal lengths")
    vdw("construct", "-l", 5, "--max-prime", 1).assert_refused("--max-prime")
