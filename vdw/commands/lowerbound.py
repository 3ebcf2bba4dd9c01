"""`vdw lowerbound` and `vdw mine`."""

from __future__ import annotations

import json
import math
import re
import secrets
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import click

from vdw.commands import options
from vdw.commands.campaign_options import scheduler_option
from vdw.commands.display import note, print_result
from vdw.commands.paths import INPUT_FILE, OUTPUT_FILE
from vdw.commands.running import finish, running, save
from vdw.commands.tunnel_options import tunnel_options
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.bounds.lowerbound import Bound
    from vdw.core.control import Control
    from vdw.tunnels.tunnel import Tunnel

_ATTEMPTS_SHOWN = 8


@click.command(
    epilog=options.example(
        "vdw lowerbound -l 3,4,7 --seconds 60 -o w347.txt",
        "vdw lowerbound -l 3,4,8 --seconds 60 --from w347.txt",
        "vdw lowerbound -l 6 --method cyclic --seconds 60 -o w26.txt",
    )
)
@options.problem_options
@click.option(
    "--seconds", type=options.SECONDS, metavar="S", help="Time to spend.  [default: one pass, see --effort]"
)
@click.option(
    "--from",
    "sources",
    type=INPUT_FILE,
    multiple=True,
    metavar="FILE",
    help="Start from a coloring of this problem or of another, good or nearly so. May be repeated.",
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(["construct", "tunnels", "cyclic", "local"], case_sensitive=False),
    multiple=True,
    help="Use only this method. May be repeated.  [default: all, or tunnels with --tunnel]",
)
@click.option(
    "--random-seed", type=int, metavar="N", help="Fix the random choices.  [default: 0 with --effort]"
)
@click.option(
    "--effort",
    type=options.SECONDS,
    metavar="E",
    help="Stop after about E core-seconds of work, counted so that runs repeat.  "
    "[default: 30, or no limit with --seconds, --tunnel or --timeout]",
)
@tunnel_options
@click.option("--window", type=int, metavar="N", help="Cells under the tunnel.  [default: found by sampling]")
@click.option("--memory", default="512M", metavar="SIZE", show_default=True, help="Memory for the tunnels.")
@options.output_option("Save each improvement as a certificate, unless the file holds a longer one.")
@click.option("--plot", type=OUTPUT_FILE, metavar="FILE", help="Draw the tunnels and the best coloring.")
@options.jobs_option
@scheduler_option
@options.timeout_option
@options.json_option
def lowerbound(
    problem: Problem,
    seconds: float | None,
    sources: tuple[str, ...],
    methods: tuple[str, ...],
    random_seed: int | None,
    effort: float | None,
    tunnels: list[Tunnel] | None,
    window: int | None,
    memory: str,
    output: str | None,
    plot: str | None,
    jobs: int | None,
    scheduler: str | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Find the longest good coloring that vdw can.

    Starts from constructions, then shares its time among tunnels, periods and local search, by what each
    is gaining. --tunnel alone runs just the breadth-first search of Kouril's dissertation.
    """
    from vdw.bounds.lowerbound import DEFAULT_EFFORT
    from vdw.bounds.lowerbound import lowerbound as search
    from vdw.bounds.monotonic import read_start
    from vdw.bounds.output_file import OutputFile
    from vdw.tunnels.plot import check_plot, draw_search

    memory_bytes = _parse_size(memory)
    if plot:
        check_plot(plot)
    starts = [read_start(path, problem) for path in sources]
    if random_seed is None:
        random_seed = secrets.randbelow(10**9) if effort is None else 0
    by_default = seconds is None and effort is None and timeout is None and tunnels is None
    if effort is None and timeout is not None:
        effort = math.inf
    with running(jobs, timeout) as control, OutputFile(output, problem) as output_file:
        bound = search(
            problem,
            tunnels,
            methods=methods,
            starts=starts,
            seconds=seconds,
            effort=effort,
            pass_effort=DEFAULT_EFFORT if by_default else math.inf,
            seed=random_seed,
            window=window,
            memory=memory_bytes,
            scheduler=scheduler,
            control=_showing_record(control, problem),
            on_best=output_file.offer,
        )
    stopped = bool(control.stop)
    saved = save(output_file.write, output, bound.recipe or bound.coloring) and output_file.kept is None
    save(draw_search, plot, bound)
    data = _data(bound) | {"random_seed": random_seed, "kept": output_file.kept}
    print_result(data, _summary(bound, with_coloring=not saved), as_json)
    if output_file.kept:
        note(f"Kept {output} as it was: it holds a longer coloring, of {output_file.kept:,} cells.")
    if bound.limit:
        note(bound.limit)
    elif by_default and not (stopped or bound.complete):
        note("That was one pass: give --seconds to search longer.")
    finish(not stopped if seconds is not None else bound.complete or (by_default and not stopped))


def _showing_record(control: Control, problem: Problem) -> Control:
    from vdw.tables.known import lookup

    record = lookup(problem)
    beside = {"published n": record.longest if record else "none"}
    return replace(
        control, report=lambda shown: control.report(replace(shown, figures={**shown.figures, **beside}))
    )


def _parse_size(text: str) -> int:
    size = re.fullmatch(r"([0-9]{1,12}(?:\.[0-9]+)?) ?(?:([kmgt])i?b?)?", text.strip().lower())
    if not size:
        raise InputError(f"--memory takes a size such as 512M or 2G, not {excerpt(text)}")
    return int(float(size[1]) * 1024 ** (1 + "kmgt".index(size[2] or "m")))


def _data(bound: Bound) -> dict[str, Any]:
    from vdw.construct.recipe_file import recipe_to_json

    return {
        "lengths": bound.problem.lengths,
        "n": bound.n,
        "coloring": None if bound.recipe else bound.coloring,
        **({"recipe": recipe_to_json(bound.recipe)} if bound.recipe else {}),
        "method": bound.method,
        "how": bound.how,
        "decisions": bound.decisions,
        "complete": bound.complete,
        "attempts": list(map(asdict, bound.attempts)),
        "given": bound.given,
    }


def _summary(bound: Bound, with_coloring: bool) -> str:
    from vdw.tables.known import beside_record

    what = "a recipe" if bound.recipe else "a good coloring"
    lines = [f"{bound.problem} > {bound.n}: {what}, verified, after {counted(bound.decisions, 'decision')}."]
    lines.append(f"Method: {bound.method} ({bound.how}).")
    for attempt in bound.main_attempts(_ATTEMPTS_SHOWN if bound.method == "tunnels" else 0):
        outcome = f"{counted(attempt.survivors, 'coloring')} got through" + (
            "" if attempt.complete else ", unfinished"
        )
        lines.append(f"  {attempt.tunnel}, window {attempt.window}: {outcome}, best so far {attempt.best}")
    if bound.given:
        lines.append(f"The tunnels were given {bound.given}.")
    if bound.method == "tunnels" and not bound.complete:
        lines.append("The tunnels stopped before their end.")
    lines.append(beside_record(bound.problem, bound.n))
    if with_coloring:
        lines.append(json.dumps(_data(bound)["recipe"]) if bound.recipe else bound.coloring)
    return "\n".join(lines)


@click.command(
    epilog=options.example(
        "vdw construct -l 5 -o w25.txt",
        "vdw mine w25.txt -o words.txt",
        "vdw lowerbound -l 5 --tunnel patterns --words words.txt",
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
    from vdw.bounds.verify.read_file import read_coloring
    from vdw.colorings.formats.reading import Hints
    from vdw.core.outputs import write_text
    from vdw.tunnels.mine import mine as avoided_words

    reading = read_coloring(file, Hints(length=length, colors=colors))
    found = avoided_words(
        reading.require_problem(), reading.coloring, max_size=max_size, max_gap=max_gap, symmetric=symmetric
    )
    if not found.words:
        note("The coloring avoids no such word: try a larger --max-size or a smaller --max-gap.")
    saved = save(write_text, output, found.text())
    text = f"{counted(len(found.words), 'word')} written to {output}" if saved else found.text().rstrip()
    print_result(asdict(found), text, as_json)
