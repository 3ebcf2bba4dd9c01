"""The hardware solver: builds, proof, agreement with `vdw search`, and speed. The boards are simulated.

    python -m benchmarks.fpga [builds] [proof] [agreement] [speed] [--baseline FOLDER]

`builds` routes for half an hour, and runs only when named. `speed` compares a board with the kernel of this
checkout, and with that of the vdw in FOLDER.
"""

import argparse
import json
import math
import random
import tempfile
import time
from pathlib import Path
from statistics import fmean, stdev

from benchmarks.release import HERE, python_in
from benchmarks.timing import print_table
from vdw.campaign.ledger.reading import read_ledger
from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.hdl.design import Design
from vdw.hdl.host.protocol import (
    MAX_MOST,
    FrameReader,
    Kind,
    RecordKind,
    Request,
    Status,
    decode_reply,
    decode_status,
    encode_job,
    take_record,
)
from vdw.hdl.host.search_on_boards import search_on_boards
from vdw.hdl.job import BoardJob
from vdw.hdl.model import Model
from vdw.hdl.toolchain.build import build_design
from vdw.hdl.toolchain.check import check_design
from vdw.hdl.toolchain.flow import NETLIST, synthesize
from vdw.hdl.toolchain.simulator import Simulator, open_simulator
from vdw.hdl.toolchain.terminal import simulated_board
from vdw.pattern_search.search_patterns import search
from vdw.preprocess.build import preprocess
from vdw.preprocess.pattern_file import read_patterns
from vdw.preprocess.pattern_set import PatternSet

FULL = Design(6, 240, mhz=100)
MEDIUM = Design(5, 120, mhz=100)
SMALL = Design(4, 24, board="icebreaker")
REPLY_SECONDS = 60

DAY = 86_400
SAMPLES = 6
#: Nodes kept of each level of the trees. One with a further colored cell is this much less likely to be kept.
POPULATION = 600
DECAY = math.exp(-0.12)
SIMULATED_JOBS, CUT_JOBS = 40, 2
WARM_UP_CYCLES, COUNTED_CYCLES = 5_000, 20_000
CPU_SAMPLING_SECONDS = 40


def builds() -> None:
    header = ("Design", "Board", "LUT4", "Flip-flops", "Block RAMs", "Built for, MHz", "Up to, MHz")
    print_table(header, map(_build_row, (SMALL, MEDIUM, FULL)))


def _build_row(design: Design) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as folder:
        built = build_design(design, folder)
    sizes = f"{built.luts:,}", f"{built.flip_flops:,}", built.block_rams
    return design, design.board, *sizes, design.clock_mhz, built.max_mhz


def proof() -> None:
    netlist = synthesize(FULL, Control()) / NETLIST
    with tempfile.TemporaryDirectory() as folder:
        faulty = Path(folder, NETLIST)
        faulty.write_text(_with_a_wrong_bit(netlist.read_text()))
        rows = (_proof_row("as synthesized", netlist), _proof_row("one bit of one LUT flipped", faulty))
    print_table(("Netlist", "Verdict", "CPU seconds"), rows)


