"""A search of start patterns on boards."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from vdw.campaign.workers.worker import Worker, threads
from vdw.core.control import Control, Progress
from vdw.core.errors import CheckFailed, InputError, VdwError, import_extra
from vdw.core.files import PathLike
from vdw.hdl.design import DEFAULT_BAUD, DEFAULT_REPLY_SECONDS, check_size, length_of
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.worker import BoardWorker, Needs
from vdw.hdl.toolchain.tools import Stopped
from vdw.pattern_search.search_patterns import search
from vdw.pattern_search.verdict import Verdict
from vdw.preprocess.pattern_set import PatternSet

log = logging.getLogger("vdw")


def search_on_boards(
    patterns: PatternSet,
    ports: Sequence[PathLike],
    control: Control | None = None,
    *,
    span: str | range | None = None,
    ledger: PathLike | None = None,
    lemma: PathLike | None = None,
    cpu_threads: int = 0,
    baud: int = DEFAULT_BAUD,
    reply_seconds: float = DEFAULT_REPLY_SECONDS,
) -> Verdict:
    """As `search`, with the boards at these serial ports as workers, beside `cpu_threads` threads.

    A board that cannot take part is named in a warning and in `failures`. That is an error only if no
    worker is left.
    """
    import_extra("serial", "fpga")
    control = control or Control()
    needs = _needs(patterns)
    open_link = partial(Link, baud=baud, reply_seconds=reply_seconds)
    boards = [BoardWorker(port, needs, open_link) for port in _distinct(ports)]
    with ExitStack() as stack:
        with suppress(Stopped):
            for board in boards:
                _connect(stack.enter_context(closing(board)), control)
        absent = tuple(f"{board.name}: {board.failure}" for board in boards if board.failure)
        workers: list[Worker] = [*(board for board in boards if not board.failure), *threads(cpu_threads)]
        try:
            if not workers:
                raise InputError("; ".join(absent))
            for failure in absent:
                log.warning("vdw: going on without %s", failure)
            verdict = search(patterns, control, span=span, ledger=ledger, workers=workers, lemma=lemma)
        except VdwError as error:
            if any(board.lied for board in boards):
                raise CheckFailed(str(error)) from None
            raise
    return replace(verdict, failures=absent + verdict.failures)


def _needs(patterns: PatternSet) -> Needs:
    length = length_of(patterns.cover.problem)
    windows = {case.window for case in patterns.cover.cases}
    check_size(length, min(windows))
    return Needs(length, windows)


def _distinct(ports: Sequence[PathLike]) -> list[str]:
    if not ports:
        raise InputError("no port is given")
    devices = [Path(port).resolve() for port in ports]
    for port, device in zip(ports, devices, strict=True):
        if devices.count(device) > 1:
            raise InputError(f"port {port} is given twice")
    return [str(port) for port in ports]


def _connect(board: BoardWorker, control: Control) -> None:
    control.report(Progress(f"testing {board.name}"))
    try:
        board.connect(control.stop)
    except (BoardError, CheckFailed) as error:
        board.failure, board.lied = str(error), isinstance(error, CheckFailed)
