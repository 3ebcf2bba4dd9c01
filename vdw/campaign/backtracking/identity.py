"""What tells one user's tree from another, so that a ledger never goes on with the wrong one."""

import dis
import hashlib
import json
from argparse import Namespace
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import is_dataclass
from enum import Enum
from numbers import Number
from pathlib import PurePath
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

from vdw.core.errors import InputError

_LONGEST_SHOWN = 200
# Where decorators keep their function: cache and staticmethod, property, cached_property.
_WRAPPED = ("__wrapped__", "fget", "func")


class Identity:
    """`parameters` are the tree's attributes and the globals that it reads, or what its `describe` returns.

    `code` is a digest of the bytecode of its methods, and of what they use in their own module.
    """

    def __init__(self, tree: Any) -> None:
        self._modules = {cls.__module__ for cls in type(tree).__mro__} - {"builtins", "abc", "typing"}
        self._code: dict[object, Any] = {}
        self._constants: dict[str, Any] = {}
        self._read(type(tree).__name__, type(tree))
        given = {"describe()": tree.describe()} if hasattr(tree, "describe") else _attributes(tree)
        parameters = {name: self._parameter(tree, name, value) for name, value in given.items()}
        if not hasattr(tree, "describe"):
            parameters = self._constants | parameters
        self.parameters = {name: _short(value) for name, value in parameters.items()}
        self.code = _digest(sorted(map(_digest, self._code.values())))

    def _parameter(self, tree: Any, name: str, value: Any) -> Any:
        try:
            return self._data(value)
        except (TypeError, RecursionError):
            raise InputError(
                f"a ledger cannot record {type(tree).__name__}.{name}: "
                "give the class a method describe() that returns its parameters as plain data"
            ) from None

    def _data(self, value: Any) -> Any:
        """JSON data that is the same in every process. TypeError if there is none."""
        if value is None or isinstance(value, str | bool) or (isinstance(value, int) and abs(value) < 2**64):
            return value
        if hasattr(value, "tolist") and not isinstance(value, type):
            return self._data(value.tolist())
        if isinstance(value, Number | bytes | range | Enum | PurePath):
            return hex(value) if isinstance(value, int) else repr(value)
        if isinstance(value, list | tuple):
            return list(map(self._data, value))
        if isinstance(value, Set | Mapping):
            return sorted(map(self._data, value.items() if isinstance(value, Mapping) else value), key=repr)
        if isinstance(value, FunctionType):
            self._read(value.__name__, value)
            return [value.__qualname__, _digest(_bytecode(value.__code__))]
        if isinstance(value, Namespace | SimpleNamespace):
            return self._data(vars(value))
        if not isinstance(value, type) and (is_dataclass(value) or type(value).__module__ in self._modules):
            self._read(type(value).__name__, type(value))
            return [type(value).__name__, self._data(_attributes(value))]
        raise TypeError

    def _read(self, name: str, value: Any) -> None:
        """Take in a class, a function or a constant. Libraries, and things such as locks, are passed over."""
        for wrapped in _WRAPPED:
            value = getattr(value, wrapped) if callable(getattr(value, wrapped, None)) else value
        if not isinstance(value, type | FunctionType):
            with suppress(TypeError, RecursionError):
                self._constants[name] = self._data(value)
        elif value.__module__ in self._modules and value not in self._code:
            self._code[value] = _bytecode(value.__code__) if isinstance(value, FunctionType) else None
            for part in _used_by(value) if isinstance(value, FunctionType) else _members(value):
                self._read(*part)


def _bytecode(code: Any) -> Any:
    """That of a code object or one of its constants. Comments and line numbers are no part of it."""
    if isinstance(code, CodeType):
        return [code.co_code.hex(), code.co_names, list(map(_bytecode, code.co_consts))]
    return sorted(map(repr, code)) if isinstance(code, frozenset) else repr(code)


def _attributes(value: Any) -> dict[str, Any]:
    state = object.__getstate__(value)
    own, slots = state if isinstance(state, tuple) else (state, None)
    fields = dict(zip(value._fields, value, strict=True)) if hasattr(value, "_fields") else {}
    return {**(own or {}), **(slots or {}), **fields}


def _members(cls: type) -> Iterator[tuple[str, Any]]:
    yield from ((base.__name__, base) for base in cls.__bases__)
    for name, member in vars(cls).items():
        if isinstance(member, FunctionType) or not name.startswith("__"):
            yield f"{cls.__name__}.{name}", member


def _used_by(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """Its default arguments, the variables of functions around it, and the globals that it reads."""
    if function.__defaults__ or function.__kwdefaults__:
        yield f"defaults of {function.__qualname__}", (function.__defaults__, function.__kwdefaults__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):
            yield name, cell.cell_contents
    pending = [function.__code__]
    while pending:
        code = pending.pop()
        pending += [each for each in code.co_consts if isinstance(each, CodeType)]
        for step in dis.get_instructions(code):
            if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__:
                yield step.argval, function.__globals__[step.argval]


def _short(data: Any) -> Any:
    return data if len(json.dumps(data)) <= _LONGEST_SHOWN else f"digest {_digest(data)}"


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:32]
