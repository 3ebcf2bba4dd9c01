"""The frame around a long command: progress, the timeout, Ctrl-C, saving, and the exit status."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Concatenate, NoReturn, ParamSpec

import click

from vdw.commands.display import progress_display
from vdw.commands.signals import interruption
from vdw.core.control import Control, available_cores
from vdw.core.errors import Exit, InputError

Contents = ParamSpec("Contents")

_FAILED_SAVES = "vdw.failed_saves"


@contextmanager
def running(jobs: int | None, timeout: float | None) -> Iterator[Control]:
    """From here on, a signal raises the stop signal, so that work can return what it has, to be saved."""
    signals = interruption()
    signals.patient = True
    try:
        with progress_display(signals.stop) as report:
            yield Control(jobs or available_cores(), signals.stop.within(timeout), report)
    finally:
        signals.returns += 1


def save(
    write: Callable[Concatenate[str, Contents], object],
    path: str | None,
    *contents: Contents.args,
    **options: Contents.kwargs,
) -> bool:
    """Call `write(path, ...)` if there is a path, and say whether the file was written. Goes before printing.

    A failure waits for the end of the command, which thus still prints its result, and then has status 2.
    """
    if path is None:
        return False
    try:
        write(path, *contents, **options)
    except InputError as error:
        context = click.get_current_context()
        causes = context.meta.setdefault(_FAILED_SAVES, [])
        causes.append(str(error))
        context.call_on_close(lambda: _report_failed(causes))
        return False
    return True


def _report_failed(causes: list[str]) -> NoReturn:
    raise InputError("; ".join(dict.fromkeys(causes)))


def finish(decided: bool, status: int = Exit.ANSWERED) -> NoReturn:
    """Exit with `status` if the question was decided, and otherwise with the reason why it was not."""
    context = click.get_current_context()
    if decided:
        context.exit(status)
    context.exit(Exit.INTERRUPTED if interruption().stop else Exit.UNDECIDED)
