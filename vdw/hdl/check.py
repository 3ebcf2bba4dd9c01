"""The proof that the synthesized blocks meet their specification, output by output."""

from collections.abc import Iterator
from dataclasses import dataclass

from vdw.control import Control, Progress
from vdw.files import PathLike
from vdw.hdl import specification
from vdw.hdl.circuit import Circuit
from vdw.hdl.design import Design
from vdw.hdl.flow import NETLIST, PROVED_MODULES, synthesize
from vdw.hdl.netlist import Module, Unrolling, read_modules
from vdw.hdl.specification import Ports, Specification


@dataclass(frozen=True)
class Fault:
    """An output bit that is wrong for these inputs, each written from bit 0 on."""

    output: str
    inputs: dict[str, str]


@dataclass(frozen=True)
class BlockProof:
    block: str
    outputs: int
    fault: Fault | None


@dataclass(frozen=True)
class Proof:
    """It ends at the first block with a fault."""

    blocks: tuple[BlockProof, ...]

    @property
    def equivalent(self) -> bool:
        return not any(block.fault for block in self.blocks)


def check_design(design: Design, control: Control | None = None, *, netlist: PathLike | None = None) -> Proof:
    """Prove the mapped blocks of a design, or those in a given netlist. Raises Stopped at the stop signal."""
    control = control or Control()
    path = synthesize(design, control) / NETLIST if netlist is None else netlist
    control.report(Progress("reading the netlist"))
    analysis, logic = read_modules(path, PROVED_MODULES)
    circuit = Circuit()
    blocks = []
    for module, latency, wanted in (
        (analysis, design.stages - 1, specification.analysis(circuit, design.length, design.n)),
        (logic, 0, specification.logic(circuit, design.n)),
    ):
        for block in _prove_module(circuit, module, latency, wanted, control):
            blocks.append(block)
            if block.fault:
                return Proof(tuple(blocks))
    return Proof(tuple(blocks))


def _prove_module(
    circuit: Circuit, module: Module, latency: int, wanted: Specification, control: Control
) -> Iterator[BlockProof]:
    built = Unrolling(circuit, module, latency, wanted.inputs)
    for block, ports in wanted.blocks.items():
        pairs = {
            f"{name}({bit})" if len(signals) > 1 else name: pair
            for name, signals in ports.items()
            for bit, pair in enumerate(zip(built.output(name, len(signals)), signals, strict=True))
        }
        fault = None
        for done, (output, (actual, expected)) in enumerate(pairs.items()):
            control.report(Progress(f"proving {block}", done, len(pairs)))
            true_variables = circuit.difference(actual, expected, control.stop)
            if true_variables is not None:
                fault = Fault(output, _values(wanted.inputs, true_variables))
                break
            circuit.redefine(actual, expected)
        yield BlockProof(block, len(pairs), fault)


def _values(inputs: Ports, true_variables: set[int]) -> dict[str, str]:
    return {name: "".join("01"[bit in true_variables] for bit in bits) for name, bits in inputs.items()}
