"""How many batches a second one coordinator takes from Dask, and how many a large cluster would send."""

import math
import tempfile
import time
from pathlib import Path

from benchmarks.cluster_tasks import Splitting
from benchmarks.timing import print_table
from tests.dask_processes import DaskProcesses, wait_until
from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.pacing import long_slice
from vdw.campaign.work import Campaign
from vdw.campaign.workers.opening import capacity, open_workers
from vdw.core.control import Control, Stop

ROOT = Path(__file__).parents[1]
WORKERS, THREADS = 2, 64
ROOTS, CELLS = 100_000, 240
LOAD_SECONDS = 6
LARGE_CLUSTER = 10_000


def batches_a_second(folder: Path) -> float:
    """The workers answer at once, and every result goes into a ledger on disk."""
    task = Splitting()
    # So short a slice leaves room for one job in a batch.
    campaign = Campaign(task, ROOTS, lambda _: "." * CELLS, seconds=1e-9)
    with DaskProcesses(folder) as dask:
        for _ in range(WORKERS):
            dask.worker(threads=THREADS, path=[ROOT])
        with (
            open_ledger(folder / "load.ledger", task.describe()) as ledger,
            open_workers(Control(), dask.address) as workers,
        ):
            wait_until(lambda: capacity(workers) == WORKERS * THREADS)
            start = time.perf_counter()
            report = run_campaign(campaign, Control(stop=Stop(LOAD_SECONDS)), ledger=ledger, workers=workers)
            return report.decisions / (time.perf_counter() - start)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        taken = batches_a_second(Path(folder))
    sent = LARGE_CLUSTER / long_slice(0, LARGE_CLUSTER, age=math.inf)
    header = ("Batches a second that the coordinator takes", f"That {LARGE_CLUSTER:,} cores would send")
    print_table(header, [(f"{taken:.0f}", f"{sent:.0f}")])


if __name__ == "__main__":
    main()
