from random import Random

from hypothesis import given
from hypothesis import strategies as st
from reference import is_good

from vdw.local.starts import multiplied, stretch


@given(st.text("012", max_size=40), st.integers(0, 50), st.integers())
def test_a_stretch_is_consecutive_and_keeps_a_palindrome(half, cells, random_seed):
    whole = half + half[::-1]
    plain, central = (stretch(whole, cells, palindrome, Random(random_seed)) for palindrome in (False, True))
    assert plain in whole
    assert len(plain) == min(cells, len(whole))
    assert central in whole
    assert central == central[::-1]


@given(st.integers())
def test_multiplying_keeps_a_periodic_coloring_good(random_seed):
    period = "".join("01"[x in {y * y % 11 for y in range(11)}] for x in range(11))
    varied = multiplied(period * 3, False, Random(random_seed))
    assert 26 <= len(varied) <= 33
    assert is_good((4, 4), varied)
