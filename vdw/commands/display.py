"""Results on stdout, progress on stderr."""

import json
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click

from vdw.control import Progress, Reporter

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
    return f"{seconds:.2f} s"


@contextmanager
def progress_display() -> Iterator[Reporter]:
    """A rich bar on a terminal, an occasional plain line otherwise."""
    if not sys.stderr.isatty():
        yield _PlainLines()
        return
    from rich import progress as bars
    from rich.console import Console
    from rich.table import Column

    text = bars.TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold"))
    columns = (bars.BarColumn(bar_width=12), bars.TaskProgressColumn(), bars.TimeElapsedColumn(), text)
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=None)

        def report(progress: Progress) -> None:
            # `update` cannot take a total back to unknown.
            bar.tasks[0].total = progress.total
            bar.update(task, completed=progress.done, description=_describe(progress))

        yield report


class _PlainLines:
    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self._last >= PLAIN_LINE_SECONDS:
            self._last = time.monotonic()
            share = f"{progress.done / progress.total:.1%} " if progress.total else ""
            note(share + _describe(progress))


def _describe(progress: Progress) -> str:
    figures = ", ".join(f"{name} {_figure(value)}" for name, value in progress.figures.items())
    return f"{progress.stage}: {figures}" if figures else progress.stage


def _figure(value: int | float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,}" if isinstance(value, int) else f"{value:.3g}"
