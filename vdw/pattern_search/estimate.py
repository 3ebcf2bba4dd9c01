"""What the search of start patterns will cost."""

import random
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise

from vdw.campaign.work import Job, Weighted
from vdw.core.control import Control
from vdw.exact.sampling import Estimate, Share, estimate_cost
from vdw.pattern_search import tuning
from vdw.pattern_search.pattern_task import SearchTask
from vdw.preprocess.pattern_set import PatternSet


@dataclass(frozen=True, kw_only=True)
class PatternEstimate(Estimate):
    """The cost of searching so many `patterns`."""

    patterns: int


def estimate(
    patterns: PatternSet,
    span: range | None = None,
    control: Control | None = None,
    *,
    seconds: float = tuning.ESTIMATE_SECONDS,
    seed: int = 0,
) -> PatternEstimate:
    """Sample each case for its share of `seconds`, or less if that settles it.

    Costs are CPU time here. `seed` is the random seed.
    """
    span, task = range(len(patterns)) if span is None else span, SearchTask.of(patterns)
    bounds = pairwise(accumulate((case.count for case in patterns.cover.cases), initial=0))
    cases = filter(None, (range(max(a, span.start), min(b, span.stop)) for a, b in bounds))
    shares = [Share(task, partial(draw_patterns, patterns, roots)) for roots in cases]
    cost = estimate_cost(shares, control or Control(), seconds, random_seed=seed)
    return PatternEstimate(**vars(cost), patterns=len(span))


def draw_patterns(patterns: PatternSet, roots: range, chance: random.Random) -> Weighted:
    drawn = chance.sample(roots, min(len(roots), tuning.PATTERNS_PER_WALK))
    return [(len(roots) / len(drawn), Job(root, patterns.state(root))) for root in drawn]
