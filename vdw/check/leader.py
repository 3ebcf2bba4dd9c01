"""Translation symmetry. The places of a coloring are all its cells but `rim` at each end.

At each place, in each direction and under each renaming, read `size` cells outward: 0, +1, -1, +2, and so on.
A place leads if its own word, read forward and unrenamed, comes first of all these in the dictionary. The
places are their own mirror image, so each good coloring has an image in which some place leads.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, permutations, product

from vdw.core.problem import SYMBOLS, Problem

#: To compare with fewer words than one may is sound.
_MAX_RENAMINGS = 120


@dataclass(frozen=True)
class Leader:
    """Cell `place` of a window leads the whole coloring, whose `slack` other cells lie on either side.

    The dictionary has the colors in this `order`. Wherever the window lies, its places are places of the
    whole, so the leader leads the window too.
    """

    order: str
    size: int
    rim: int
    place: int
    slack: int

    @property
    def offsets(self) -> list[int]:
        return [(step + 1) // 2 * (1 if step % 2 else -1) for step in range(self.size)]

    def halves(self) -> list[tuple["Leader", int, int]]:
        """Each with the cells that its window gains on the left and on the right.

        Of the slack, at most `few` cells lie on the left of the window, or more do.
        """
        few = self.slack // 2
        return [
            (replace(self, slack=few), 0, self.slack - few),
            (replace(self, place=self.place + few + 1, slack=self.slack - few - 1), few + 1, 0),
        ]

    def earlier_starts(self, problem: Problem, word: str) -> Iterator[str]:
        """What no place reads in either direction, if the leader's word begins with `word`.

        A dot is any color: where the word has the last one, any other comes earlier still.
        """
        alike = ([SYMBOLS[c] for c in colors if SYMBOLS[c] in self.order] for colors in problem.color_classes)
        classes = list(map("".join, alike))
        names = product(*(islice(permutations(each), _MAX_RENAMINGS) for each in classes))
        tables = [
            str.maketrans("".join(classes), "".join(map("".join, new)))
            for new in islice(names, _MAX_RENAMINGS)
        ]
        for at, color in enumerate(word):
            agreeing = word[:at].replace(self.order[-1], ".")
            earlier = [agreeing + other for other in self.order[: self.order.index(color)]]
            yield from sorted({start.translate(table) for start in earlier for table in tables})
