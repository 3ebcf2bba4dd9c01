"""Compute, bound and check van der Waerden numbers.

Names are imported on first use, so that the command line starts without numpy or numba.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "CheckFailed": "vdw.errors",
    "InputError": "vdw.errors",
    "Problem": "vdw.problem",
    "Stop": "vdw.control",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vdw' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
