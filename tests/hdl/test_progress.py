from vdw.core.control import Control, Progress
from vdw.hdl.toolchain.progress import ToolWatch
from vdw.hdl.toolchain.tools import Step, run_step

LISTING = """VM_PARALLEL_BUILDS = {}
VM_CLASSES_FAST += \\
\tVboard \\
\tVboard___024root \\

VM_SUPPORT_SLOW += \\
\tVboard__Syms \\

VM_GLOBAL_FAST += \\
\tverilated \\
"""


def reports(tool, folder, *pieces):
    log = folder / f"{tool}.log"
    watch = ToolWatch(tool, log)
    for piece in pieces:
        with log.open("a") as stream:
            stream.write(piece)
        yield watch.progress()


def test_the_simulator_is_compiled_file_by_file(tmp_path):
    watched = reports("verilator", tmp_path, *["g++ -I. -MMD -c\n  | ^~\n"] * 3)
    assert next(watched) == Progress("translating the Verilog to C++")
    (objects := tmp_path / "obj_dir").mkdir()
    (objects / "harness.o").touch()
    for file_by_file, total in ((0, 3), (1, 5)):
        (objects / "Vboard_classes.mk").write_text(LISTING.format(file_by_file))
        assert next(watched) == Progress("compiling the simulator", 1, total, {"done": f"1 of {total} files"})


def test_synthesis_names_its_pass(tmp_path):
    log = ("Preparing to run yowasp-yosys.\n", "Yosys 0.71\n", "4.12. Executing OPT_CLEAN pass (x).\nnoise\n")
    assert list(reports("yosys", tmp_path, *log)) == [
        Progress("compiling yosys for its first use"),
        Progress("synthesizing"),
        Progress("synthesizing", figures={"pass": "opt_clean"}),
    ]


def test_routing_counts_its_arcs_and_waits_for_whole_lines(tmp_path):
    log = (
        "Info: Packing\n",
        "Info: Routing 900 arcs.\nInfo:   1000 |  17  982 |  17  982 |  6",
        "00| 0.5|\n",
    )
    assert list(reports("nextpnr-ecp5", tmp_path, *log)) == [
        Progress("placing"),
        Progress("routing", 0, 900),
        Progress("routing", 300, 900),
    ]


def test_no_line_of_a_tool_is_shown(tmp_path):
    seen = []
    (tmp_path / "python3.log").write_text("noise\n")
    run_step(Step("python3", ("-c", "print('noise')")), tmp_path, Control(report=seen.append))
    assert {progress.stage for progress in seen} == {"preparing the Verilog"}
