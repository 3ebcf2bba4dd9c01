"""`vdw verify`, `vdw show` and `vdw convert`."""

from __future__ import annotations

import os
import shutil
import sys
from dataclasses import asdict, fields
from functools import wraps
from itertools import cycle
from typing import TYPE_CHECKING, Any

import click

from vdw.colorings.formats.reading import FORMATS, OUTPUT_FORMATS, Hints
from vdw.commands import options
from vdw.commands.display import can_draw, note, print_painted, print_result
from vdw.commands.paths import INPUT_FILE
from vdw.commands.running import finish, running, save
from vdw.core.errors import Exit, counted
from vdw.core.problem import SYMBOLS

if TYPE_CHECKING:
    from vdw.bounds.verify.check_file import FileCheck
    from vdw.colorings.progressions import Progression

_HUES = ("cyan", "yellow", "green", "magenta", "white", "red", "blue")
_SHADES = (*_HUES, *(f"bright_{hue}" for hue in _HUES))
_MAKE_EXAMPLE = "vdw construct -l 5 -o w25.txt"

_READING_OPTIONS = (
    click.argument("file", type=INPUT_FILE),
    options.length_option(required=False),
    options.colors_option,
    click.option("-n", type=int, metavar="N", help="Number of cells of the whole coloring."),
    click.option(
        "--format", type=click.Choice(FORMATS), help="How to read the cells, where that is unclear."
    ),
    click.option("--symbols", metavar="TEXT", help="The file's symbols in color order, as in 21 or rb."),
    click.option("--first-cell", type=click.IntRange(0, 1), help="Whether positions count from 0 or from 1."),
    click.option("--palindrome", is_flag=True, help="The file holds the first half of a palindrome."),
    click.option("--cyclic", is_flag=True, help="The file holds one period, which is to be repeated."),
    click.option(
        "--ignore-header", is_flag=True, help="Disregard the problem and size that the file states."
    ),
)


def _reading_options(command: options.Callback) -> options.Callback:
    """FILE, and the flags on how to read it, passed to the command as `hints`."""

    @wraps(command)
    def with_hints(**given: Any) -> Any:
        hints = Hints(**{field.name: given.pop(field.name) for field in fields(Hints) if field.name in given})
        return command(hints=hints, **given)

    decorated: options.Callback = with_hints
    for option in reversed(_READING_OPTIONS):
        decorated = option(decorated)
    return decorated


@click.command(
    epilog=options.example(_MAKE_EXAMPLE, "vdw verify w25.txt", "echo 00110011 | vdw verify - -l 3")
)
@_reading_options
@options.timeout_option
@options.jobs_option
@options.json_option
def verify(file: str, hints: Hints, timeout: float | None, jobs: int | None, as_json: bool) -> None:
    """Check a coloring or a recipe.

    FILE may be in any usual format, compressed, or - for standard input. The answer says how it was read.
    The exit status is 0 if it is good, and 1 if not.
    """
    from vdw.bounds.verify.check_file import verify_file

    with running(jobs, timeout) as control:
        verdict = verify_file(file, hints, control)
    found = verdict.progression
    data = {
        "good": verdict.good,
        "n": verdict.n,
        "progression": found and {**asdict(found), "cells": list(found.cells)},
        "lengths": verdict.problem and verdict.problem.lengths,
        "read_as": verdict.how,
        "reason": verdict.reason,
    }
    print_result(data, "\n".join(_describe(verdict)), as_json)
    finish(verdict.good is not None, Exit.ANSWERED if verdict.good else Exit.CHECK_FAILED)


def _describe(verdict: FileCheck) -> list[str]:
    from vdw.tables.known import beside_record

    problem, n, how = verdict.problem, verdict.n, f"Read as: {verdict.how}."
    if problem is None or n is None:
        return [f"Unknown: {verdict.how}."]
    if verdict.good:
        return [f"Good: {counted(n, 'cell')}, so {problem} > {n:,}.", how, beside_record(problem, n)]
    if verdict.good is None:
        return [f"Unknown: the check of {counted(n, 'cell')} for {problem} was stopped.", how]
    fault, *remarks = filter(None, (verdict.progression, verdict.reason))
    return [
        f"Not good for {problem}, {counted(n, 'cell')}: {fault}.",
        *(f"Note: {text}." for text in remarks),
        how,
    ]


