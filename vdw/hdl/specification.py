"""What the blocks must compute, written from the definitions and with no thought of size or speed."""

from dataclasses import dataclass
from typing import TypeAlias

from vdw.hdl.circuit import Circuit, Signal
from vdw.hdl.model import center_out

Ports: TypeAlias = dict[str, list[Signal]]


@dataclass(frozen=True)
class Specification:
    """The inputs of a module, and for each of its blocks the outputs that they call for."""

    inputs: Ports
    blocks: dict[str, Ports]


def analysis(circuit: Circuit, length: int, n: int) -> Specification:
    inputs = _free(circuit, own_in=n, other_in=n, flags_in=3)
    own, other = inputs["own_in"], inputs["other_in"]
    progressions = [
        range(start, start + length * gap, gap)
        for gap in range(1, n)
        for start in range(n - (length - 1) * gap)
    ]
    reasons: list[list[Signal]] = [[] for _ in range(n)]
    for cells in progressions:
        for hole in cells:
            reasons[hole].append(circuit.all(own[cell] for cell in cells if cell != hole))
    inferred = [circuit.any(reason) for reason in reasons]
    conflict = circuit.any(circuit.all(own[cell] for cell in cells) for cells in progressions)
    progress = circuit.any(circuit.all((inferred[cell], -other[cell])) for cell in range(n))

    colored, order = [circuit.any(pair) for pair in zip(own, other, strict=True)], center_out(n)
    choice = [
        circuit.all([-colored[cell], *(colored[earlier] for earlier in order[: order.index(cell)])])
        for cell in range(n)
    ]
    blocks = {
        "inference": {"inferred": inferred},
        "contradiction": {"conflict": [conflict], "progress": [progress]},
        "choice point": {"choice": choice, "complete": [circuit.all(colored)]},
        "delay line": {"own": own, "other": other, "flags": inputs["flags_in"]},
    }
    return Specification(inputs, blocks)


def logic(circuit: Circuit, n: int) -> Specification:
    bits = "valid fresh color conflict progress complete queue_full top_ready top_fresh top_color"
    sets = "own other inferred choice top_own top_other"
    inputs = _free(circuit, **dict.fromkeys(bits.split(), 1), **dict.fromkeys(sets.split(), n))
    valid, fresh, color, conflict, progress, complete, queue_full, top_ready, top_fresh, top_color = (
        inputs[name][0] for name in bits.split()
    )
    refuted = circuit.all((valid, conflict))
    settled = (valid, -conflict, -progress, -fresh)
    branch = circuit.all((*settled, -complete))
    solved = circuit.all((*settled, complete, -queue_full))
    vacant = circuit.any((-valid, refuted, solved))
    grown = [
        circuit.any((other, circuit.choose(branch, choice, inferred)))
        for other, choice, inferred in zip(inputs["other"], inputs["choice"], inputs["inferred"], strict=True)
    ]

    def entering(top: list[Signal], staying: list[Signal]) -> list[Signal]:
        return [circuit.choose(vacant, *pair) for pair in zip(top, staying, strict=True)]

    outputs = {
        "refuted": [refuted],
        "branch": [branch],
        "solved": [solved],
        "pop": [circuit.all((vacant, top_ready))],
        "next_valid": [circuit.any((-vacant, top_ready))],
        "next_fresh": [circuit.all((vacant, top_fresh))],
        "next_color": entering([top_color], [-color]),
        "next_own": entering(inputs["top_own"], grown),
        "next_other": entering(inputs["top_other"], inputs["own"]),
    }
    return Specification(inputs, {"logic": outputs})


def _free(circuit: Circuit, **widths: int) -> Ports:
    return {name: [circuit.variable() for _ in range(width)] for name, width in widths.items()}
