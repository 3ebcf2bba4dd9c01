import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings, is_good

from vdw.colorings import progressions
from vdw.colorings.progressions import (
    CheckStopped,
    Progression,
    first_progression,
    require_good,
)
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed, InputError
from vdw.core.problem import SYMBOLS, Problem


def brute_force(lengths, coloring):
    for end, symbol in enumerate(coloring):
        color = SYMBOLS.index(symbol)
        for gap in range(1, end + 2):
            start = end - (lengths[color] - 1) * gap
            if start >= 0 and set(coloring[start : end + 1 : gap]) == {symbol}:
                return Progression(color, start + 1, gap, lengths[color])
    return None


@pytest.fixture(params=["integers", "kernel"])
def either_path(request, monkeypatch):
    if request.param == "kernel":
        monkeypatch.setattr(progressions, "SMALL_CELLS", 0)
        monkeypatch.setattr(progressions, "_TERMS_PER_PIECE", 5000)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=6), st.integers(0, 400), st.integers())
def test_agrees_with_brute_force(either_path, lengths, n, seed):
    coloring = "".join(random.Random(seed).choices(SYMBOLS[: len(lengths)], k=n))
    found = first_progression(Problem(lengths), coloring)
    assert found == brute_force(lengths, coloring)
    assert (found is None) == is_good(lengths, coloring)


def test_counts_the_good_colorings(either_path):
    words = (format(bits, "010b") for bits in range(2**10))
    good = [word for word in words if not first_progression(Problem((3, 4)), word, Control(jobs=1))]
    assert good == good_colorings((3, 4), 10)


@pytest.mark.parametrize(("start", "gap"), [(0, 1), (69_959, 1), (32_767, 64), (0, 1749), (33_001, 777)])
def test_finds_the_one_planted_progression_in_a_long_coloring(start, gap):
    cells = random.Random(1).choices("012", k=70_000)
    cells[start : start + 41 * gap : gap] = "3" * 41
    problem = Problem((50, 41, 50, 41))
    assert first_progression(problem, "".join(cells)) == Progression(3, start + 1, gap, 41)
    cells[start + 40 * gap] = "0"
    assert first_progression(problem, "".join(cells)) is None


def test_a_stopped_check_gives_no_verdict():
    coloring = "".join(random.Random(1).choices("01", k=40_000))
    with pytest.raises(CheckStopped):
        first_progression(Problem((60, 60)), coloring, Control(stop=Stop(0)))


def test_require_good_names_the_fault():
    require_good(Problem((3, 3)), "00110011")
    with pytest.raises(CheckFailed, match="color 0 holds cells 1, 5, 9"):
        require_good(Problem((3, 3)), "001100110")
    with pytest.raises(CheckFailed, match=r"cell 2 holds '\.'"):
        require_good(Problem((3, 3)), "0.1")
    with pytest.raises(InputError, match="cell 3 holds '2'"):
        first_progression(Problem((3, 3)), "012")
