"""The hardware solver: the sizes of its builds, and the speed of a simulated board.

    python -m benchmarks.fpga [builds] [speed]

`builds` routes for tens of minutes, and runs only when named.
"""

import argparse
import math
import random
import tempfile
from statistics import fmean, stdev

from benchmarks.timing import print_table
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
from vdw.hdl.job import BoardJob
from vdw.hdl.model import Model
from vdw.hdl.toolchain.build import build_design
from vdw.hdl.toolchain.simulator import Simulator, open_simulator
from vdw.preprocess.build import preprocess

FULL = Design(6, 240, mhz=100)
MEDIUM = Design(5, 120, mhz=100)
SMALL = Design(4, 24, board="icebreaker")

DAY = 86_400
SAMPLES = 6
#: Nodes kept of each level of the trees. One with a further colored cell is this much less likely to be kept.
POPULATION = 600
DECAY = math.exp(-0.12)
SIMULATED_JOBS, CUT_JOBS = 40, 2
WARM_UP_CYCLES, COUNTED_CYCLES = 5_000, 20_000


def builds() -> None:
    header = ("Design", "Board", "LUT4", "Flip-flops", "Block RAMs", "Built for, MHz", "Up to, MHz")
    print_table(header, map(_build_row, (SMALL, MEDIUM, FULL)))


def _build_row(design: Design) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as folder:
        built = build_design(design, folder)
    sizes = f"{built.luts:,}", f"{built.flip_flops:,}", built.block_rams
    return design, design.board, *sizes, design.clock_mhz, built.max_mhz


def speed() -> None:
    """A board needs billions of cycles for a pattern, so trees are sampled and only their rate simulated."""
    patterns = preprocess(Problem((6, 6)))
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
    parser.add_argument("parts", nargs="*", default=["speed"])
    parts = {"builds": builds, "speed": speed}
    for name in parser.parse_args().parts:
        parts[name]()


if __name__ == "__main__":
    main()