@click.command(epilog=options.example(_MAKE_EXAMPLE, "vdw show w25.txt --width 44"))
@_reading_options
@click.option(
    "--width", type=click.IntRange(min=1), metavar="CELLS", help="Cells to a row.  [default: to fit]"
)
@options.output_option("Draw a picture: .png, .svg or .pdf.")
@options.jobs_option
def show(file: str, hints: Hints, width: int | None, output: str | None, jobs: int | None) -> None:
    """Draw a coloring in the terminal or as a picture.

    If the problem is known, the first bad progression is marked.
    """
    from vdw.bounds.verify.other_readings import good_reading
    from vdw.bounds.verify.read_file import read_coloring
    from vdw.colorings.picture import check_drawable, draw_coloring, new_figure
    from vdw.colorings.progressions import first_progression

    if output:
        new_figure(output, 1, 1)  # Refuses a bad name or a missing matplotlib before the work.
    with running(jobs, None) as control:
        reading = read_coloring(file, hints)
        coloring, problem = reading.coloring, reading.problem
        check_drawable(len(coloring))
        found = first_progression(problem, coloring, control) if problem else None
        remark = found and good_reading(reading, hints, control)
        title = f"{counted(len(coloring), 'cell')} in {counted(reading.colors, 'color')}"
        if problem:
            title += f", {'not ' * bool(found)}good for {problem}"
        saved = save(draw_coloring, output, coloring, title, width, found)
    note(f"Read as: {reading.how}.")
    if remark:
        note(f"Note: {remark}.")
    click.echo(f"{title}: {found}" if found else title)
    if saved:
        click.echo(f"Picture written to {output}.")
    elif not output:
        _print_rows(coloring, width, found)


def _print_rows(coloring: str, width: int | None, marked: Progression | None) -> None:
    margin = len(str(len(coloring)))
    room = max(1, shutil.get_terminal_size().columns - margin - 1)
    width = width or (room - room % 10 or room)
    paint = {}
    if can_draw(sys.stdout) and not os.environ.get("NO_COLOR"):
        paint = {ord(s): click.style(s, "black", shade) for s, shade in zip(SYMBOLS, cycle(_SHADES))}
    for start in range(0, len(coloring), width):
        row = coloring[start : start + width]
        print_painted(f"{start + 1:>{margin}} {row.translate(paint)}")
        cells = range(start + 1, start + 1 + len(row))
        if marked and (marks := "".join(" ^"[cell in marked.cells] for cell in cells).rstrip()):
            click.echo(f"{'':>{margin}} {marks}")


@click.command(
    epilog=options.example(
        _MAKE_EXAMPLE, "vdw convert w25.txt --to exponents", "vdw convert w25.txt -o w25.json"
    )
)
@_reading_options
@click.option("--to", type=click.Choice(OUTPUT_FORMATS), help="The format to write.")
@options.output_option("Write here, compressed if the name ends in .gz or .xz.  [default: standard output]")
@options.jobs_option
def convert(file: str, hints: Hints, to: str | None, output: str | None, jobs: int | None) -> None:
    """Rewrite a coloring or a recipe in another format.

    Without --to, a name ending in .json, .yaml, .yml or .lean picks that format, and all else is a
    certificate. A certificate or a Lean proof is written only for a good coloring.
    """
    from vdw.bounds.verify.read_file import read_coloring
    from vdw.colorings.formats.writers import format_coloring, format_for, write_compressed

    with running(jobs, None) as control:
        reading = read_coloring(file, hints)
        text = format_coloring(reading, to or format_for(output), control)
        if output:
            write_compressed(output, text)
    note(f"Read as: {reading.how}.")
    if not output:
        click.echo(text, nl=False)
