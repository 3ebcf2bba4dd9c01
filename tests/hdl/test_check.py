import json
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vdw.core.control import Control, Stop
from vdw.core.errors import InputError
from vdw.hdl import model
from vdw.hdl.design import Design
from vdw.hdl.job import cells_with
from vdw.hdl.layout import Layout
from vdw.hdl.toolchain import flow, specification
from vdw.hdl.toolchain.check import check_design
from vdw.hdl.toolchain.circuit import FALSE, TRUE, Circuit
from vdw.hdl.toolchain.netlist import read_modules
from vdw.hdl.toolchain.sources import vhdl_files

DESIGN = Design(4, 24)
SIZE = ("-l", 4, "-n", 24)


@pytest.fixture(scope="module")
def netlist_text():
    modules = json.loads((flow.synthesize(DESIGN, Control()) / flow.NETLIST).read_text())["modules"]
    return json.dumps(
        {"modules": {k: v for k, v in modules.items() if k.startswith(tuple(specification.BLOCKS))}}
    )


@pytest.fixture
def netlist(netlist_text):
    return json.loads(netlist_text)


def check_edited(vdw, netlist):
    Path("edited.json").write_text(json.dumps(netlist))
    return vdw("fpga", "check", *SIZE, "--netlist", "edited.json", "--json")


def driver(netlist, entity, port, bit):
    (module,) = (module for name, module in netlist["modules"].items() if name.startswith(entity))
    return module, driving(module, [module["ports"][port]["bits"][bit]])


def driving(module, net):
    cells = module["cells"].values()
    return next(cell for cell in cells if net in (cell["connections"].get(pin) for pin in "QZ"))


@given(st.integers(0, 2**16 - 1))
def test_lookup_tables(table):
    for row, bits in enumerate(product((FALSE, TRUE), repeat=4)):
        assert Circuit().lookup(table, bits[::-1]) == (TRUE if table >> row & 1 else FALSE)


@given(st.integers(0, 255), st.integers(0, 255))
def test_difference_finds_a_row_where_two_tables_differ(one, other):
    circuit = Circuit()
    inputs = [circuit.variable() for _ in range(3)]
    first, second = circuit.lookup(one, inputs), -circuit.lookup(255 - other, inputs)
    found = circuit.difference(first, second, Stop())
    if one == other:
        assert found is None
    else:
        assert (one ^ other) >> sum(1 << k for k in range(3) if inputs[k] in found) & 1
    assert circuit.difference(first, -circuit.lookup(255 - one, inputs), Stop()) is None


@given(st.integers(3, 5), st.text("01", min_size=5, max_size=30))
def test_the_specification_agrees_with_the_model(length, own):
    circuit, constants = Circuit(), iter([TRUE if bit == "1" else FALSE for bit in own])
    circuit.variable = lambda: next(constants, FALSE)
    signals = specification.inference(circuit, Layout(length, len(own))).outputs["inferred"]
    inferred = sum(1 << cell for cell, signal in enumerate(signals) if signal == TRUE)
    assert inferred == model.inferred(cells_with(own, "1"), length, len(own))


@pytest.mark.parametrize("options", [(), ("--board", "icebreaker")])
def test_the_synthesized_blocks_are_proved(vdw, options):
    finished = vdw("fpga", "check", *SIZE, *options, "--json")
    assert (finished.status, finished.json["status"]) == (0, "equivalent")
    outputs = {block["block"]: block["outputs"] for block in finished.json["blocks"]}
    assert outputs == {
        **{"inference": 48, "word inference": 25, "contradiction": 50, "scoring": 24, "choice point": 25},
        **{"logic": 11, "branching": 96, "entrance": 72},
    }


def test_a_fault_in_the_vhdl_is_found_and_never_routed(vdw, monkeypatch):
    files = vhdl_files(DESIGN)
    short = files["inference.vhd"].replace("(L - 1) * gap < N", "(L - 1) * (gap + 1) < N")
    monkeypatch.setattr(flow, "vhdl_files", lambda _: files | {"inference.vhd": short})
    (block,) = check_design(DESIGN).blocks
    assert (block.block, block.fault.output) == ("inference", "inferred(0)")
    assert block.fault.inputs["own_in"][7:22:7] == "111"
    finished = vdw("fpga", "build", *SIZE, "-o", "out")
    assert finished.status == 1
    assert "inference block is wrong" in finished.err
    assert not list(Path("out").glob("*.bit"))


