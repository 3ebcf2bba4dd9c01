"""A question about colorings of n cells, and the images of a word. Colors are 0-9a-z; a dot is an open cell.

An image of a word is the word or its reversal, with colors of equal length renamed in any way. An image of a
good coloring is good, and holds an image of each word that the coloring holds.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from vdw.check.leader import Leader
from vdw.core.errors import CheckFailed
from vdw.core.problem import SYMBOLS, Problem

OPEN = "."


@dataclass(frozen=True)
class Question:
    """Its solutions are the good colorings of n cells with no word of `avoid` in their zone.

    The zone is all but `rim` cells at each end. With `palindrome`, a solution equals its reversal.
    With `sparse_half`, its first n // 2 cells hold at most half of the `wild` colors, rounded down.
    With a `leader`, the n cells are its window, and it leads them.
    """

    problem: Problem
    n: int
    avoid: tuple[str, ...] = ()
    rim: int = 0
    palindrome: bool = False
    sparse_half: bool = False
    leader: Leader | None = None

    @property
    def wild(self) -> list[int]:
        """The colors of length 2, unless there are only two colors, forbidden words or palindromes."""
        merge = self.problem.colors > 2 and not self.avoid and not self.palindrome
        return [color for color, length in enumerate(self.problem.lengths) if merge and length == 2]

    @property
    def kinds(self) -> list[int]:
        """The colors that are not wild, and then the first wild one, which stands for them all."""
        return [color for color in range(self.problem.colors) if color not in self.wild] + self.wild[:1]

    def word(self, cells: str) -> str:
        """The leader's word in a partial coloring, up to its first open cell."""
        read = [cells[self.leader.place + offset] for offset in self.leader.offsets] if self.leader else []
        merged = {ord(SYMBOLS[color]): SYMBOLS[self.wild[0]] for color in self.wild}
        return "".join(read).partition(OPEN)[0].translate(merged)

    def image(self, cells: str, reflect: bool, names: str) -> str:
        """The cells with each color c renamed names[c], if that map takes solutions onto solutions.

        It does if it keeps the lengths, the forbidden words and the sparse half and the leader's words.
        Any other map is ignored.
        """
        lengths, colors = self.problem.lengths, SYMBOLS[: self.problem.colors]
        if sorted(names) != list(colors) or tuple(lengths[colors.index(name)] for name in names) != lengths:
            return cells
        table, step = str.maketrans(colors, names), -1 if reflect else 1
        avoid = {word.translate(table)[::step] for word in self.avoid}
        if avoid != set(self.avoid) or (reflect and self.sparse_half):
            return cells
        if self.leader and (
            reflect or any(colors[c] != name for c, name in enumerate(names) if c not in self.wild)
        ):
            return cells
        return cells.translate(table)[::step]


class Renaming:
    """Called on a word, it names the colors of each length in the order in which they first occur."""

    def __init__(self, problem: Problem) -> None:
        classes = ("".join(SYMBOLS[color] for color in colors) for colors in problem.color_classes)
        self._classes = [names for names in classes if len(names) > 1]

    def __call__(self, word: str) -> str:
        for names in self._classes:
            word = word.translate(str.maketrans("".join(sorted(names, key=(word + names).index)), names))
        return word


def holds_image(problem: Problem, word: str, parts: Collection[str]) -> bool:
    """Whether consecutive cells of the word are an image of one of the parts."""
    renamed = Renaming(problem)
    images = {renamed(form) for part in parts for form in (part, part[::-1])}
    sizes = set(map(len, parts))
    return any(
        renamed(word[at : at + size]) in images for size in sizes for at in range(len(word) - size + 1)
    )


def require_images(problem: Problem, forbidden: Iterable[str], ruled_out: Sequence[str]) -> None:
    """A word may be forbidden only if it holds an image of one that is ruled out."""
    for word in forbidden:
        if not holds_image(problem, word, ruled_out):
            raise CheckFailed(f"the word {word} is forbidden, but no earlier case covers it")
