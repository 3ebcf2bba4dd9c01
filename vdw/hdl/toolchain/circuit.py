"""Boolean circuits of AND gates and negations, and proofs that two of their signals are equal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from vdw.core.control import Stop
from vdw.hdl.toolchain.tools import Stopped
from vdw.sat.engines import engine_named
from vdw.sat.formula import Cnf
from vdw.sat.oracle import Oracle

#: A variable's number, negative if negated.
Signal: TypeAlias = int

TRUE, FALSE = 1, -1

_ENGINE = "cadical195"
_CONFLICTS_BETWEEN_LOOKS = 2000


class Circuit:
    def __init__(self) -> None:
        self.size = TRUE
        self._inputs_of: dict[int, tuple[Signal, ...]] = {TRUE: ()}
        self._gate_for: dict[tuple[Signal, ...], int] = {}

    def variable(self) -> Signal:
        self.size += 1
        return self.size

    def all(self, signals: Iterable[Signal]) -> Signal:
        needed = set(signals) - {TRUE}
        if FALSE in needed or any(-signal in needed for signal in needed):
            return FALSE
        if len(needed) < 2:
            return needed.pop() if needed else TRUE
        inputs = tuple(sorted(needed))
        if inputs not in self._gate_for:
            gate = self._gate_for[inputs] = self.variable()
            self._inputs_of[gate] = inputs
        return self._gate_for[inputs]

    def any(self, signals: Iterable[Signal]) -> Signal:
        return -self.all(-signal for signal in signals)

    def choose(self, condition: Signal, then: Signal, otherwise: Signal) -> Signal:
        if then == otherwise:
            return then
        if then == TRUE:
            return self.any((condition, otherwise))
        if otherwise == TRUE:
            return self.any((-condition, then))
        return self.any((self.all((condition, then)), self.all((-condition, otherwise))))

    def lookup(self, table: int, inputs: Sequence[Signal]) -> Signal:
        """Bit i of the table, where i is the inputs as a number, with the first as its lowest bit."""
        rows = 1 << len(inputs)
        if table in (0, (1 << rows) - 1):
            return TRUE if table else FALSE
        high, low = divmod(table, 1 << rows // 2)
        return self.choose(inputs[-1], self.lookup(high, inputs[:-1]), self.lookup(low, inputs[:-1]))

    def redefine(self, signal: Signal, equal: Signal) -> None:
        """Replace a gate by an earlier signal that is proved equal, so that later proofs skip its inputs."""
        if abs(signal) > abs(equal) and abs(signal) in self._inputs_of:
            self._inputs_of[abs(signal)] = (equal if signal > 0 else -equal,)

    def difference(self, one: Signal, other: Signal, stop: Stop) -> set[int] | None:
        """The variables that are true in some case where the two signals differ. None proves them equal."""
        if one == other:
            return None
        numbers = {variable: place for place, variable in enumerate(self._cone(one, other), 1)}

        def renamed(clause: Iterable[Signal]) -> tuple[int, ...]:
            return tuple(numbers[signal] if signal > 0 else -numbers[-signal] for signal in clause)

        clauses = [(one, other), (-one, -other), *self._definitions(numbers)]
        oracle = Oracle(engine_named(_ENGINE), Cnf.of(map(renamed, clauses), len(numbers)))
        while not stop:
            verdict = oracle.solve((), _CONFLICTS_BETWEEN_LOOKS)
            if verdict.refuted:
                return None
            if verdict.model is not None:
                return {variable for variable, value in zip(numbers, verdict.model, strict=True) if value}
        raise Stopped("stopped before the proof was finished")

    def _cone(self, *signals: Signal) -> list[int]:
        seen: set[int] = set()
        pending = list(signals)
        while pending:
            variable = abs(pending.pop())
            if variable not in seen:
                seen.add(variable)
                pending += self._inputs_of.get(variable, ())
        return sorted(seen)

    def _definitions(self, variables: Iterable[int]) -> Iterator[tuple[Signal, ...]]:
        for gate in variables:
            if (inputs := self._inputs_of.get(gate)) is not None:
                yield (gate, *(-signal for signal in inputs))
                yield from ((-gate, signal) for signal in inputs)
