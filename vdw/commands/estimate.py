"""The estimate command."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from vdw.commands.display import duration, print_result
from vdw.commands.options import SECONDS, example, jobs_option, json_option, timeout_option
from vdw.commands.pattern_options import pattern_arguments
from vdw.commands.running import finish, running

if TYPE_CHECKING:
    from vdw.preprocess.pattern_set import PatternSet


@click.command(epilog=example("vdw estimate w26.pat", "vdw estimate w26.pat 0:1000 --seconds 10"))
@pattern_arguments
@click.option(
    "--seconds", type=SECONDS, metavar="SECONDS", default=40, show_default=True, help="Time to sample."
)
@click.option("--random-seed", type=int, metavar="N", default=0, help="Draw another sample.")
@jobs_option
@timeout_option
@json_option
def estimate(
    patterns: "PatternSet",
    span: range,
    seconds: float,
    random_seed: int,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Estimate what a search will cost, by sampling."""
    with running(jobs, timeout) as control:
        from vdw.search import estimate as sampling

        found = sampling.estimate(patterns, span, control, seconds=seconds, seed=random_seed)
    if found.core_seconds is None or found.low is None or found.high is None:
        text = "unknown: stopped before there were enough samples."
    else:
        text = (
            f"{found.patterns:,} patterns take about {duration(found.core_seconds)} on one core here"
            f" (95% interval: {duration(found.low)} to {duration(found.high)}).\n"
            f"About {found.decisions:.2e} decisions, from {found.walks} random walks."
        )
    print_result(asdict(found), text, as_json)
    finish(found.core_seconds is not None)
