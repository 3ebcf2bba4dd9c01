"""A dot for each cell of a color of length 2."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings, is_good

from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Hints
from vdw.colorings.formats.symbols import to_dots


@pytest.mark.parametrize(
    ("text", "length", "good", "n"),
    [
        (".11.22", "2^2,3,3", True, 6),
        (".11.22.", "2^2,3,3", False, 7),
        ("1122.", "2,3,3", True, 5),
        ("11.\n2.2\n", "3,2,3,2", True, 6),
        ("w(5;2^3,3,3) > 7\n..11.22\n", None, True, 7),
        ('{"lengths": [2, 2, 3, 3], "coloring": ".111"}', None, False, 4),
        ("0223311.", "2,3,3,3", True, 7),
    ],
)
def test_dots_are_read(text, length, good, n, vdw):
    Path("c").write_text(text)
    found = vdw("verify", "c", "--json", *(("-l", length) if length else ()))
    assert (found.status, found.json["good"], found.json["n"]) == (int(not good), good, n)


@pytest.mark.parametrize(
    ("text", "hints", "coloring"),
    [
        ("011022", Hints("2^2,3,3"), "022133"),
        ("0110220", Hints("2^2,3,3"), "0221331"),
        ("0 1 1 2 2", Hints("3,4,2"), "20011"),
        ("1,.\n2,1\n3,1\n4,.\n5,2", Hints("2^2,3,3"), "02213"),
        (".1^{2}.2^{2}", Hints("2^2,3,3"), "022133"),
        # Digits from 0 keep their meaning where they fit as well, or are fixed.
        ("0122", Hints("2^2,3,3"), "0122"),
        ("00110022", Hints("3,3,2"), "00110022"),
        ("011022", Hints("2^2,3,3", symbols="0123"), "011022"),
        ("vdw certificate 1\nlengths 2 2 3 3\ncells 6\n011022", Hints(), "011022"),
    ],
)
def test_a_zero_may_stand_for_a_dot(text, hints, coloring):
    reading = parse_coloring(text, hints)
    assert (reading.coloring, reading.has_shared_mark) == (coloring, not text.endswith(coloring))


@given(st.sampled_from([(2, 2, 3, 3), (3, 2, 4), (2, 5)]), st.data())
def test_a_coloring_comes_back_but_for_the_names_of_its_single_cells(lengths, data):
    coloring = data.draw(
        st.sampled_from([word for word in good_colorings(lengths, 6) if "." in to_dots(word, lengths)])
    )
    read = parse_coloring(to_dots(coloring, lengths), Hints(",".join(map(str, lengths)))).coloring
    assert is_good(lengths, read) and to_dots(read, lengths) == to_dots(coloring, lengths)


def test_convert_writes_dots_unless_they_would_hide_a_fault(vdw):
    Path("good").write_text("022133")
    Path("bad").write_text("022033")
    assert vdw("convert", "good", "-l", "2^2,3,3", "--to", "dots").out == ".11.22\n"
    vdw("convert", "bad", "-l", "2^2,3,3", "--to", "dots").assert_refused("used twice")


def test_a_further_color_beside_words_is_not_dropped(vdw):
    Path("c").write_text("0011001\n2 and that is all\n")
    vdw("verify", "c", "-l", 3).assert_refused("line 2")
