"""A module of a Yosys netlist, mapped to LUTs and flip-flops, unrolled in time into a circuit."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike, read_text
from vdw.hdl.toolchain.circuit import FALSE, TRUE, Circuit, Signal

MAX_NETLIST_BYTES = 2**31

#: A wire's number, or one of the constants "0", "1", "x" and "z".
Net: TypeAlias = int | str

# For each kind of LUT: the parameter with its table, its output, and its inputs.
_LUTS = {"LUT4": ("INIT", "Z", ("A", "B", "C", "D")), "SB_LUT4": ("LUT_INIT", "O", ("I0", "I1", "I2", "I3"))}
_ICE40_FLIP_FLOP = re.compile(r"SB_DFF(E?)(SR|SS)?")
_TRELLIS_USUAL = {"CLKMUX": "CLK", "LSRMUX": "LSR", "SRMODE": "LSR_OVER_CE", "LSRMODE": "LSR"}


@dataclass(frozen=True)
class Lut:
    table: int
    inputs: tuple[Net, ...]


@dataclass(frozen=True)
class FlipFlop:
    """At a rising edge it takes `forced` if `force` is high, and otherwise `data` if `enable` is."""

    clock: Net
    data: Net
    enable: Net = "1"
    force: Net = "0"
    forced: bool = False
    enable_gates_force: bool = False


@dataclass(frozen=True)
class Module:
    inputs: Mapping[str, tuple[Net, ...]]
    outputs: Mapping[str, tuple[Net, ...]]
    drivers: Mapping[Net, Lut | FlipFlop]


def read_modules(path: PathLike, entities: tuple[str, ...]) -> list[Module]:
    """The one module made from each of these VHDL entities."""
    text = read_text(path, MAX_NETLIST_BYTES)
    try:
        modules = json.loads(text)["modules"]
        return [_module(_made_from(entity, modules, path)) for entity in entities]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is not a netlist as Yosys writes it in JSON") from None


def _made_from(entity: str, modules: Mapping[str, Any], path: PathLike) -> Any:
    found = [module for name, module in modules.items() if re.fullmatch(rf"{entity}(_\d+)*", name)]
    if len(found) != 1:
        raise InputError(f"{path} holds {len(found)} modules made from {entity}.vhd, and should hold one")
    return found[0]


def _module(raw: Mapping[str, Any]) -> Module:
    inputs, outputs = (
        {name: _nets(port["bits"]) for name, port in raw["ports"].items() if port["direction"] == direction}
        for direction in ("input", "output")
    )
    cells = [_cell(cell) for cell in raw["cells"].values() if cell["type"] != "$scopeinfo"]
    driven = [*(net for net, _ in cells), *(net for nets in inputs.values() for net in nets)]
    if len(set(driven)) < len(driven):
        raise InputError("a wire of the netlist has two drivers")
    for _, cell in cells:
        if isinstance(cell, FlipFlop) and (cell.clock,) != inputs.get("clk"):
            raise InputError("a flip-flop of the netlist is not on the clock")
    return Module(inputs, outputs, dict(cells))


def _nets(bits: Any) -> tuple[Net, ...]:
    if not all(isinstance(bit, int | str) for bit in bits):
        raise TypeError
    return tuple(bits)


def _cell(raw: Mapping[str, Any]) -> tuple[Net, Lut | FlipFlop]:
    kind, settings = raw["type"], raw["parameters"]
    pins = {name: _nets(bits)[0] for name, bits in raw["connections"].items()}
    if kind in _LUTS:
        table, output, inputs = _LUTS[kind]
        return pins[output], Lut(int(settings[table], 2) & 0xFFFF, tuple(pins[name] for name in inputs))
    if match := _ICE40_FLIP_FLOP.fullmatch(kind):
        force = pins[match[2][1]] if match[2] else "0"
        enable = pins["E"] if match[1] else "1"
        return pins["Q"], FlipFlop(pins["C"], pins["D"], enable, force, match[2] == "SS", True)
    if kind == "TRELLIS_FF" and all(
        settings.get(name, usual) == usual for name, usual in _TRELLIS_USUAL.items()
    ):
        enable = {"1": "1", "CE": pins.get("CE", "x")}.get(settings.get("CEMUX", "1").strip(), "x")
        return pins["Q"], FlipFlop(pins["CLK"], pins["DI"], enable, pins["LSR"], settings["REGSET"] == "SET")
    raise InputError(f"the netlist holds a cell of type {excerpt(kind)} in a form that the proof cannot read")


class Unrolling:
    """The signals of a module in the last `latency` cycles. An age of 0 is now.

    The given inputs arrive `latency` cycles ago. The inputs of later cycles, what the flip-flops held
    before, and whatever has no driver are free, so that a proof holds for all their values.
    """

    def __init__(
        self, circuit: Circuit, module: Module, latency: int, inputs: Mapping[str, list[Signal]]
    ) -> None:
        self._circuit, self._module, self._latency = circuit, module, latency
        self._known: dict[tuple[Net, int], Signal] = {}
        for name, signals in inputs.items():
            for net, signal in zip(_port(module.inputs, name, len(signals)), signals, strict=True):
                self._known[net, latency] = signal

    def output(self, name: str, width: int) -> list[Signal]:
        nets = _port(self._module.outputs, name, width)
        self._work_out([(net, 0) for net in nets])
        return [self._signal(net, 0) for net in nets]

    def _work_out(self, pending: list[tuple[Net, int]]) -> None:
        """Without recursion, since a pipeline may be deeper than Python's stack."""
        begun = set()
        while pending:
            wire = pending[-1]
            if self._is_known(*wire):
                pending.pop()
            elif missing := [source for source in self._sources(*wire) if not self._is_known(*source)]:
                if wire in begun:
                    raise InputError("the netlist holds a loop of LUTs")
                begun.add(wire)
                pending += missing
            else:
                self._known[wire] = self._driven(*wire)

    def _is_known(self, net: Net, age: int) -> bool:
        return isinstance(net, str) or (net, age) in self._known

    def _signal(self, net: Net, age: int) -> Signal:
        if isinstance(net, str):
            return {"0": FALSE, "1": TRUE}.get(net) or self._circuit.variable()
        return self._known[net, age]

    def _sources(self, net: Net, age: int) -> list[tuple[Net, int]]:
        cell = self._module.drivers.get(net)
        if isinstance(cell, Lut):
            return [(source, age) for source in cell.inputs]
        if cell is None or age == self._latency:
            return []
        kept = "0" if cell.enable == "1" else net
        return [(source, age + 1) for source in (cell.data, cell.enable, cell.force, kept)]

    def _driven(self, net: Net, age: int) -> Signal:
        circuit, cell = self._circuit, self._module.drivers.get(net)
        sources = [self._signal(*source) for source in self._sources(net, age)]
        if isinstance(cell, Lut):
            return circuit.lookup(cell.table, sources)
        if cell is None or not sources:
            return circuit.variable()
        data, enable, force, kept = sources
        if cell.enable_gates_force:
            force = circuit.all((force, enable))
        return circuit.choose(force, TRUE if cell.forced else FALSE, circuit.choose(enable, data, kept))


def _port(ports: Mapping[str, tuple[Net, ...]], name: str, width: int) -> tuple[Net, ...]:
    nets = ports.get(name, ())
    if len(nets) != width:
        raise InputError(
            f"port {name} of the netlist has {len(nets)} bits, not {width}: is it for another n?"
        )
    return nets
