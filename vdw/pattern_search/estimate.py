"""What the search of start patterns will cost."""

import random
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise

from vdw.campaign.work import Job, Weighted
from vdw.core.control import Control
from vdw.exact.sampling import Share, guess_cost
from vdw.pattern_search.pattern_task import SearchTask
from vdw.preprocess.pattern_set import PatternSet

DEFAULT_SECONDS = 40.0
_PATTERNS_PER_WALK = 24


@dataclass(frozen=True)
class Estimate:
    """`low` and `high` bound `core_seconds` with about 95% confidence. They are None after an early stop."""

    patterns: int
    walks: int
    decisions: float | None = None
    core_seconds: float | None = None
    low: float | None = None
    high: float | None = None


def estimate(
    patterns: PatternSet,
    span: range | None = None,
    control: Control | None = None,
    *,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
) -> Estimate:
    """Sample each case for its share of `seconds`, or less if that settles it. Costs are CPU time here."""
    span, task = range(len(patterns)) if span is None else span, SearchTask.of(patterns)
    bounds = pairwise(accumulate((case.count for case in patterns.cover.cases), initial=0))
    cases = filter(None, (range(max(a, span.start), min(b, span.stop)) for a, b in bounds))
    shares = [Share(task, partial(draw_patterns, patterns, roots)) for roots in cases]
    return Estimate(len(span), **vars(guess_cost(shares, control or Control(), seconds, seed)))


def draw_patterns(patterns: PatternSet, roots: range, chance: random.Random) -> Weighted:
    drawn = chance.sample(roots, min(len(roots), _PATTERNS_PER_WALK))
    return [(len(roots) / len(drawn), Job(root, patterns.state(root))) for root in drawn]
