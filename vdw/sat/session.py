"""The solver that a worker keeps between the jobs of one task."""

import atexit
import threading
from collections.abc import Callable
from typing import TypeVar, cast

Session = TypeVar("Session")

_local = threading.local()


@atexit.register
def _drop_session() -> None:
    """PySAT cannot delete a solver once the interpreter is shutting down."""
    _local.task = _local.session = None


def warm_session(task: object, start: Callable[[], Session]) -> Session:
    """This thread's solver for the task. It is kept from job to job, with all that it has learned."""
    if getattr(_local, "task", None) is not task:
        _drop_session()
        _local.session = start()
        _local.task = task
    return cast(Session, _local.session)
