"""Taking a user's tree to other processes, and its exceptions back. None of this goes into a ledger."""

import io
import marshal
import pickle
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from operator import attrgetter
from types import CodeType
from typing import Any

import cloudpickle

from vdw.core.errors import InputError, VdwError


class Parcel:
    """The tree, or in another process a copy that is made when it is first asked for.

    The coordinator never unpacks one: cloudpickle would rebind the methods of the user's class.
    """

    def __init__(self, tree: Any, *, travels: bool) -> None:
        self._tree, self._packed = tree, _pack(tree) if travels else b""
        self._python = sys.implementation.cache_tag

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_tree": None}

    @property
    def tree(self) -> Any:
        if self._tree is None:
            if self._python != sys.implementation.cache_tag:
                raise InputError(
                    f"a worker runs {sys.implementation.cache_tag}, and the tree needs {self._python}"
                )
            self._tree = pickle.loads(self._packed)
        return self._tree


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # A function under functools.cache would go by its name, which means nothing outside the script.
        if type(value) is _CACHED:
            return _cached, (value.__wrapped__, value.cache_parameters())
        # cloudpickle would drop the name of the file, which a traceback needs.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


_CACHED = type(lru_cache(_cached))


def _pack(tree: Any) -> bytes:
    """With the code of the class, since a Dask worker does not have the user's files."""
    name, stream = type(tree).__module__, io.BytesIO()
    with ExitStack() as stack:
        if name in sys.modules and name not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        try:
            _Pickler(stream).dump(tree)
        except Exception as error:
            raise InputError(
                f"{type(tree).__name__} cannot be sent to other processes ({error}); "
                "make that part when it is first used, or run with Control(jobs=1)"
            ) from None
    return stream.getvalue()


class TreeFailed(VdwError):
    """An exception in the user's code, as its traceback and its pickle.

    Being a VdwError, it has the loop save and end, where another would have Dask try the next worker.
    """

    #: The exception itself, in the process that raised it.
    error: BaseException | None = None

    def __str__(self) -> str:
        return f"in a worker\n{self.args[0].rstrip()}"

    def __reduce__(self) -> tuple[Any, ...]:
        packed = b""
        with suppress(Exception):
            packed = self.args[1] if self.error is None else _pack_error(self.error)
        return TreeFailed, (self.args[0], packed)

    def original(self) -> BaseException:
        """The user's exception, if it survived the journey. Its cause then shows where it was raised."""
        if self.error is not None:
            return self.error
        with suppress(Exception):
            module, name, arguments, attributes = pickle.loads(self.args[1])
            kind = attrgetter(name)(sys.modules[module])
            # A class of the user's may take other arguments than it keeps.
            error: BaseException = kind(*arguments) if module == "builtins" else kind.__new__(kind)
            if module != "builtins":
                error.args = arguments
            error.__cause__ = self.with_traceback(None)
            vars(error).update(attributes)
            return error
        return self


def _pack_error(error: BaseException) -> bytes:
    """The class goes by its name, so that the caller's `except` knows it."""
    arguments = error.__reduce__()[1] if type(error).__module__ == "builtins" else error.args
    return pickle.dumps((type(error).__module__, type(error).__qualname__, arguments, vars(error)))


@contextmanager
def users_code() -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        failure = TreeFailed(traceback.format_exc())
        failure.error = error
        raise failure from None
