"""`vdw lowerbound` and `vdw mine`."""

from __future__ import annotations

import re
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from vdw.commands import options
from vdw.commands.display import note, print_result
from vdw.commands.paths import INPUT_FILE, OUTPUT_FILE
from vdw.commands.running import finish, running, save
from vdw.commands.tunnel_options import tunnel_options
from vdw.errors import InputError, excerpt
from vdw.problem import Problem

if TYPE_CHECKING:
    from vdw.tunnels.lowerbound import LowerBound
    from vdw.tunnels.tunnel import Tunnel

DEFAULT_EFFORT = 30.0
_ATTEMPTS_SHOWN = 8


@click.command(
    epilog=options.example(
        "vdw lowerbound -l 6 -o w26.txt", "vdw lowerbound -l 3,20 --tunnel mirror --timeout 600"
    )
)
@options.problem_options
@tunnel_options
@click.option("--window", type=int, metavar="N", help="Cells under the tunnel.  [default: found by sampling]")
@click.option("--memory", default="512M", metavar="SIZE", show_default=True, help="Room for the frontier.")
@click.option(
    "--effort",
    type=options.SECONDS,
    metavar="E",
    help="Stop after about E core-seconds of work, counted so that runs repeat.  "
    f"[default: {DEFAULT_EFFORT:g}, or no limit with --tunnel or --timeout]",
)
@options.output_option("Save the best coloring as a certificate.")
@click.option("--plot", type=OUTPUT_FILE, metavar="FILE", help="Draw the search and the best coloring.")
@options.jobs_option
@options.timeout_option
@options.json_option
def lowerbound(
    problem: Problem,
    tunnels: list[Tunnel] | None,
    window: int | None,
    memory: str,
    effort: float | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Find a long good coloring through tunnels.

    A tunnel constrains a window of cells. The search fills the window breadth-first from its center, then
    drops the tunnel and extends what it found as far as it goes.
    """
    from vdw.bounds.keeper import Keeper
    from vdw.solver.cellwise.board import cell_limit
    from vdw.tunnels.lowerbound import lowerbound as search
    from vdw.tunnels.plot import check_plot, draw_search

    memory_bytes = _parse_size(memory)
    if plot:
        check_plot(plot)
    by_default = tunnels is None and timeout is None and effort is None
    effort = DEFAULT_EFFORT if by_default else effort
    with running(jobs, timeout) as control, Keeper(output, problem) as keeper:
        bound = search(
            problem,
            tunnels,
            window=window,
            memory=memory_bytes,
            effort=effort,
            control=control,
            on_best=keeper.offer,
        )
    saved = save(keeper.write, output, bound.coloring) and keeper.kept is None
    data = {
        "lengths": problem.lengths,
        "n": bound.n,
        "coloring": bound.coloring,
        "decisions": bound.decisions,
        "complete": bound.complete,
        "attempts": list(map(asdict, bound.attempts)),
        "given": bound.given,
        "kept": keeper.kept,
    }
    save(draw_search, plot, bound)
    print_result(data, _summary(bound, with_coloring=not saved), as_json)
    if keeper.kept:
        note(f"Kept {output} as it was: it holds a longer coloring, of {keeper.kept:,} cells.")
    used_default_effort = by_default and not control.stop
    if bound.n >= cell_limit(problem):
        note(f"The search handles at most {cell_limit(problem):,} cells for {problem}: try vdw construct.")
    elif used_default_effort and not bound.complete:
        note("The default effort is spent: give --timeout or --effort to search longer.")
    finish(bound.complete or used_default_effort)


def _parse_size(text: str) -> int:
    size = re.fullmatch(r"([0-9]{1,12}(?:\.[0-9]+)?) ?(?:([kmgt])i?b?)?", text.strip().lower())
    if not size:
        raise InputError(f"--memory takes a size such as 512M or 2G, not {excerpt(text)}")
    return int(float(size[1]) * 1024 ** (1 + "kmgt".index(size[2] or "m")))


def _summary(bound: LowerBound, with_coloring: bool) -> str:
    from vdw.known import beside_record

    lines = [f"{bound.problem} > {bound.n}: a good coloring, verified, after {bound.decisions:,} decisions."]
    for attempt in bound.main_attempts(_ATTEMPTS_SHOWN):
        outcome = f"{attempt.survivors:,} through" + ("" if attempt.complete else ", unfinished")
        lines.append(f"  {attempt.tunnel}, window {attempt.window}: {outcome}, best so far {attempt.best}")
    if bound.given:
        lines.append(f"The tunnels were given {bound.given}.")
    if not bound.complete:
        lines.append("The search stopped before its end.")
    lines.append(beside_record(bound.problem, bound.n))
    return "\n".join([*lines, bound.coloring] if with_coloring else lines)


@click.command(
    epilog=options.example(
        "vdw mine w26.txt -o words.txt", "vdw lowerbound -l 6 --tunnel patterns --words words.txt"
    )
)
@click.argument("file", type=INPUT_FILE)
@options.length_option(required=False)
@options.colors_option
@click.option("--max-size", type=int, metavar="N", help="Longest word.  [default: L + 2]")
@click.option(
    "--max-gap", type=int, default=20, metavar="N", show_default=True, help="Largest gap of a word."
)
@click.option(
    "--symmetric/--no-symmetric",
    default=True,
    show_default=True,
    help="List a word only if its reversal and its recolorings are avoided too.",
)
@options.output_option("Save the words, for --tunnel patterns --words.")
@options.json_option
def mine(
    file: str,
    length: str | None,
    colors: int | None,
    max_size: int | None,
    max_gap: int,
    symmetric: bool,
    output: str | None,
    as_json: bool,
) -> None:
    """List the short words that a coloring avoids."""
    from vdw.formats.reading import Hints
    from vdw.loading import read_coloring
    from vdw.outputs import write_text
    from vdw.tunnels.mine import mine as avoided_words

    reading = read_coloring(file, Hints(length=length, colors=colors))
    found = avoided_words(
        reading.require_problem(), reading.coloring, max_size=max_size, max_gap=max_gap, symmetric=symmetric
    )
    if not found.words:
        note("The coloring avoids no such word: try a larger --max-size or a smaller --max-gap.")
    saved = save(write_text, output, found.text())
    text = f"{len(found.words):,} words written to {output}" if saved else found.text().rstrip()
    print_result(asdict(found), text, as_json)
