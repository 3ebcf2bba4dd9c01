"""Options that mean the same in every command."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias

import click

from vdw.commands.paths import INPUT_FILE, OUTPUT_FILE
from vdw.core.problem import Problem

MAX_JOBS = 4096

Callback: TypeAlias = Callable[..., Any]


def example(*lines: str) -> str:
    """The epilog of a command's help."""
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in lines)


def problem_options(command: Callback) -> Callback:
    """`-l` and `-k`, passed to the command as `problem`."""

    @length_option(required=True)
    @colors_option
    @wraps(command)
    def with_problem(*arguments: Any, length: str, colors: int | None, **options: Any) -> Any:
        return command(*arguments, problem=Problem.parse(length, colors), **options)

    return with_problem


def length_option(*, required: bool) -> Callable[[Callback], Callback]:
    text = "Progression length, or one per color, as in 3,12; 2^4,3,7 has four colors of length 2."
    return click.option("-l", "--length", metavar="L", required=required, help=text)


class _Seconds(click.FloatRange):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        if math.isnan(seconds):
            self.fail("nan is not a number of seconds", param, ctx)
        return seconds


SECONDS = _Seconds(min=0)

colors_option = click.option("-k", "--colors", type=int, metavar="K", help="Number of colors.  [default: 2]")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(1, MAX_JOBS), metavar="N", help="Cores to use.  [default: all]"
)
timeout_option = click.option(
    "--timeout", type=SECONDS, metavar="SECONDS", help="Stop after this long, and report what is known."
)


start_option = click.option(
    "--from",
    "start",
    type=INPUT_FILE,
    metavar="FILE",
    help="Start from this good coloring, which is checked.",
)


def output_option(text: str, *, required: bool = False) -> Callable[[Callback], Callback]:
    return click.option("-o", "--output", type=OUTPUT_FILE, metavar="FILE", required=required, help=text)


def forbid_options(command: Callback) -> Callback:
    """The forbidden words of a start pattern's case, passed as a tuple `forbid`, and their `rim`."""
    forbid = click.option(
        "--forbid",
        metavar="WORDS",
        callback=lambda _context, _option, words: () if words is None else tuple(words.split(",")),
        help="No consecutive cells may spell one of these words, as in 0000,1111.",
    )
    text = "Allow forbidden words that reach into R cells at either end."
    return forbid(click.option("--rim", type=click.IntRange(0), metavar="R", default=0, help=text)(command))
