from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import ends_in_progression, is_good

from vdw.core.coloring import to_cells
from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem
from vdw.tunnels.cellwise import grid
from vdw.tunnels.cellwise.extend import longest_extension
from vdw.tunnels.cellwise.merging import merged_windows

SMALL = [(4,), (1, 5), (2, 2), (2, 6), (3, 3), (3, 4), (5, 3), (4, 4), (2, 3, 3), (3, 1, 4), (2, 2, 2, 3)]


@cache
def colorings_by_size(lengths):
    levels = [[""]]
    while levels[-1]:
        longer = (shorter + color for shorter in levels[-1] for color in SYMBOLS[: len(lengths)])
        levels.append([coloring for coloring in longer if not ends_in_progression(lengths, coloring)])
    return levels[:-1]


def rows(windows):
    return np.array([to_cells(window) for window in windows], np.uint8)


@settings(max_examples=100)
@given(st.sampled_from(SMALL), st.data())
def test_agrees_with_brute_force(lengths, data):
    levels = colorings_by_size(lengths)
    level = data.draw(st.sampled_from(levels))
    windows = data.draw(st.lists(st.sampled_from(level), min_size=1, max_size=6))
    floor = data.draw(st.sampled_from([0, 0, *range(len(levels))]))
    avoid = data.draw(st.lists(st.text("0123"[: len(lengths)], min_size=1, max_size=5), max_size=2))

    def qualifies(text):
        return any(window in text for window in windows) and not any(word in text for word in avoid)

    longest = next((len(text) for level in levels[::-1] for text in level if qualifies(text)), 0)
    found = longest_extension(Problem(lengths), rows(windows), Stop(), floor, avoid)
    if longest <= floor:
        assert found is None
    else:
        assert len(found) == longest
        assert is_good(lengths, found)
        assert qualifies(found)


@given(st.integers(1, 4), st.data())
def test_merged_windows_stand_for_the_same_windows(colors, data):
    window = st.tuples(*[st.integers(0, colors - 1)] * 4)
    windows = data.draw(st.lists(window, min_size=1, max_size=40))
    merged = merged_windows(np.array(windows, np.uint8), colors, Stop())
    covered = {
        cells
        for row in merged.tolist()
        for cells in np.ndindex(*[colors] * 4)
        if all(mask >> color & 1 for mask, color in zip(row, cells, strict=True))
    }
    assert covered == set(windows)


def test_free_cells_merge_into_one_window():
    windows = np.array(list(np.ndindex(*[2] * 10)), np.uint8) * 35
    assert merged_windows(windows, 36, Stop()).tolist() == [[1 | 1 << 35] * 10]


def test_a_stretch_of_zipped_residues_grows_to_1131_cells():
    squares = {x * x % 113 for x in range(113)}
    window = "".join(str((cell % 113 in squares) ^ cell % 2) for cell in range(1, 226))
    found = longest_extension(Problem((6, 6)), rows([window]), Stop())
    assert len(found) == 1131
    assert is_good((6, 6), found)


def test_no_windows_give_nothing():
    assert longest_extension(Problem((3, 3)), np.zeros((0, 5), np.uint8), Stop()) is None


def test_a_size_limit_raises(monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 20)
    with pytest.raises(InputError, match="at most 20 cells"):
        longest_extension(Problem((4, 4)), rows(["0"]), Stop())


def test_stop_ends_a_hopeless_extension():
    stop = Stop(0.3)
    longest_extension(Problem((7, 7)), rows(["0"]), stop)
    assert stop
