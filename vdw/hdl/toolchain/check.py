"""The proof that the synthesized blocks meet their specification, output by output."""

from dataclasses import dataclass

from vdw.core.control import Control, Progress
from vdw.core.files import PathLike
from vdw.hdl.design import Design
from vdw.hdl.toolchain.circuit import Circuit
from vdw.hdl.toolchain.flow import NETLIST, synthesize
from vdw.hdl.toolchain.netlist import Module, Unrolling, read_modules
from vdw.hdl.toolchain.specification import BLOCKS, Ports, Specification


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
    blocks: list[BlockProof] = []
    for (entity, specify), module in zip(BLOCKS.items(), read_modules(path, tuple(BLOCKS)), strict=True):
        circuit, name = Circuit(), entity.removesuffix("_block").replace("_", " ")
        blocks.append(_prove(name, circuit, module, specify(circuit, design.layout), control))
        if blocks[-1].fault:
            break
    return Proof(tuple(blocks))


def _prove(
    block: str, circuit: Circuit, module: Module, wanted: Specification, control: Control
) -> BlockProof:
    built = Unrolling(circuit, module, wanted.latency, wanted.inputs)
    pairs = {
        f"{name}({bit})" if len(signals) > 1 else name: pair
        for name, signals in wanted.outputs.items()
        for bit, pair in enumerate(zip(built.output(name, len(signals)), signals, strict=True))
    }
    for done, (output, (actual, expected)) in enumerate(pairs.items()):
        control.report(Progress(f"proving {block}", done, len(pairs)))
        true_variables = circuit.difference(actual, expected, control.stop)
        if true_variables is not None:
            return BlockProof(block, len(pairs), Fault(output, _values(wanted.inputs, true_variables)))
        circuit.redefine(actual, expected)
    return BlockProof(block, len(pairs), None)


def _values(inputs: Ports, true_variables: set[int]) -> dict[str, str]:
    return {name: "".join("01"[bit in true_variables] for bit in bits) for name, bits in inputs.items()}