def _with_a_wrong_bit(netlist: str) -> str:
    """A LUT in the middle of the inference block loses one of the rows in which it says 1."""
    data = json.loads(netlist)
    (module,) = (module for name, module in data["modules"].items() if name.startswith("inference"))
    tables = [cell["parameters"] for cell in module["cells"].values() if cell["type"] == "LUT4"]
    settings = tables[len(tables) // 2]
    table = int(settings["INIT"], 2)
    settings["INIT"] = f"{table ^ 1 << table.bit_length() - 1:016b}"
    return json.dumps(data)


def _proof_row(name: str, netlist: Path) -> tuple[str, str, str]:
    start = time.process_time()
    blocks = check_design(FULL, netlist=netlist).blocks
    fault, outputs = blocks[-1].fault, sum(block.outputs for block in blocks)
    verdict = f"{fault.output} is wrong" if fault else f"{outputs:,} outputs proved"
    return name, verdict, f"{time.process_time() - start:.0f}"


def agreement() -> None:
    problem = Problem((5, 5))
    files = (("default", preprocess(problem)), ("--window 120", preprocess(problem, window=120)))
    header = ("File for W(2,5)", "Patterns", "Good windows", "Value", "Patterns that differ")
    print_table(header, (_agreement_row(*pair) for pair in files))


def _agreement_row(name: str, patterns: PatternSet) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as folder:
        on_board, on_cpu = Path(folder, "board"), Path(folder, "cpu")
        with simulated_board(MEDIUM) as port:
            verdict = search_on_boards(patterns, [port], ledger=on_board, reply_seconds=REPLY_SECONDS)
        search(patterns, Control(jobs=1), ledger=on_cpu)
        differing = sum(a != b for a, b in zip(_counts(on_board), _counts(on_cpu), strict=True))
    return name, verdict.done, f"{verdict.count:,}", verdict.value, differing


def _counts(ledger: Path) -> list[tuple[int, int]]:
    with read_ledger(ledger) as reader:
        return [(record.count, record.longest) for record in reader.roots()]


def speed(baseline: Path) -> None:
    """A board needs billions of cycles for a pattern, so trees are sampled and only their rate simulated."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "w26.patterns")
        python_in(baseline, "-m", "vdw", "preprocess", "-l", 6, "-o", path)
        board_seconds = _board_seconds(read_patterns(path))
        rows = [_kernel_row(kernel, path, board_seconds) for kernel in dict.fromkeys((baseline, HERE))]
    print_table(("Kernel", "Decisions", "Core-days", "95% interval", "Cores a board"), rows)


def _kernel_row(folder: Path, patterns: Path, board_seconds: float) -> tuple[object, ...]:
    command = ("estimate", patterns, "--seconds", CPU_SAMPLING_SECONDS, "-j", 1, "--json")
    found = json.loads(python_in(folder, "-m", "vdw", *command)[1])
    days, low, high = (f"{found[key] / DAY:.1f}" for key in ("core_seconds", "low", "high"))
    cores = found["core_seconds"] / board_seconds
    return folder, f"{found['decisions']:.2g}", days, f"{low} to {high}", f"{cores:.2f}"


def _board_seconds(patterns: PatternSet) -> float:
    cases = map(patterns.cover.instance, range(len(patterns)))
    jobs = [BoardJob(patterns.state(root), case.avoid, case.avoid_rim) for root, case in enumerate(cases)]
    layout, chance = FULL.layout, random.Random(0)
    models = [Model(layout, job) for job in jobs]
    decisions, passes = zip(*(_sampled_trees(models, chance) for _ in range(SAMPLES)), strict=True)
    mean, error = fmean(decisions), stdev(decisions) / math.sqrt(SAMPLES)
    with open_simulator(FULL, Control(), "verilator") as board:
        rates, handed_back = [], []
        for job in chance.sample(jobs, SIMULATED_JOBS):
            if rate := _cycles_a_decision(board, job):
                rates.append(rate)
                if len(handed_back) < CUT_JOBS:
                    handed_back.append(_jobs_handed_back(board))
    seconds = mean * fmean(rates) / (FULL.clock_mhz * 1e6)
    rows = (
        (f"Decisions, by {SAMPLES} samples", f"{mean:.3g}, with a standard error of {error / mean:.0%}"),
        ("Passes a decision, in the model", f"{sum(passes) / sum(decisions):.2f}"),
        (
            f"Cycles a decision, on {len(rates)} jobs",
            f"{fmean(rates):.2f} ({min(rates):.1f} to {max(rates):.1f})",
        ),
        (f"Days at {FULL.clock_mhz} MHz", f"{seconds / DAY:.1f}"),
        ("Jobs handed back at a cut", ", ".join(map(str, handed_back))),
    )
    print_table((f"A board on {len(jobs):,} patterns", "Figure"), rows)
    return seconds


def _sampled_trees(models: list[Model], chance: random.Random) -> tuple[float, float]:
    """Decisions and passes, without bias: a node that is kept with chance p stands for 1/p nodes."""
    level = [(model, model.root, 1.0) for model in models]
    decisions = passes = 0.0
    while level:
        promise = [weight * DECAY ** (node.own | node.other).bit_count() for _, node, weight in level]
        scale = POPULATION / sum(promise) if len(level) > POPULATION else math.inf
        children = []
        for (model, node, weight), share in zip(level, promise, strict=True):
            if chance.random() < (odds := min(scale * share, 1.0)):
                settled, stands_for = model.settle(node), weight / odds
                passes += stands_for * settled.passes
                decisions += stands_for * bool(settled.children)
                children += [(model, child, stands_for) for child in settled.children]
        level = children
    return decisions, passes


def _ask(board: Simulator, request: Request, cycles: int) -> Status:
    (contents,) = FrameReader().feed(board.run(request.encode(0), cycles)[0])
    assert contents
    return decode_status(decode_reply(contents).body)


def _cycles_a_decision(board: Simulator, job: BoardJob) -> float | None:
    """While the job is under way, when there is a conflict for each decision. None if it ends too soon."""
    _ask(board, Request(Kind.ABORT, 1), 500)
    _ask(board, Request(Kind.LOAD, 2, payload=encode_job(job, FULL.layout)), WARM_UP_CYCLES)
    poll = Request(Kind.READ)
    before, after = _ask(board, poll, COUNTED_CYCLES), _ask(board, poll, 500)
    cycles = COUNTED_CYCLES + 10 * len(poll.encode(0))
    return cycles / (after.pulse - before.pulse) if after.running else None


def _jobs_handed_back(board: Simulator) -> int:
    _ask(board, Request(Kind.CUT, 2), 1000)
    stream = bytearray()
    while more := _ask(board, Request(Kind.READ, 0, len(stream), MAX_MOST), 90 * MAX_MOST).stream:
        stream += more
    return sum(record.kind is RecordKind.REST for record in iter(lambda: take_record(stream, FULL.n), None))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["proof", "agreement", "speed"])
    parser.add_argument("--baseline", type=Path, default=HERE)
    options = parser.parse_args()
    parts = {
        "builds": builds,
        "proof": proof,
        "agreement": agreement,
        "speed": lambda: speed(options.baseline.resolve()),
    }
    for name in options.parts:
        parts[name]()


if __name__ == "__main__":
    main()
