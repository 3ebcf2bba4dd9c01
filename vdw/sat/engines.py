"""What each PySAT solver can do. The tests hold every row against the solver itself."""

from dataclasses import dataclass
from typing import Literal

from vdw.core.errors import InputError, excerpt


@dataclass(frozen=True)
class Engine:
    """`incremental`: takes assumptions and can solve again. `budgets`: can give up after some conflicts.

    `propagates`: runs unit propagation alone, much faster than it starts a search.
    `counts`: takes cardinality constraints as they are.
    """

    name: str
    trace: Literal["text", "binary"] | None
    incremental: bool = True
    budgets: bool = True
    propagates: bool = True
    counts: bool = False


ENGINES = {
    engine.name: engine
    for engine in (
        Engine("cadical103", "binary", propagates=False),
        Engine("cadical153", "binary", propagates=False),
        Engine("cadical195", "binary", propagates=False),
        Engine("cadical300", "binary", propagates=False),
        Engine("ergo", "text"),
        Engine("gluecard3", "text", counts=True),
        Engine("gluecard4", "text", counts=True),
        Engine("glucose3", "text"),
        Engine("glucose4", "text"),
        Engine("glucose42", "text"),
        Engine("kissat404", None, incremental=False, propagates=False),
        Engine("lingeling", "text", budgets=False, propagates=False),
        Engine("maplechrono", "text"),
        Engine("maplecm", "text"),
        # MapleSAT writes a trace, but with every variable off by one.
        Engine("maplesat", None),
        Engine("mergesat3", None),
        Engine("minicard", None, counts=True),
        Engine("minisat22", None),
        Engine("minisatep", None),
    )
}
# The fastest on cubes, and the fastest of those with a trace; see docs/internals/sat.md.
DEFAULT_ENGINE = "minisat22"
TRACING_ENGINE = "ergo"
COUNTING_ENGINE = "minicard"

_ALIASES = {"cadical": "cadical300", "glucose": "glucose42", "kissat": "kissat404", "minisat": "minisat22"}


def engine_named(name: str) -> Engine:
    key = name.strip().lower()
    key = _ALIASES.get(key, key)
    if key not in ENGINES:
        raise InputError(f"there is no solver {excerpt(name)}; choose from {', '.join(ENGINES)}")
    return ENGINES[key]
