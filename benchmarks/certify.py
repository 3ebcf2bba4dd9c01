"""What certifying costs beside the search, on a sample of the jobs of W(2,6)."""

import random
import statistics
from dataclasses import replace

import vdw
from benchmarks.timing import print_table
from vdw.campaign.work import Job
from vdw.check.job import require_receipt
from vdw.core.control import Control, Stop
from vdw.exact.checking import CheckTask, to_state
from vdw.exact.sampling import steps
from vdw.pattern_search.covering import proof_of
from vdw.pattern_search.estimate import draw_patterns
from vdw.pattern_search.pattern_task import SearchTask
from vdw.preprocess.pattern_set import PatternSet

SAMPLED_JOBS = 60
W26 = vdw.Problem((6, 6))


def sampled_job(patterns: PatternSet, chance: random.Random) -> tuple[float, float, int]:
    """The seconds of the search and of the checker on a piece that a walk has drawn, and its decisions."""
    taken = steps(
        SearchTask.of(patterns), draw_patterns(patterns, range(len(patterns)), chance), chance, Stop()
    )
    job, outcome = chance.choice([(job, outcome) for _, job, outcome in taken if not outcome.remaining])
    limit = len(patterns.cover.witness) + 1 if outcome.count else 0
    model = replace(proof_of(patterns, Control()).job(job.root, limit), cells=job.state)
    checked = CheckTask((model,)).run(Job(0, to_state(model)), 1e9, Stop())
    require_receipt(model, outcome.count, checked.count, "the piece")
    return outcome.seconds, checked.seconds, outcome.decisions


def main() -> None:
    """The jobs are those at which the walks of `vdw estimate` end, so large subtrees give more of them."""
    patterns, chance = vdw.make_patterns(W26), random.Random(0)
    sampled_job(patterns, chance)
    searching, checking, decisions = zip(
        *(sampled_job(patterns, chance) for _ in range(SAMPLED_JOBS)), strict=True
    )
    ratios = [check / search for search, check in zip(searching, checking, strict=True)]
    spread = statistics.quantiles(ratios, n=10)
    row = [SAMPLED_JOBS, f"{sum(decisions):,}", f"{sum(searching):.1f} s", f"{sum(checking):.1f} s"]
    row += [f"{sum(checking) / sum(searching):.1f}", f"{spread[0]:.1f} to {spread[-1]:.1f}"]
    print_table(["Jobs", "Decisions", "Search, core", "Certify, core", "Ratio", "Middle 80% of jobs"], [row])


if __name__ == "__main__":
    main()
