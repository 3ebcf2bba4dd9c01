"""A question as the exhaustive solver takes it: within its limits, and narrowed by symmetry."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from vdw.core.errors import CheckFailed, InputError
from vdw.core.question import Question, progression_count
from vdw.solver.leader import Leader

MAX_VARIABLES = 30_000
MAX_PROGRESSION_CELLS = 40_000_000


class TooLarge(InputError):
    """More cells than the exhaustive solver takes."""


@dataclass(frozen=True)
class Instance(Question):
    """With `sparse_half`, the first n // 2 cells use at most half of the `wild_colors`.

    With a `leader`, one of its places leads.
    """

    sparse_half: bool = False
    leader: Leader | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        cells = sum(length * progression_count(self.n, length) for length in self.problem.lengths)
        if self.n * self.problem.colors > MAX_VARIABLES or cells > MAX_PROGRESSION_CELLS:
            raise TooLarge(
                f"n = {self.n:,} is too large for an exhaustive search of {self.problem}: the limits are "
                f"K*n <= {MAX_VARIABLES:,} and {MAX_PROGRESSION_CELLS:,} cells over all progressions"
            )

    @property
    def wild_colors(self) -> tuple[int, ...]:
        """Colors of length 2 can each be used once, so they are searched as one color with a capacity."""
        merge = self.problem.colors > 2 and not self.avoid and not self.palindrome
        return tuple(color for color, length in enumerate(self.problem.lengths) if merge and length == 2)

    def up_to_reflection(self) -> "Instance":
        """A question that has a solution if and only if this one has: of two halves, one is the sparser."""
        return replace(self, sparse_half=bool(self.wild_colors))

    def describe(self) -> Mapping[str, Any]:
        avoid = {"avoid": list(self.avoid), "avoid_rim": self.avoid_rim}
        asked = {"lengths": list(self.problem.lengths), "n": self.n, **avoid, "palindrome": self.palindrome}
        asked |= {"sparse_half": True} if self.sparse_half else {}
        return asked | ({"leader": asdict(self.leader)} if self.leader else {})

    def require_solution(self, coloring: str) -> None:
        """Raise CheckFailed unless the coloring is one of those asked for."""
        from vdw.colorings.progressions import require_good

        inner = coloring[self.zone.start :][: len(self.zone)]
        if len(coloring) != self.n or any(word in inner for word in self.avoid):
            raise CheckFailed(f"a worker returned a coloring that was not asked for: {coloring}")
        if self.palindrome and coloring != coloring[::-1]:
            raise CheckFailed(f"a worker returned a coloring that is no palindrome: {coloring}")
        if coloring:
            require_good(self.problem, coloring)
