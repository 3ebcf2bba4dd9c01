"""Arguments and options of the commands that read start patterns."""

from functools import wraps
from typing import Any

import click

from vdw.commands.options import Callback, colors_option, length_option
from vdw.commands.paths import INPUT_FILE
from vdw.errors import InputError
from vdw.problem import Problem

lemma_option = click.option(
    "--lemma", type=INPUT_FILE, metavar="LEDGER", help="A finished ledger that proves the seed unavoidable."
)

moved_patterns_option = click.option(
    "--patterns", type=INPUT_FILE, metavar="FILE", help="The pattern file, if vdw cannot find it."
)


def pattern_arguments(command: Callback) -> Callback:
    """`PATTERNS [A:B]`, passed as a PatternSet `patterns` and a range `span`. Bare text needs the options."""

    @click.argument("patterns", type=INPUT_FILE)
    @click.argument("span", metavar="[A:B]", required=False)
    @length_option(required=False)
    @colors_option
    @click.option("--window", type=click.IntRange(1), metavar="N", help="Window for patterns given as text.")
    @wraps(command)
    def with_patterns(
        patterns: str,
        span: str | None,
        length: str | None,
        colors: int | None,
        window: int | None,
        **rest: Any,
    ) -> Any:
        from vdw.preprocess.pattern_file import read_patterns

        if length is None and colors is not None:
            raise InputError("-k needs -l")
        found = read_patterns(patterns, None if length is None else Problem.parse(length, colors), window)
        return command(patterns=found, span=found.select(span), **rest)

    return with_patterns
