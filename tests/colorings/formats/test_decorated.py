"""A coloring under random decoration and wrapping reads as that coloring or is refused, never as another."""

import textwrap
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Hints
from vdw.core.errors import InputError

SPELLINGS = [
    *("012", "123", "abc", "ABC", "rgb", "xo", "+-", "TF"),
    *(("False", "True"), ("-1", "1"), ("red", "blue", "green"), ("0.0", "1.0", "2.0"), ("'0'", "'1'", "'2'")),
]
TITLES = [
    *(
        "",
        "",
        "My best try",
        "Run 1",
        "# found at 10:11",
        "A good coloring",
        "seed = 12",
        "time: 0.11",
        "sat",
    ),
    *(
        "Results, 2021-10-11",
        "best so far 10",
        "done in 11 s",
        "1 solution",
        "=====",
        "score: 101",
        "Output:",
    ),
    *(
        "Period: 0011",
        "% 0110",
        "```",
        "version 1.0",
        "it took 1 hour and 10 minutes",
        "t = 11",
        "try 2 of 10",
    ),
]
FRAMES = [
    *(
        "{}",
        "{}",
        "{}",
        "[{}]",
        "({})",
        '"{}"',
        "`{}`",
        "${}$",
        "{}.",
        "{} # best",
        "{} (verified)",
        "{} and so",
    ),
    *(
        "Best coloring found: {}",
        "coloring = [{}]",
        "c = np.array([{}])",
        "x <- c({})",
        "The coloring is {}.",
    ),
    *(
        "found {}",
        "We get {} after 10 restarts",
        "n={n}: {}",
        "Solution 1: {}",
        "result: {}",
        "foo: {}",
        "=> {}",
    ),
    *(
        "{}   (found after 12 restarts)",
        "w = {}",
        "Step 1 gives {}",
        "{} <- the best",
        "[INFO] best {}",
        "s {}",
    ),
    *(
        "coloring: {}",
        '{{"coloring": [{}]}}',
        '{{"coloring": "{}"}}',
        "{} ({n} cells)",
        "Row 1 = {}",
        "x = {}",
    ),
]


def renamed(coloring):
    """With its colors in the order of their first use."""
    order = list(dict.fromkeys(coloring))
    return [order.index(color) for color in coloring]


@st.composite
def colorings(draw):
    """Each color is used twice at least, so that none looks like a typing error."""
    spelling = draw(st.sampled_from(SPELLINGS))
    colors = draw(st.integers(2, len(spelling)))
    more = draw(st.lists(st.integers(0, colors - 1), min_size=2, max_size=40))
    return draw(st.permutations([*range(colors)] * 2 + more)), colors, spelling


@st.composite
def rows_of(draw, entries, may_pack=False):
    """The entries in one of the usual layouts, wrapped at a random width or at random places."""
    is_packed = may_pack and max(map(len, entries)) == 1 and draw(st.booleans())
    separator = "" if is_packed else draw(st.sampled_from([" ", ",", ", ", ";", "\t", " | "]))
    if draw(st.booleans()):
        ends = range(0, len(entries), draw(st.integers(1, 30)))
    else:
        ends = draw(st.sets(st.integers(1, len(entries) - 1), max_size=3))
    line_end = draw(st.sampled_from(["\n", separator.strip() + "\n", "\n   "]))
    pieces = [(line_end if place in ends else separator) + entry for place, entry in enumerate(entries)]
    return entries[0] + "".join(pieces[1:])


@st.composite
def bodies(draw, coloring, colors, spelling):
    entries = [spelling[color] for color in coloring]
    kind = draw(st.sampled_from(["cells"] * 5 + ["table", "model", "classes"]))
    if kind == "table":
        row = draw(st.sampled_from(["{},{}", "{} {}", "x{} = {}", "{}: {}", "({}, {})", "| {} | {} |"]))
        return "\n".join(row.format(*pair) for pair in enumerate(entries, draw(st.integers(0, 1))))
    if kind == "model":
        values = [own == color for own in coloring for color in ([1] if colors == 2 else range(colors))]
        return draw(rows_of([str(number if value else -number) for number, value in enumerate(values, 1)]))
    if kind == "classes":
        row = draw(st.sampled_from(["{1}", "{0}: {1}", "color {0}: {1}", "C{0} = {{{1}}}", "[{1}]"]))
        lists = [
            [str(cell) for cell, own in enumerate(coloring, 1) if own == color] for color in range(colors)
        ]
        return "\n".join(row.format(color, draw(rows_of(cells))) for color, cells in enumerate(lists))
    return draw(rows_of(entries, may_pack=True))


@st.composite
def files(draw):
    coloring, colors, spelling = draw(colorings())
    text = draw(st.sampled_from(FRAMES)).format(draw(bodies(coloring, colors, spelling)), n=len(coloring))
    if "#" not in text and draw(st.booleans()):
        width = draw(st.integers(24, 60))
        lines = (textwrap.fill(line, width, break_long_words=False) for line in text.split("\n"))
        text = "\n".join(lines)
    above, below = draw(st.sampled_from(TITLES)), draw(st.sampled_from(TITLES))
    return f"{above}\n{text}\n{below}", coloring, colors


@settings(max_examples=400)
@given(files())
def test_a_decorated_coloring_is_read_whole_or_refused(file):
    text, coloring, colors = file
    with suppress(InputError):
        assert renamed(parse_coloring(text, Hints(length=3, colors=colors)).coloring) == renamed(coloring)


@settings(max_examples=200)
@given(colorings(), st.data())
def test_plain_decoration_is_never_refused(case, data):
    coloring, colors, spelling = case
    rows = textwrap.fill(", ".join(spelling[color] for color in coloring), data.draw(st.integers(30, 60)))
    frame = data.draw(st.sampled_from(["[{}]", "coloring = [{}]", "c = np.array([{}])", "Best found: [{}]"]))
    text = f"My best try\n{frame.format(rows)}\n# after 10 restarts"
    assert renamed(parse_coloring(text, Hints(length=3, colors=colors)).coloring) == renamed(coloring)


@settings(max_examples=200)
@given(colorings(), st.data())
def test_a_missing_cell_is_never_closed_up(case, data):
    coloring, colors, spelling = case
    entries = [spelling[color] for color in coloring]
    entries[data.draw(st.integers(0, len(entries) - 2))] = data.draw(
        st.sampled_from(["", "NaN", "None", "?"])
    )
    row = data.draw(st.sampled_from(["{1}", "({0}, {1})"]))
    text = ",".join(row.format(*pair) for pair in enumerate(entries, 1))
    with suppress(InputError):
        raise AssertionError(parse_coloring(text, Hints(length=3, colors=colors)))


@settings(max_examples=200)
@given(colorings(), st.data())
def test_two_colorings_are_never_joined(case, data):
    coloring, colors, spelling = case
    one, other = (data.draw(bodies(cells, colors, spelling)) for cells in (coloring, coloring[::-1]))
    frame = data.draw(
        st.sampled_from(["{}\n\n{}", "[{}]\n[{}]", "first: {}\nsecond: {}", "# 1\n{}\n# 2\n{}"])
    )
    with suppress(InputError):
        raise AssertionError(parse_coloring(frame.format(one, other), Hints(length=3, colors=colors)))
