"""Numbered start patterns, together with what they claim."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from vdw.coloring import centered
from vdw.errors import InputError, excerpt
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


def select(span: str | range | None, total: int) -> range:
    """The numbers A to B-1 of "A:B", where either end may be left out. None selects all."""
    if span is None:
        return range(total)
    if isinstance(span, str):
        match = re.fullmatch(r"\s*([0-9]{0,18})\s*:\s*([0-9]{0,18})\s*", span)
        if not match:
            raise InputError(f"a range is A:B, for the numbers A to B-1, not {excerpt(span)}")
        span = range(int(match[1] or 0), int(match[2] or total))
    name = f"{span.start}:{span.stop}"
    if span.start < 0 or max(span.start, span.stop) > total:
        raise InputError(f"range {name} is out of bounds: the whole is 0:{total}")
    if span.start > span.stop or span.step != 1:
        raise InputError(f"range {name} does not run forward, one by one")
    return span
