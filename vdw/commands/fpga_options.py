"""Options of the commands of the hardware solver."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from vdw.commands.options import SECONDS, Callback, problem_options
from vdw.commands.paths import OUTPUT_FOLDER
from vdw.core.problem import Problem
from vdw.hdl.design import (
    DEFAULT_BAUD,
    DEFAULT_BOARD,
    DEFAULT_REPLY_SECONDS,
    DEFAULT_STAGES,
    TARGETS,
    Design,
    length_of,
)

baud_option = click.option(
    "--baud",
    type=click.IntRange(1),
    default=DEFAULT_BAUD,
    metavar="N",
    help=f"Speed of the serial line.  [default: {DEFAULT_BAUD}]",
)
reply_option = click.option(
    "--reply-timeout",
    type=SECONDS,
    default=DEFAULT_REPLY_SECONDS,
    metavar="SECONDS",
    help=f"How long a board may stay silent.  [default: {DEFAULT_REPLY_SECONDS:g}]",
)
folder_option = click.option(
    "-o", "--output", type=OUTPUT_FOLDER, metavar="DIR", required=True, help="Folder to write."
)
_SIZE_OPTIONS = (
    click.option("-n", type=int, required=True, metavar="N", help="Cells in the widest window."),
    click.option("--stages", type=int, default=DEFAULT_STAGES, hidden=True),
)
_BOARD_OPTIONS = (
    click.option(
        "--board",
        type=click.Choice(list(TARGETS), case_sensitive=False),
        default=DEFAULT_BOARD,
        show_default=True,
        help="The kind of board.",
    ),
    click.option("--mhz", type=int, metavar="N", help="Clock rate to build for.  [default: by board]"),
    baud_option,
)


def design_options(*, for_board: bool) -> Callable[[Callback], Callback]:
    """The options that make a Design, passed to the command as `design`."""

    def decorate(command: Callback) -> Callback:
        @wraps(command)
        def with_design(problem: Problem, n: int, stages: int, **options: Any) -> Any:
            settings = {name: options.pop(name) for name in ("board", "mhz", "baud") if for_board}
            return command(design=Design(length_of(problem), n, stages, **settings), **options)

        decorated: Callback = with_design
        for option in reversed(_SIZE_OPTIONS + _BOARD_OPTIONS * for_board):
            decorated = option(decorated)
        return problem_options(decorated)

    return decorate
