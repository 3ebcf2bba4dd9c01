"""Results on stdout, progress on stderr."""

import json
import os
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from typing import IO, Any, cast

import click

from vdw.commands.streams import Screen, printable, with_escapes
from vdw.core.control import Progress, Reporter, Stop
from vdw.core.errors import counted

PLAIN_LINE_SECONDS = 10.0


def print_result(data: Mapping[str, Any], text: str, as_json: bool) -> None:
    click.echo(json.dumps(data) if as_json else text)


def note(text: str) -> None:
    """A remark that is not part of the result."""
    click.echo(text, err=True)


def duration(seconds: float) -> str:
    for unit, size in (("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"


def can_draw(stream: IO[str]) -> bool:
    """Whether the stream is a terminal that knows colors and cursor movements."""
    return stream.isatty() and os.environ.get("TERM", "").lower() not in ("dumb", "unknown")


def print_painted(text: str) -> None:
    """A line with vdw's own colors, and no text of a user's. All other output has its escapes spelled out."""
    click.echo(text, file=with_escapes(sys.stdout) if can_draw(sys.stdout) else None)


@contextmanager
def progress_display(stop: Stop) -> Iterator[Reporter]:
    """A rich bar on a terminal, otherwise an occasional line. A line to a closed pipe requests the stop."""
    if not can_draw(sys.stderr):
        yield _PlainLines(stop)
        return
    from rich import progress as bars
    from rich.console import Console
    from rich.table import Column

    text = bars.TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold"))
    columns = (bars.BarColumn(bar_width=12), bars.TaskProgressColumn(), bars.TimeElapsedColumn(), text)
    console = Console(file=with_escapes(sys.stderr))
    with (
        bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar,
        # To print remarks above the bar, rich has put in a stream of its own, which obeys escapes.
        redirect_stderr(cast(IO[str], Screen(sys.stderr))),
    ):
        task = bar.add_task("starting", total=None)

        def report(progress: Progress) -> None:
            # `update` cannot take a total back to unknown.
            bar.tasks[0].total = progress.total
            bar.update(task, completed=progress.done, description=printable(_describe(progress)))

        yield report


class _PlainLines:
    def __init__(self, stop: Stop) -> None:
        self._stop, self._last = stop, time.monotonic()

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self._last >= PLAIN_LINE_SECONDS:
            self._last = time.monotonic()
            share = f"{progress.done / progress.total:.1%} " if progress.total else ""
            note(share + _describe(progress))
            if isinstance(sys.stderr, Screen) and sys.stderr.reader_gone:
                self._stop.request()


def _describe(progress: Progress) -> str:
    figures = ", ".join(_figure(name, value) for name, value in progress.figures.items())
    return f"{progress.stage}: {figures}" if figures else progress.stage


def _figure(name: str, value: int | float | str) -> str:
    """As one would say it: 6 jobs, about 4 min left, longest 218."""
    if isinstance(value, int) and name.endswith("s"):
        return counted(value, name.removesuffix("s"))
    text = value if isinstance(value, str) else f"{value:,}" if isinstance(value, int) else f"{value:.3g}"
    return f"{text} {name}" if name in ("done", "left") else f"{name} {text}"
