"""All that the decorators need of numba. Any release may change its private parts, so each has a fallback."""

import atexit
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import typeof_impl

from vdw.jit import clock
from vdw.jit.cache import fingerprint, host, warn_once
from vdw.jit.deferred import NEW_PRIMITIVES, Helper

try:
    from numba.core.compiler_lock import global_compiler_lock
except ImportError:
    global_compiler_lock = threading.RLock()

#: Kept in the place of a kernel's object code, if this numba gives none that runs without it.
NO_OBJECT_CODE: bytes = b"\n" + numba.__version__.encode()

# The words in which numba passes an array, and `standalone.py` too.
_ARRAY_FIELDS = ("meminfo", "parent", "nitems", "itemsize", "data", "shape", "strides")

# A process that ends while one of its threads is inside LLVM aborts, so let that thread finish.
atexit.register(global_compiler_lock.acquire)


def entry_point(function: Callable[..., Any], **shortcuts: bool) -> Any:
    _define_new_primitives()
    # numba names its cache files after the function and misses edits to callees in other files.
    function.__qualname__ += "_" + fingerprint(function.__module__, _target())
    dispatcher = numba.njit(nogil=True, **_options(**shortcuts))(function)
    # With NUMBA_DISABLE_JIT there is nothing to keep.
    if dispatcher is not function:
        try:
            from vdw.jit.dispatcher_cache import install

            with suppress(RuntimeError):
                install(dispatcher, _warn_uncached)
        except Exception:
            _warn_uncached()
    return dispatcher


@cache
def _inlined(helper: Helper) -> Any:
    return numba.njit(**_options(forceinline=True, no_cpython_wrapper=True))(helper.function)


typeof_impl.register(Helper, lambda helper, context: typeof_impl(_inlined(helper), context))


def object_code(function: Callable[..., Any], arguments: tuple[Any, ...], words: int) -> bytes:
    """The function's symbol, a newline and its machine code, for arguments like these; or NO_OBJECT_CODE."""
    _define_new_primitives()
    kinds = tuple(map(_kind, arguments))
    dispatcher = numba.njit([kinds], **_options(no_cpython_wrapper=True, _nrt=False))(function)
    with global_compiler_lock, suppress(Exception):
        compiled = dispatcher.overloads[kinds]
        module, symbol = compiled.library._final_module, compiled.fndesc.mangled_name
        needed = [each.name for each in (*module.functions, *module.global_variables) if each.is_declaration]
        if (
            compiled.target_context.data_model_manager[numba.int64[::1]]._fields == _ARRAY_FIELDS
            and len(list(module.get_function(symbol).arguments)) == 2 + words
            and compiled.signature.return_type in (numba.int64, numba.void)
            and all(name.startswith("llvm.") for name in needed)
        ):
            return b"\n".join((symbol.encode(), compiled.library._get_compiled_object()))
    return NO_OBJECT_CODE


def _options(**shortcuts: bool) -> dict[str, object]:
    """Shortcuts only save time, so those that this numba does not know are left out."""
    known: list[str] = []
    with suppress(AttributeError):
        known = dir(numba.core.cpu.CPUTargetOptions)
    shortcuts["no_cfunc_wrapper"] = True
    return {"error_model": "numpy"} | {name: value for name, value in shortcuts.items() if name in known}


def _warn_uncached() -> None:
    warn_once(
        f"vdw: cannot keep the kernels that numba {numba.__version__} compiles, so each run compiles "
        "them again; install a newer vdw or an older numba"
    )


def _kind(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return numba.types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
    if isinstance(value, tuple):
        return numba.types.BaseTuple.from_types([_kind(part) for part in value], type(value))
    return numba.int64


def _define_new_primitives() -> None:
    while NEW_PRIMITIVES:
        with global_compiler_lock:
            from vdw.jit.vector_type import define_primitive

            if NEW_PRIMITIVES:
                define_primitive(*NEW_PRIMITIVES.pop(0))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause of a first run. Loading a cached kernel is no such event."""

    def on_start(self, started: Any) -> None:
        clock.pause()
        if started.data["dispatcher"].py_func.__module__.startswith("vdw."):
            warn_once("vdw: compiling kernels for this machine; once done, they are kept")

    def on_end(self, ended: Any) -> None:
        clock.resume()


event.register("numba:compile", _CompileNotice())


@cache
def _target() -> str:
    """What the code is compiled for. Machines that share a cache must not share its file names."""
    names = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "BOUNDSCHECK", "OPT")
    return f"{host()} {numba.__version__} {[getattr(numba.config, name, None) for name in names]}"
