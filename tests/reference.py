"""Plain brute force, for the tests to compare everything else with."""

from vdw.core.problem import SYMBOLS


def ends_in_progression(lengths, coloring):
    last = len(coloring) - 1
    length = lengths[SYMBOLS.index(coloring[last])]
    if length == 1:
        return True
    steps = length - 1
    return any(
        coloring[last - steps * gap :: gap].count(coloring[last]) == length
        for gap in range(1, last // steps + 1)
    )


def is_good(lengths, coloring):
    return not any(ends_in_progression(lengths, coloring[: end + 1]) for end in range(len(coloring)))


def good_colorings(lengths, partial):
    """Every good coloring that fills the dots of `partial`, or of that many open cells."""
    found = [""]
    for given in "." * partial if isinstance(partial, int) else partial:
        colors = SYMBOLS[: len(lengths)] if given == "." else given
        longer = (prefix + color for prefix in found for color in colors)
        found = [coloring for coloring in longer if not ends_in_progression(lengths, coloring)]
    return found


def has_sparse_half(lengths, coloring):
    """Whether the first half of the cells holds at most half of the colors of length 2."""
    used = sum(lengths[int(color, 36)] == 2 for color in coloring[: len(coloring) // 2])
    return 2 * used <= lengths.count(2)
