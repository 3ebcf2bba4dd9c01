"""Arguments and options of the commands that read start patterns."""

from functools import partial, wraps
from typing import Any

import click

from vdw.commands.options import Callback, colors_option, length_option
from vdw.commands.paths import INPUT_FILE
from vdw.core.errors import InputError
from vdw.core.problem import Problem

MAKE_PATTERNS = "vdw preprocess -l 5 -o w25.patterns"

lemma_option = click.option(
    "--lemma", type=INPUT_FILE, metavar="LEDGER", help="A finished ledger that proves the seed unavoidable."
)

moved_patterns_option = click.option(
    "--patterns", type=INPUT_FILE, metavar="FILE", help="The pattern file, if vdw cannot find it."
)


def pattern_arguments(command: Callback, *, required: bool = True) -> Callback:
    """`PATTERNS [A:B]`, passed as a PatternSet `patterns` and a range `span`. Bare text needs the options.

    If they are not required, the command gets `problem` too, and with `-l` alone None for the others.
    """

    @click.argument("patterns", type=INPUT_FILE, required=required)
    @click.argument("span", metavar="[A:B]", required=False)
    @length_option(required=False)
    @colors_option
    @click.option("--window", type=click.IntRange(1), metavar="N", help="Window for patterns given as text.")
    @wraps(command)
    def with_patterns(
        patterns: str | None,
        span: str | None,
        length: str | None,
        colors: int | None,
        window: int | None,
        **rest: Any,
    ) -> Any:
        if length is None and colors is not None:
            raise InputError("-k needs -l")
        problem = None if length is None else Problem.parse(length, colors)
        if patterns is None:
            if problem is None or window is not None:
                raise InputError(
                    "give -l, or a pattern file" if window is None else "--window needs a pattern file"
                )
            return command(patterns=None, span=None, problem=problem, **rest)
        from vdw.preprocess.pattern_file import read_patterns

        found = read_patterns(patterns, problem, window)
        rest |= {} if required else {"problem": found.cover.problem}
        return command(patterns=found, span=found.select(span), **rest)

    return with_patterns


optional_pattern_arguments = partial(pattern_arguments, required=False)
