"""The commands preprocess and patterns."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.display import note, print_result
from vdw.commands.options import (
    example,
    jobs_option,
    json_option,
    output_option,
    problem_options,
    timeout_option,
)
from vdw.commands.pattern_options import MAKE_PATTERNS, pattern_arguments
from vdw.commands.running import finish, running, save
from vdw.core.errors import counted
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.preprocess.cover import Cover
    from vdw.preprocess.pattern_set import PatternSet


@click.command(epilog=example(MAKE_PATTERNS, "vdw search w25.patterns --ledger w25.ledger"))
@problem_options
@click.option("--size", type=int, metavar="M", help="Most cells in a pattern.  [default: by the problem]")
@click.option("--seed", metavar="PATTERN", help="Grow all patterns from this one.")
@click.option("--window", type=int, metavar="N", help="Search each pattern in N cells, as a board does.")
@click.option(
    "--split/--no-split",
    default=None,
    help="Split by cases on the longest run.  [default: unless --seed or --window is given]",
)
@click.option(
    "--avoid", metavar="PATTERN", help="Cover only colorings without PATTERN, to prove it unavoidable."
)
@output_option("The pattern file.", required=True)
@jobs_option
@timeout_option
@json_option
def preprocess(
    problem: Problem, output: str, jobs: int | None, timeout: float | None, as_json: bool, **choices: Any
) -> None:
    """Make the start patterns for an exact search.

    Every long enough good coloring holds one of them, so that `vdw search` on the file finds the number.
    """
    with running(jobs, timeout) as control:
        from vdw.preprocess.build import preprocess
        from vdw.preprocess.pattern_file import write_patterns
        from vdw.preprocess.plan import wastes_symmetry

        if wastes_symmetry(problem):
            lengths = problem.short_lengths
            note(f"vdw: start patterns suit several colors of length 2 badly; run vdw number -l {lengths}")
        made = preprocess(problem, control, **choices)
        if made is not None:
            save(write_patterns, output, made)
    if made is None:
        print_result({"count": None}, f"stopped: {output} was not written", as_json)
    else:
        print_result(_data(made), "\n".join(_summary(made)), as_json)
    finish(made is not None)


@click.command(
    epilog=example(MAKE_PATTERNS, "vdw patterns w25.patterns 0:10", "vdw patterns w25.patterns --summary")
)
@pattern_arguments
@click.option("--summary", is_flag=True, help="Show the cases and claims instead of the patterns.")
@json_option
def patterns(patterns: PatternSet, span: range, summary: bool, as_json: bool) -> None:
    """Show start patterns A to B-1 as text.

    `vdw search` reads this text too.
    """
    from vdw.preprocess.pattern_text import pattern_lines

    if summary or as_json:
        listed = {} if summary else {"patterns": [patterns[index] for index in span]}
        print_result(_data(patterns) | listed, "\n".join(_summary(patterns)), as_json)
    else:
        sys.stdout.writelines(f"{line}\n" for line in pattern_lines(patterns, span))
        sys.stdout.flush()


def claims(cover: Cover) -> Iterator[str]:
    """What a search of these patterns can rest on."""
    lemma = cover.lemma
    if lemma is None:
        yield "cover: none is claimed, so these patterns give a lower bound only"
        return
    without = "" if cover.avoided is None else f" without {cover.avoided}"
    start = f"n0 + {cover.margin}" if lemma.n0 is None else cover.covers_from
    yield f"cover: every good coloring of {start} or more cells{without} holds a pattern and its window"
    if lemma.n0 is None:
        yield f"lemma: that {lemma.pattern} is unavoidable from some n0 on is NOT proved; see --lemma"
    elif lemma.pattern:
        yield f"lemma: {lemma.pattern} is unavoidable from {counted(lemma.n0, 'cell')} on (computed)"


def _data(patterns: PatternSet) -> dict[str, Any]:
    cover = patterns.cover
    return {
        "count": len(patterns),
        "checksum": patterns.digest,
        "covers_from": cover.covers_from,
    } | cover.to_json()


def _summary(patterns: PatternSet) -> Iterator[str]:
    cover, start = patterns.cover, 0
    yield f"{counted(len(patterns), 'start pattern')} for {cover.problem}"
    for case in cover.cases:
        around = f" around {case.seeds[0]}" if len(case.seeds) == 1 and case.seeds[0] else ""
        parts = [f"{counted(case.size, 'cell')}{around}"] if case.seeds else []
        parts.append(f"window {case.window}")
        if case.avoid:
            words, zone = counted(len(case.avoid), "word"), counted(case.window - 2 * case.rim, "cell")
            parts.append(f"{words} forbidden in its central {zone}")
        yield f"  {start}:{start + case.count}  {', '.join(parts)}"
        start += case.count
    yield from claims(cover)
    if cover.witness and (cover.covers_from or 0) > len(cover.witness) + 1:
        yield f"warning: the best coloring at hand has {len(cover.witness)} cells, too few for an exact value"
    yield f"checksum: {patterns.digest}"
