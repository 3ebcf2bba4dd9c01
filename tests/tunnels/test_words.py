from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tunnels.mine import mine
from vdw.tunnels.tunnel import parse_swaps
from vdw.tunnels.words import WordList, parse_words, read_words

TWO = Problem((6, 6))


def test_version_1_opens():
    assert read_words(TWO, Path(__file__).parents[1] / "fixtures/words-v1.txt") == WordList(
        ("0101", "1010"), 7
    )


@pytest.mark.parametrize(
    "text",
    [
        "0101 1010",
        "['0101', '1010']",
        "```\n0101\n1010\n```",
        "Run 1\nL = 6, 10 words\n0101 1010",
        "My words, 2026\n\n0101,\n 1010 # why\n",
        '"0101";"1010"\n0101',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_lists_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "words").write_text(text, encoding=encoding, newline="\r\n")
    assert read_words(TWO, tmp_path / "words") == WordList(("0101", "1010"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("vdw-words 2\n01", "newer"),
        ("0120\n01", "holds '2'"),
        ("01\nwords", "holds"),
        ("# nothing", "empty"),
        ("max-gap 0\n01", "positive"),
        ("Forbidden: 0101 1010\n0110", "line 1: .*'0101' could be cells"),
        ("o101 1010\n0110", "line 1: .*could be cells"),
        ("x10101\n0110", "line 1: .*could be cells"),
        ('{"words": ["0101", "1010"]}', "is JSON"),
        ('[\n  "0101",\n  "1010"\n]', "is JSON"),
        ("0 1 0 1\n1 0 1 0", "line 1: the cells of a word must not be separated"),
        ("max-gap 7\n01\nmax-gap 9\n10", "line 3: max-gap is given as 7 and as 9"),
        ("0" * 65, "at most"),
    ],
)
def test_bad_lists_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_words(TWO, text)


@given(
    st.text()
    | st.lists(st.sampled_from(["max-gap", "vdw-words", " ", "\n", "0", "1", "#", ","])).map("".join)
)
def test_any_text_gives_a_result_or_a_clear_error(text):
    with suppress(InputError):
        parse_swaps(text)
    with suppress(InputError):
        listed = parse_words(TWO, text)
        assert parse_words(TWO, listed.text()) == listed


@given(st.lists(st.text("01", min_size=2, max_size=9), min_size=1, unique=True), st.data())
def test_no_word_is_lost_to_a_title(words, data):
    lead = data.draw(st.sampled_from(["", "words: ", "My list\n", "avoid ", "- ", "w = ", "The words are "]))
    gaps = st.sampled_from([" ", ", ", "\n", ";", "\n\n", " and "])
    with suppress(InputError):
        listed = parse_words(TWO, lead + "".join(word + data.draw(gaps) for word in words))
        assert listed.words == tuple(words)


@given(st.sampled_from([(4, 4), (3, 5), (3, 3, 4)]), st.data(), st.integers(1, 5), st.booleans())
def test_mining_agrees_with_brute_force(lengths, data, max_gap, symmetric):
    colors = "012"[: len(lengths)]
    coloring = data.draw(st.text(colors, min_size=4, max_size=40))
    lines = [coloring[start::gap] for gap in range(1, max_gap + 1) for start in range(gap)]
    if symmetric:
        lines += [line[::-1] for line in lines]
        if lengths[0] == lengths[1]:
            lines += [line.translate(str.maketrans("01", "10")) for line in lines]

    def occurs(word):
        return any(word in line for line in lines)

    words = ("".join(letters) for size in range(1, 5) for letters in product(colors, repeat=size))
    progressions = [color * length for color, length in zip(colors, lengths, strict=True)]
    expected = [
        w for w in words if not occurs(w) and occurs(w[1:]) and occurs(w[:-1]) and w not in progressions
    ]
    found = mine(Problem(lengths), coloring, max_size=4, max_gap=max_gap, symmetric=symmetric)
    assert list(found.words) == expected
