"""The errors that users see, and the exit statuses of the command line."""

from enum import IntEnum
from importlib import import_module
from types import ModuleType


class Exit(IntEnum):
    ANSWERED = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130


class VdwError(Exception):
    """A failure whose message is one line that names the cause."""

    exit_status = Exit.BAD_INPUT


class InputError(VdwError, ValueError):
    """Bad usage, a bad file, or a missing tool."""


class CheckFailed(VdwError):
    """A result did not survive its independent check."""

    exit_status = Exit.CHECK_FAILED


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(f"{module} is missing: run pip install '.[{extra}]' in the vdw checkout") from None


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun, for a message: 1 cell, 2,048 cells."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def excerpt(text: str, limit: int = 40) -> str:
    """Users' text, quoted and cut to fit a one-line message."""
    return repr(text if len(text) <= limit else text[:limit] + "...")
