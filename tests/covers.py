"""Random splits into cases, and by brute force the colorings that they leave uncovered."""

from functools import cache

from hypothesis import strategies as st
from reference import good_colorings
from symmetries import images

from vdw.core.control import Control
from vdw.core.problem import SYMBOLS, Problem
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover, Lemma

# The most cells at which the colorings of each problem are worth listing.
CELLS = {(3, 3): 8, (3, 4): 17, (4, 4): 34, (3, 5): 21, (2, 3, 3): 13, (3, 3, 3): 9, (5, 5): 14, (6, 6): 13}


@cache
def colorings(lengths, n):
    return good_colorings(lengths, n)


@cache
def n0_of(lengths, seed):
    """By brute force, or None if it is beyond CELLS."""
    words = images(lengths, seed)
    for n in range(CELLS[lengths] + 1):
        if all(any(word in coloring for word in words) for coloring in colorings(lengths, n)):
            return n
    return None


def uncovered(patterns, n, among=None):
    """The good colorings of n cells, no image of which holds a pattern in the middle of a whole window."""
    cover, lengths = patterns.cover, patterns.cover.problem.lengths
    cases = [(case, set(words)) for case, words in zip(cover.cases, patterns.words, strict=True)]

    def holds_a_window(coloring):
        for case, words in cases:
            start = (case.window - case.size) // 2
            for at in range(n - case.window + 1):
                zone = coloring[at + case.rim : at + case.window - case.rim]
                if coloring[at + start :][: case.size] in words and not any(w in zone for w in case.avoid):
                    return True
        return False

    excused = images(lengths, cover.avoided) if cover.avoided else ()
    return [
        coloring
        for coloring in (colorings(lengths, n) if among is None else among)
        if not any(word in coloring for word in excused)
        and not holds_a_window(coloring)
        and not any(map(holds_a_window, images(lengths, coloring)))
    ]


def grown(lengths, steps, size, avoided=None):
    seed = steps[-1].seed
    lemma = Lemma(seed, n0_of(lengths, seed)) if seed else None
    return grow_cases(steps, Cover(Problem(lengths), (), lemma, avoided), size, Control())


@st.composite
def plans(draw):
    lengths = draw(st.sampled_from(sorted(CELLS)))
    words = st.text(SYMBOLS[: len(lengths)], min_size=1, max_size=4)
    seeds = draw(st.lists(words, max_size=3))
    if not seeds or draw(st.booleans()):
        seeds.append("")
    steps = []
    for seed in seeds:
        zone = max(len(seed), 1) + draw(st.integers(0, CELLS[lengths] // (len(seeds) + 1)))
        rim = draw(st.integers(0, 2))
        steps.append(Step(seed, zone + 2 * rim, rim, draw(st.sampled_from([0, 1, 3, 64]))))
    return lengths, steps, draw(st.integers(1, 12)), draw(st.none() | st.none() | words)
