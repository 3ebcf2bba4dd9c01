"""Numbered start patterns, together with what they claim."""

from collections.abc import Sequence
from dataclasses import dataclass

from vdw.campaign.ranges import select
from vdw.core.coloring import centered
from vdw.preprocess.cover import Cover


@dataclass(frozen=True)
class PatternSet:
    """`words[c]` lists the patterns of case c. Equal digests mean equal patterns and equal claims."""

    cover: Cover
    words: tuple[Sequence[str], ...]
    digest: str
    source: str | None = None

    def __len__(self) -> int:
        return self.cover.total

    def __getitem__(self, index: int) -> str:
        case, place = self.cover.locate(index)
        return self.words[case][place]

    def state(self, index: int) -> str:
        """The pattern in the middle of its window of open cells."""
        return centered(self[index], self.cover.case_of(index).window)

    def select(self, span: str | range | None) -> range:
        return select(span, len(self))
