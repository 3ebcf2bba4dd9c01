"""Dask against threads, the coordinator's capacity, and what large clusters would ask of it."""

import math
import resource
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path

import psutil

from benchmarks.cluster_tasks import Instant, Splitting
from benchmarks.timing import print_table, timed_vdw
from tests.dask_processes import DaskProcesses, wait_until
from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.pacing import long_slice
from vdw.campaign.work import Campaign
from vdw.campaign.workers.opening import capacity, open_workers
from vdw.core.control import Control, Stop
from vdw.preprocess.pattern_file import read_patterns

ROOT = Path(__file__).parents[1]
FULL_SET = ("-l", 6, "--size", 29, "--seed", "00001")
SPAN = "1000000:1000020"
LOAD_SECONDS = 6
CLUSTERS = (64, 10_000)


@dataclass(frozen=True)
class Load:
    results: int
    seconds: float
    cpu_seconds: float
    megabytes: float


@contextmanager
def cluster(folder: Path, workers: int, threads: int) -> Iterator[DaskProcesses]:
    with DaskProcesses(folder) as dask:
        for _ in range(workers):
            dask.worker(threads=threads, path=[ROOT])
        with open_workers(Control(), dask.address) as opened:
            wait_until(lambda: capacity(opened) == workers * threads)
        yield dask


def throughput(patterns: Path) -> None:
    def search(name: str, span: str, *options: object) -> tuple[float, int]:
        seconds, result = timed_vdw("search", patterns, span, "--ledger", patterns.with_name(name), *options)
        patterns.with_name(name).unlink()
        return seconds, result["decisions"]

    with cluster(patterns.parent, workers=2, threads=1) as dask:
        search("warm", SPAN, "--timeout", 4, "--scheduler", dask.address)
        remote = search("dask", SPAN, "--scheduler", dask.address)
    local = search("local", SPAN, "-j", 2)
    assert remote[1] == local[1], "the two runs searched different trees"
    rows = [
        (name, f"{decisions:,}", f"{seconds:.1f}", f"{local[0] / seconds:.0%}")
        for name, (seconds, decisions) in (("2 threads", local), ("2 Dask workers", remote))
    ]
    print_table((f"Patterns {SPAN}", "Decisions", "Seconds", "Throughput"), rows)


def coordinate(path: Path, address: str, splitting: bool) -> Load:
    """The coordinator of a search whose workers answer at once. Run it in a process of its own."""
    patterns, ledger_path = read_patterns(path), path.with_name("load.ledger")
    import_module("vdw.pattern_search.search_patterns")  # A real coordinator holds the kernels too.
    task = Splitting() if splitting else Instant()
    # So short a slice leaves room for one job in a batch.
    campaign = Campaign(task, len(patterns), patterns.state, seconds=1e-9 if splitting else None)
    with open_ledger(ledger_path, task.describe()) as ledger, open_workers(Control(), address) as workers:
        start, cpu = time.perf_counter(), time.process_time()
        control = Control(stop=Stop(LOAD_SECONDS if splitting else None))
        report = run_campaign(campaign, control, ledger=ledger, workers=workers)
        seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    ledger_path.unlink()
    return Load(report.decisions, seconds, cpu, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def coordinator_capacity(patterns: Path) -> float:
    """Prints both loads, and returns the batches a second."""
    rows = []
    for name, threads, splitting in (
        ("every pattern, in batches", 2, False),
        ("a split in each batch", 64, True),
    ):
        with (
            cluster(patterns.parent, workers=2, threads=threads) as dask,
            ProcessPoolExecutor(1, get_context("spawn")) as process,
        ):
            scheduler = psutil.Process(dask.scheduler.pid)
            before = sum(scheduler.cpu_times()[:2])
            load = process.submit(coordinate, patterns, dask.address, splitting).result()
            costs = (load.cpu_seconds, sum(scheduler.cpu_times()[:2]) - before)
        rate = load.results / load.seconds
        each = (f"{cost / load.results * 1e6:,.0f}" for cost in costs)
        rows.append((name, f"{load.results:,}", f"{rate:,.0f}", *each, f"{load.megabytes:.0f}"))
    header = ("Load", "Results", "A second", "Coordinator, µs each", "Scheduler, µs each", "Coordinator, MB")
    print_table(header, rows)
    return rate


def demand(batches_per_second: float) -> None:
    """What large clusters would ask of the coordinator."""
    rates = {cores: cores / long_slice(0, cores, age=math.inf) for cores in CLUSTERS}
    rows = [
        (f"{cores:,}", f"{rate:.0f}", f"{rate / batches_per_second:.0%}") for cores, rate in rates.items()
    ]
    print_table(("Cores", "Batches a second", "Of capacity"), rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        patterns = folder / "w26.patterns"
        timed_vdw("preprocess", *FULL_SET, "-o", patterns)
        throughput(patterns)
        demand(coordinator_capacity(patterns))


if __name__ == "__main__":
    main()
