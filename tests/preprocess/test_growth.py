"""Minimal forms and growth, against plain strings."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings, is_good
from symmetries import images

from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover
from vdw.preprocess.growth import cells_to_reach, levels
from vdw.preprocess.words import Words

PROBLEMS = st.sampled_from([(3, 3), (6, 6), (3, 4), (3, 3, 3), (3, 4, 3), (2, 2, 3, 3), (1, 4), (4,)])


def text_of(words):
    return [
        "".join(
            SYMBOLS[next(color for color, cells in enumerate(planes) if int(cells) >> place & 1)]
            for place in reversed(range(words.length))
        )
        for planes in words.planes.T
    ]


@st.composite
def problem_and_word(draw):
    lengths, size = draw(PROBLEMS), draw(st.sampled_from([1, 2, 5, 8, 9, 33, 64]))
    return lengths, draw(st.text(SYMBOLS[: len(lengths)], min_size=size, max_size=size))


@given(problem_and_word())
def test_all_images_of_a_word_have_one_of_them_as_their_minimal_form(case):
    lengths, word = case
    every = sorted(images(lengths, word))
    minimal, turned = Words.of(Problem(lengths), every).minimal()
    (form,) = set(text_of(minimal))
    assert form in every
    for image, backward in zip(every, turned, strict=True):
        assert form in images(lengths, image[::-1] if backward else image, reverse=False)


@pytest.mark.parametrize(
    ("lengths", "size"), [((3, 3), 8), ((4, 4), 12), ((3, 5), 10), ((3, 3, 3), 8), ((2, 3, 3), 8)]
)
def test_growth_from_nothing_gives_each_class_of_good_words_once(lengths, size):
    *_, level = levels(Problem(lengths), [""], (), size, shifts=0)
    classes = {min(images(lengths, word)) for word in good_colorings(lengths, size)}
    assert sorted(min(images(lengths, word)) for word in text_of(level.words)) == sorted(classes)


@pytest.mark.parametrize(
    ("word", "left"),
    [("00001", True), ("10000", False), ("0100001", False), ("001001", True), ("0010", False)],
)
def test_growth_continues_the_longest_palindrome_at_an_end(word, left):
    assert Words.of(Problem((6, 6)), [word]).nearer_to_palindrome_on_left().tolist() == [left]


def test_palindrome_growth_needs_fewer_patterns_than_the_dissertation_at_each_size():
    table_14 = {15: 347, 17: 1298, 19: 4678, 21: 17210, 23: 62455}
    grown = {level.words.length: level.words for level in levels(Problem((6, 6)), ["00001"], (), 23, 23)}
    assert all(len(grown[size]) <= count for size, count in table_14.items())
    assert all(is_good((6, 6), word) for word in text_of(grown[15]))


@pytest.mark.slow
@pytest.mark.parametrize(("avoid", "count"), [((), 77_948_442), (("0000", "1111"), 11_403_359)])
def test_the_good_words_of_29_cells_are_those_of_the_dissertation(avoid, count):
    total = 0
    for middle in {min(images((6, 6), word)) for word in good_colorings((6, 6), 7)}:
        *_, level = levels(Problem((6, 6)), [middle], avoid, 29, shifts=0)
        palindromes = (level.words.planes == level.words.reversed().planes).all(axis=0).sum()
        total += 2 * len(level.words) - int(palindromes)
    assert total == count


def test_a_run_leads_to_its_end_but_not_to_a_longer_run():
    problem = Problem((6, 6))
    assert cells_to_reach(problem, "0000", "0000") == cells_to_reach(problem, "00001", "1111") == 0
    assert cells_to_reach(problem, "0000", "00001") == 1
    assert cells_to_reach(problem, "000", "0000") is None


def test_a_size_beyond_the_limit_is_refused_early():
    with pytest.raises(InputError, match="the limit is"):
        grow_cases([Step("0000", 240)], Cover(Problem((6, 6)), ()), 50, Control())
