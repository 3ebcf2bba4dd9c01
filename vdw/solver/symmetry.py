"""Reflection, and the renaming of colors of equal length, as far as an instance allows them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, permutations, product
from math import perm, prod

from vdw.core.errors import InputError, excerpt
from vdw.core.problem import SYMBOLS, Problem
from vdw.solver.instance import Instance

MAX_IMAGES = 10_000


@dataclass(frozen=True)
class Symmetry:
    """A group that maps the solutions of an instance onto each other. The default is the trivial one."""

    classes: tuple[str, ...] = ()
    reflection: bool = False

    def renamed(self, cells: str) -> str:
        """The cells with the colors of each class named in their order of appearance."""
        table: dict[int, str] = {}
        for names in self.classes:
            used = sorted((name for name in names if name in cells), key=cells.index)
            table.update(zip(map(ord, used), names, strict=False))
        return cells.translate(table)

    def canonical(self, cells: str) -> str:
        """The same string for all the images of a partial coloring, and for nothing else."""
        return min(self.renamed(cells), self.renamed(cells[::-1])) if self.reflection else self.renamed(cells)

    def is_own_reflection(self, cells: str) -> bool:
        return self.reflection and self.renamed(cells) == self.renamed(cells[::-1])

    def image_count(self, cells: str) -> int:
        renamings = prod(perm(len(names), sum(name in cells for name in names)) for names in self.classes)
        return renamings * (2 if self.reflection and not self.is_own_reflection(cells) else 1)

    def images(self, cells: str) -> Iterator[str]:
        """Each distinct image once."""
        used = ["".join(name for name in names if name in cells) for names in self.classes]
        forms = [cells] if not self.reflection or self.is_own_reflection(cells) else [cells, cells[::-1]]
        for targets in product(*map(permutations, self.classes, map(len, used))):
            table = str.maketrans("".join(used), "".join(map("".join, targets)))
            yield from (form.translate(table) for form in forms)


@lru_cache(maxsize=8)
def symmetry_of(instance: Instance) -> Symmetry:
    if instance.leader:
        wild = "".join(SYMBOLS[color] for color in instance.wild_colors)
        return Symmetry((wild,) if wild else ())
    words = set(instance.avoid)
    classes = ("".join(SYMBOLS[color] for color in group) for group in instance.problem.color_classes)
    return Symmetry(
        tuple(names for names in classes if len(names) > 1 and _closed_under_renaming(words, names)),
        not (instance.palindrome or instance.sparse_half) and words == {word[::-1] for word in words},
    )


def _closed_under_renaming(words: set[str], names: Iterable[str]) -> bool:
    swaps = (str.maketrans(first + second, second + first) for first, second in pairwise(names))
    return all(word.translate(swap) in words for swap in swaps for word in words)


def forbidding(problem: Problem, words: Iterable[str]) -> tuple[str, ...]:
    """What to avoid so as to hold no image of the words: their images, less those that hold another."""
    symmetry = symmetry_of(Instance(problem, 0))
    found: set[str] = set()
    for word in words:
        if len(found) + symmetry.image_count(word) > MAX_IMAGES:
            raise InputError(f"pattern {excerpt(word)} has more than the limit of {MAX_IMAGES:,} images")
        found.update(symmetry.images(word))
    lengths = {len(word) for word in found}

    def holds_another(word: str) -> bool:
        parts = (word[at : at + n] for n in lengths if n < len(word) for at in range(len(word) - n + 1))
        return not found.isdisjoint(parts)

    return tuple(sorted(word for word in found if not holds_another(word)))
