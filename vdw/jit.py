"""The decorators that compile kernels with numba."""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from (vdw[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """An entry point from Python: releases the GIL, and is cached on disk where a folder is writable."""
    return _entry_point(function, nogil=True, error_model="numpy")


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, compiled without the reference counts that slow calls to helpers."""
    return _entry_point(function, nogil=True, error_model="numpy", _nrt=False)


def _entry_point(function: Function, **options: object) -> Function:
    # numba names its cache files after the function and misses edits to callees in other files.
    function.__qualname__ += "_" + _fingerprint(function.__module__)
    try:
        return cast(Function, numba.njit(cache=True, no_cfunc_wrapper=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(no_cfunc_wrapper=True, **options)(function))


def helper(function: Function) -> Function:
    """A function that only kernels call. LLVM inlines it, which compiles faster than numba's inlining."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(forceinline=True, **options)(function))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause of a first run. Loading a cached kernel is no such event."""

    told = False

    def on_start(self, started: Any) -> None:
        if not self.told and started.data["dispatcher"].py_func.__module__.startswith("vdw."):
            self.told = True
            logging.getLogger("vdw").warning(
                "vdw: compiling kernels for this machine; once done, they are kept"
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


@cache
def _fingerprint(module: str) -> str:
    """A digest of the module's source and of all that it imports from vdw, however indirectly."""
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    pending, seen = [module], set()
    while pending:
        name = pending.pop()
        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name in seen or not path.is_file():
            continue
        seen.add(name)
        source = path.read_text(encoding="utf-8")
        digest.update(source.encode())
        for parent, names in _IMPORT.findall(source):
            pending += [parent, *(f"{parent}.{child}" for child in re.findall(r"\w+", names))]
    return digest.hexdigest()[:12]
