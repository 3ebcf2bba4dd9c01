"""Opening the workers that the options ask for."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from vdw.campaign.workers.batches import Cluster, Workers
from vdw.campaign.workers.worker import threads
from vdw.core.control import Control


@contextmanager
def open_workers(
    control: Control, scheduler: str | None = None, *, processes: bool = False
) -> Iterator[Workers]:
    """`control.jobs` threads, or the workers of the Dask scheduler at an address or in a scheduler file.

    With `processes`, here or on Dask, each job runs in a child process that is killed at a stop.
    The workers serve any number of campaigns, one after another.
    """
    if scheduler is not None:
        from vdw.campaign.workers.dask_cluster import DaskCluster

        with closing(DaskCluster(scheduler, control.stop, processes=processes)) as cluster:
            yield [cluster]
    elif processes:
        from vdw.campaign.workers.processes import ProcessWorker

        with ExitStack() as stack:
            names = (f"process {number + 1}" for number in range(control.jobs))
            yield [stack.enter_context(closing(ProcessWorker(name))) for name in names]
    else:
        yield threads(control.jobs)


def capacity(workers: Workers) -> int:
    """How many jobs these workers could run at once just now, and at least 1."""
    return max(1, sum(worker.capacity() if isinstance(worker, Cluster) else 1 for worker in workers))
