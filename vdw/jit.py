"""The decorators that compile kernels with numba."""

import atexit
import hashlib
import logging
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import caching, codegen, event, sigutils
from numba.core.compiler_lock import global_compiler_lock

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from (vdw[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_DAMAGED = (EOFError, pickle.UnpicklingError)

# A process that ends while one of its threads is inside LLVM aborts, so let that thread finish.
atexit.register(global_compiler_lock.acquire)


def kernel(function: Function) -> Function:
    """An entry point from Python: releases the GIL, and is cached on disk where a folder is writable."""
    return _entry_point(function, nogil=True, error_model="numpy")


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, compiled without the reference counts that slow calls to helpers."""
    return _entry_point(function, nogil=True, error_model="numpy", _nrt=False)


def _entry_point(function: Function, **options: object) -> Function:
    # numba names its cache files after the function and misses edits to callees in other files.
    function.__qualname__ += "_" + _fingerprint(function.__module__)
    dispatcher: Any = numba.njit(no_cfunc_wrapper=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        # This is what `cache=True` does. RuntimeError means that no folder is writable.
        with suppress(RuntimeError):
            dispatcher._cache = _OptionalCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """A function that only kernels call. LLVM inlines it, which compiles faster than numba's inlining."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(forceinline=True, **options)(function))


class _OptionalCache(caching.FunctionCache):  # type: ignore[misc]
    """A cache whose faults, such as a full disk, cost a compilation and never the run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            compiled = super().load_overload(sig, target_context)
        except (OSError, *_DAMAGED):
            with suppress(OSError):
                self.flush()
            return None
        # numba writes the index before the code, so a failed save can leave it pointing at other code.
        arguments, _ = sigutils.normalize_signature(sig)
        return compiled if compiled and compiled.signature.args == tuple(arguments) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except (OSError, *_DAMAGED) as error:
            cause = getattr(error, "strerror", None) or "damaged cache"
            _warn_once(f"vdw: cannot keep the compiled kernels ({cause}); the next run compiles them again")


@cache
def _warn_once(text: str) -> None:
    logging.getLogger("vdw").warning(text)


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause of a first run. Loading a cached kernel is no such event."""

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("vdw."):
            _warn_once("vdw: compiling kernels for this machine; once done, they are kept")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


@cache
def _target() -> str:
    """What the code is compiled for. Machines that share a cache must not share its file names."""
    config = numba.config
    cpu = binding.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
    features = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    return f"{binding.get_process_triple()} {cpu} {features} {numba.__version__} {config.BOUNDSCHECK}"


@cache
def _fingerprint(module: str) -> str:
    """A digest of the target, the module's source and all that it imports from vdw, however indirectly."""
    digest = hashlib.sha256(_target().encode())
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
