"""What is declared without numba, and handed to it only once something is compiled."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Helper:
    """In a kernel, numba takes it for the compiled function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function


class Primitive(NamedTuple):
    """As `vector.primitive` describes it."""

    declared: Callable[..., Any]
    result: Any
    emit: Callable[..., Any]


#: Those that numba does not know yet. The compiler defines them before it next needs its tables.
NEW_PRIMITIVES: list[Primitive] = []
