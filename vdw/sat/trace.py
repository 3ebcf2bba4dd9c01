"""The clauses that a solver has learned, read from its proof trace."""

from typing import Any

import pysolvers  # type: ignore[import-not-found]

from vdw.sat.engines import Engine
from vdw.sat.formula import Clause

_MORE_BYTES = 0x80
_HIGH_BYTES = bytes(range(_MORE_BYTES, 256))


def take_lemmas(solver: Any, engine: Engine, longest: int) -> list[Clause]:
    """The clauses of up to `longest` literals traced since the last call. They are claims, not facts."""
    data = _drain(solver.solver)
    if engine.trace == "binary":
        steps = (step[1:] for step in data.split(b"\0")[:-1] if step.startswith(b"a"))
        return [_decode(step) for step in steps if len(step.translate(None, _HIGH_BYTES)) <= longest]
    lines = (line for line in data.split(b"\n")[:-1] if line.count(b" ") <= longest)
    return [tuple(map(int, line.split()[:-1])) for line in lines if line and not line.startswith(b"d")]


def _drain(backend: Any) -> bytes:
    # PySAT's get_proof decodes the whole trace at each call, and leaves it to fill the disk.
    pysolvers.flushpr(backend.prfp)
    with open(backend.prfile.fileno(), "r+b", buffering=0, closefd=False) as trace:
        trace.seek(0)
        data = trace.readall()
        trace.seek(0)
        trace.truncate()
    return data


def _decode(step: bytes) -> Clause:
    """Binary DRAT writes 2v or 2v + 1 for the literal v or -v, seven bits to a byte, low bits first."""
    literals, number, shift = [], 0, 0
    for byte in step:
        number |= (byte & ~_MORE_BYTES) << shift
        shift += 7
        if byte < _MORE_BYTES:
            literals.append(-(number >> 1) if number & 1 else number >> 1)
            number = shift = 0
    return tuple(literals)