REGISTERED = [
    ("inference", "inferred"),
    ("word_inference", "inferred"),
    ("contradiction", "conflict"),
    ("scoring", "scores"),
    ("choice_point", "choice"),
    ("branching", "next_own"),
    ("entrance", "blocked"),
]


@pytest.mark.parametrize(("entity", "port"), REGISTERED)
def test_a_missing_register_is_found(vdw, netlist, entity, port):
    module, register = driver(netlist, entity, port, 0)
    module["ports"][port]["bits"][0] = register["connections"]["DI"][0]
    finished = check_edited(vdw, netlist)
    assert (finished.status, finished.json["status"]) == (1, "different")
    assert finished.json["blocks"][-1]["block"] == entity.replace("_", " ")


@pytest.mark.parametrize(("entity", "port"), [*REGISTERED, ("logic_block", "pop")])
def test_one_wrong_bit_in_a_lut_is_found(vdw, netlist, entity, port):
    """The row of all zeros, in the last LUT before the output."""
    module, cell = driver(netlist, entity, port, 0)
    while cell["type"] != "LUT4":
        cell = driving(module, cell["connections"]["DI"])
    cell["parameters"]["INIT"] = f"{int(cell['parameters']['INIT'], 2) ^ 1:016b}"
    last = check_edited(vdw, netlist).json["blocks"][-1]
    assert entity.replace("_", " ").startswith(last["block"])
    assert last["fault"]["output"].startswith(port)


def test_a_loop_of_luts_is_refused(vdw, netlist):
    pins = driver(netlist, "logic_block", "pop", 0)[1]["connections"]
    pins["D"] = pins["Z"]
    check_edited(vdw, netlist).assert_refused("a loop of LUTs")


def test_what_the_proof_cannot_read_is_refused(vdw, netlist):
    register = driver(netlist, "inference", "own", 0)[1]
    register["parameters"]["CLKMUX"] = "INV"
    check_edited(vdw, netlist).assert_refused("cannot read")
    register["parameters"]["CLKMUX"], register["connections"]["CLK"] = "CLK", ["0"]
    check_edited(vdw, netlist).assert_refused("not on the clock")
    check_edited(vdw, {"modules": {}}).assert_refused("0 modules made from inference.vhd")


def test_a_netlist_of_another_size_is_refused(vdw, netlist):
    assert check_edited(vdw, netlist).status == 0
    vdw("fpga", "check", "-l", 4, "-n", 25, "--netlist", "edited.json").assert_refused("another n")
    assert vdw("fpga", "check", *SIZE, "--stages", 5, "--netlist", "edited.json").status == 0
    assert vdw("fpga", "check", "-l", 5, "-n", 24, "--netlist", "edited.json").status == 1


def test_a_stop_proves_nothing(vdw, netlist_text):
    finished = vdw("fpga", "check", *SIZE, "--timeout", 0, "--json")
    assert (finished.status, finished.json) == (3, {"status": "unknown"})


WORDS = ["ports", "cells", "bits", "direction", "input", "type", "LUT4", "parameters", "connections", "Z"]
trees = st.recursive(
    st.none() | st.integers() | st.sampled_from(WORDS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner),
)


@given(text=st.text() | trees.map(lambda tree: json.dumps({"modules": {"inference": tree}})))
def test_any_file_gives_a_module_or_an_error(tmp_path, text):
    (tmp_path / "any.json").write_text(text, encoding="utf-8")
    try:
        assert len(read_modules(tmp_path / "any.json", ("inference",))) == 1
    except InputError as error:
        assert "\n" not in str(error)


@pytest.mark.slow
def test_the_full_size_design_is_proved():
    assert check_design(Design(6, 240)).equivalent
