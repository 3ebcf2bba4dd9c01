"""The cover checker. It grows each seed again, and derives the margin of a set of start patterns.

Call a good coloring uncovered if no image of it holds a window of a pattern: the pattern in the middle of
`window` cells, with no word of `avoid` in their zone. What `margin` proves is stated there.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from vdw.check.question import Renaming, require_images
from vdw.core.errors import CheckFailed
from vdw.core.problem import SYMBOLS, Problem

#: A word that holds a seed, and at most how many of its cells lie left and right of that seed.
Grown: TypeAlias = tuple[str, int, int]

_WORDS_PER_HINT = 20_000


@dataclass(frozen=True)
class Case:
    """Patterns of `size` cells. The zone of a window is all but `rim` cells at each end.

    `turns` is the hint: which of some words to reverse, since words grow only on their right. It is also
    called with no words now and then, and may raise an exception to give up.
    """

    seeds: tuple[str, ...]
    patterns: Sequence[str]
    size: int
    window: int
    avoid: tuple[str, ...]
    rim: int
    turns: Callable[[list[str]], Iterable[bool]]


def margin(problem: Problem, cases: Iterable[Case], avoided: Sequence[str]) -> int:
    """2d, such that an uncovered coloring, less d cells at each end, holds no image of any seed.

    Only colorings without an image of `avoided` are meant. Let the claim hold for the seeds so far, and let
    the next have max(reach, d + clean) cells on either side. Then all that `_grow` looks at exists, and is
    free of earlier seeds where it has to be. So `_grow` follows the coloring to a window of a pattern.
    """
    depth, finished = 0, list(avoided)
    for case in cases:
        require_images(problem, case.avoid, finished)
        reach, clean = _grow(problem, case)
        depth = max(reach, depth + clean)
        finished += case.seeds
    return 2 * depth


def _grow(problem: Problem, case: Case) -> tuple[int, int]:
    """How many cells on either side of a seed must exist, and how many must be free of forbidden words."""
    colors, renamed, ends_well = SYMBOLS[: problem.colors], Renaming(problem), _ending_test(problem, case)
    seeds = [seed for seed in case.seeds if all(ends_well(seed[: end + 1]) for end in range(len(seed)))]
    level, explored = _merged(((seed, 0, 0) for seed in seeds), case, renamed), 0
    for _ in range(max(map(len, seeds), default=0), case.size):
        # Dead words count too: to rule out a color, the cell must be there.
        explored = max([explored, *(max(left, right + 1) for left, right in set(level.values()))])
        longer = (
            (word + color, left, right + 1) for word, (left, right) in level.items() for color in colors
        )
        level = _merged((grown for grown in longer if ends_well(grown[0])), case, renamed)
    before, after, span = (case.window - case.size) // 2, (case.window - case.size + 1) // 2, 0
    for turn in (1, -1):
        for number, pattern in enumerate(case.patterns if level else ()):
            if number % _WORDS_PER_HINT == 0:
                case.turns([])
            if len(pattern) == case.size and (overhang := level.pop(renamed(pattern[::turn]), None)):
                left, right = overhang[::turn]
                span = max(span, left + before, right + after)
    if level:
        raise CheckFailed(f"the patterns miss the good word {min(level) or 'of no cells'}")
    return max(explored, span), max(explored, span - case.rim)


def _merged(words: Iterable[Grown], case: Case, renamed: Renaming) -> dict[str, tuple[int, int]]:
    """An image of each word. Those that fall together keep the larger overhang on each side."""
    level: dict[str, tuple[int, int]] = {}
    words = iter(words)
    while some := list(islice(words, _WORDS_PER_HINT)):
        turns = iter(case.turns([word for word, _, _ in some]))
        for word, left, right in some:
            if next(turns, False):
                word, left, right = word[::-1], right, left
            known = level.get(word := renamed(word), (0, 0))
            level[word] = max(left, known[0]), max(right, known[1])
    return level


def _ending_test(problem: Problem, case: Case) -> Callable[[str], bool]:
    """Whether no progression and no forbidden word ends in the last cell of a word."""
    runs = {color: color * length for color, length in zip(SYMBOLS, problem.lengths, strict=False)}

    def ends_well(word: str) -> bool:
        run = runs[word[-1]]
        for gap in range(1, (len(word) - 1) // max(len(run) - 1, 1) + 2):
            if word[::-gap].startswith(run):
                return False
        return not word.endswith(case.avoid)

    return ends_well
