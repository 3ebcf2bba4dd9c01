"""How a caller steers a long computation: a stop signal going in, progress reports coming out."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias


class Stop:
    """Becomes true at a deadline, on request, or with its parent. Work polls it and returns what it has."""

    def __init__(self, timeout: float | None = None, parent: Stop | None = None) -> None:
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._parent = parent
        self._requested = False

    def request(self) -> None:
        self._requested = True

    def __bool__(self) -> bool:
        expired = self._deadline is not None and time.monotonic() >= self._deadline
        return self._requested or expired or bool(self._parent)

    def within(self, seconds: float | None) -> Stop:
        """A signal that comes with this one, or after `seconds` if that is sooner."""
        return Stop(seconds, self)


class Stopped(Exception):
    """The stop signal came in the middle of work of which a part is of no use."""


@dataclass(frozen=True)
class Progress:
    """Where a computation is. `total` is None when its end is unknown."""

    stage: str
    done: float = 0
    total: float | None = None
    figures: Mapping[str, int | float | str] = field(default_factory=dict)


Reporter: TypeAlias = Callable[[Progress], None]


def roughly(seconds: float) -> str:
    """A time that is only a guess, as a person would say it: 40 s, 15 min, 3 days."""
    units = (("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60), ("s", 1))
    unit, size = next((each for each in units if seconds >= 1.5 * each[1]), units[-1])
    number = min(max(seconds / size, 1), 1e15)
    return f"{15 if 12.5 <= number < 17.5 else round(float(f'{number:.1g}')):,} {unit}"


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _ignore(progress: Progress) -> None:
    pass


@dataclass(frozen=True)
class Control:
    """The settings that every long call takes: threads, when to stop, and whom to tell."""

    jobs: int = field(default_factory=available_cores)
    stop: Stop = field(default_factory=Stop)
    report: Reporter = _ignore

    @property
    def is_watched(self) -> bool:
        """Whether anyone hears the reports, so that it pays to work them out."""
        return self.report is not _ignore
