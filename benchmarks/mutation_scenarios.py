"""Small runs of every kind of ledger, and running their commands in a forked process with a fault."""

import gc
import hashlib
import io
import json
import multiprocessing
import os
import re
import resource
import signal
import sys
from collections.abc import Iterable, Sequence
from contextlib import chdir, nullcontext, redirect_stderr, redirect_stdout, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import CodeType, FunctionType
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.mutation_faults import ROOT, Trace, tracing
from vdw.cli import cli
from vdw.commands.failure import run
from vdw.core.errors import Exit
from vdw.solver import depth_first, leading
from vdw.solver.leader import Leader
from vdw.solver.subtree import Subtree

CRASHED, TIMED_OUT = "crashed", "timed out"

_EXTRA_BYTES = 2**31
# Core time ends a loop, however busy the machine is. Wall time ends a wait.
_CORE_SECONDS, _WALL_SECONDS = 1.5, 6
_SLOWDOWN_OF_TRACING = 20
_CACHED = type(cache(int))
#: `assume FILE` is no command of vdw, which assumes only lemmas that are too hard for a small run.
_ASSUME = "assume"
#: After `led`, a small refutation takes this leader, and is cut into pieces as a large one is.
_LED, _LEADER = "led", Leader("10", 9, 12)


class Scenario(NamedTuple):
    """`asked` is the question, as the oracle takes it."""

    asked: dict[str, Any]
    commands: tuple[str, ...]


def _certified(search: str, **asked: Any) -> Scenario:
    return Scenario(asked, (*search.split("; "), "certify l", "status l"))


def _with_lemma(lemma: str, search: str, **asked: Any) -> Scenario:
    checks = (
        "certify l",
        "status l --lemma m",
        "certify l --lemma m",
        "status l --lemma m",
        "status l",
        "status m",
    )
    return Scenario(asked, (*lemma.split("; "), *search.split("; "), *checks))


W24, W33 = (4, 4), (3, 3, 3)
SCENARIOS = {
    "number": _certified("number -k 3 -l 3 --ledger l", lengths=W33),
    "number, in many jobs": _certified("number -l 3,10 --ledger l -j 2", lengths=(3, 10)),
    "number, colors of length 2": _certified("number -l 2,2,3,3 --ledger l", lengths=(2, 2, 3, 3)),
    "palindromic pair": _certified("number -l 3,5 --palindrome --ledger l", lengths=(3, 5)),
    "solve, unsat": _certified("solve -l 4 -n 35 --ledger l", lengths=W24, n=35),
    "solve, sat": _certified("solve -k 3 -l 3 -n 26 --ledger l", lengths=W33, n=26),
    "solve, unsat by a leader": _certified("led solve -l 3,6 -n 32 --ledger l", lengths=(3, 6), n=32),
    "solve, sat by a leader": _certified("led solve -l 3,6 -n 31 --ledger l", lengths=(3, 6), n=31),
    "solve, count": _certified("solve -l 4 -n 30 --count --ledger l", lengths=W24, n=30),
    "solve, count with length 2": _certified(
        "solve -l 2,2,3,3 -n 14 --count --ledger l", lengths=(2, 2, 3, 3), n=14
    ),
    "solve, count with conditions": _certified(
        "solve -l 4 -n 23 --pattern 0.1 --forbid 000,111 --rim 7 --count --ledger l",
        lengths=W24,
        n=23,
        form="..........0.1",
        forbid=["000", "111"],
        rim=7,
    ),
    "unavoidable": _certified("unavoidable -l 4 000 --ledger l", lengths=W24, pattern="000"),
    "search, shipped file": _certified("search w3-3.patterns --ledger l", lengths=W33),
    "search, by cases": _certified("preprocess -l 4 --size 10 -o p; search p --ledger l", lengths=W24),
    "search, own lemma": _certified(
        "preprocess -l 4 --seed 000 --size 8 --window 12 -o p; search p --ledger l", lengths=W24
    ),
    "search, no cover": _certified(
        "preprocess -k 3 -l 3 --seed 2122110010 --size 12 --window 14 -o p; search p --ledger l", lengths=W33
    ),
    "search, avoiding": _certified(
        "preprocess -l 4 --avoid 000 --size 6 --window 12 -o p; search p --ledger l",
        lengths=W24,
        pattern="000",
    ),
    "search, assumed lemma": _with_lemma(
        "unavoidable -l 4 000 --ledger m",
        "preprocess -l 4 --seed 0001 --size 8 --window 12 -o p; assume p; search p --ledger l",
        lengths=W24,
        pattern="000",
    ),
    # The lemma holds only from 27 cells on, and the patterns reach 24. So any slip in it gives a false value.
    "search, weak lemma": _with_lemma(
        "unavoidable -k 3 -l 3 2122110010 --ledger m",
        "preprocess -k 3 -l 3 --seed 2122110010 --size 12 --window 14 -o p; assume p; search p --ledger l",
        lengths=W33,
        pattern="2122110010",
    ),
    "solve, in ranges": _certified(
        "solve -l 4 -n 30 --count :5 --ledger a; solve -l 4 -n 30 --count 5: --ledger b; merge a b -o l",
        lengths=W24,
        n=30,
    ),
    "number, in ranges": _certified(
        "number -l 3,6 -o c; number -l 3,6 --from c :3 --ledger a; number -l 3,6 --from c 3: --ledger b; "
        "merge a b -o l",
        lengths=(3, 6),
    ),
    "table": Scenario({"lengths": (3, 5)}, ("table -l 3,4..5 --ledgers r --certify", "status r/w-3-5.db")),
    "ranges and merge": Scenario(
        {"lengths": W33},
        (
            "search w3-3.patterns :90 --ledger a",
            "search w3-3.patterns 90: --ledger b",
            "certify a :90",
            "merge a b -o l",
            "certify l",
            "status l",
        ),
    ),
}

Swaps = Sequence[tuple[FunctionType, CodeType]]


class Step(NamedTuple):
    """`status` is the exit status, CRASHED or TIMED_OUT."""

    command: str
    status: int | str
    printed: dict[str, Any]
    trace: Trace | None = None


class Run(NamedTuple):
    """`asked` is the scenario's question, with the patterns in the file that this run has made."""

    steps: list[Step]
    asked: dict[str, Any]


def warm_up(scenarios: Iterable[Scenario]) -> None:
    """Load all modules and kernels here, so that no fork has to."""
    for scenario in scenarios:
        with TemporaryDirectory() as folder, chdir(folder):
            for command in scenario.commands:
                _invoke(command)
    # A remembered result would hide a fault in its function.
    for each in gc.get_objects():
        if type(each) is _CACHED and re.match(r"vdw\.(?!jit)", each.__module__):
            each.cache_clear()


def play(scenario: Scenario, swaps: Swaps = (), traced: bool = False) -> Run:
    """Commands go on after one that fails, as a script's would, but not after one that hangs."""
    steps: list[Step] = []
    with TemporaryDirectory() as folder:
        while (left := scenario.commands[len(steps) :]) and TIMED_OUT not in (step.status for step in steps):
            steps += _forked(left, folder, swaps, traced)
        file = next((each.split()[1] for each in scenario.commands if each.startswith("search")), None)
        start = file and _forked([f"patterns {file}"], folder)[0].printed
    return Run(steps, scenario.asked | {"start": start})


def _forked(commands: Sequence[str], folder: str, swaps: Swaps = (), traced: bool = False) -> list[Step]:
    """One process runs the commands up to the first that fails, which may leave a thread or a lock behind."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    patience = _SLOWDOWN_OF_TRACING if traced else 1

    def work() -> None:
        _confine(folder)
        for function, code in swaps:
            function.__code__ = code
        for command in commands:
            signal.setitimer(signal.ITIMER_PROF, patience * _CORE_SECONDS)
            with tracing() if traced else nullcontext() as trace:
                status, printed = _invoke(command)
            sender.send(Step(command, status, printed, trace))
            if status:
                return

    def received(command: str) -> Step:
        try:
            return (
                receiver.recv() if receiver.poll(patience * _WALL_SECONDS) else Step(command, TIMED_OUT, {})
            )
        except EOFError:
            child.join()
            return Step(command, TIMED_OUT if child.exitcode == -signal.SIGPROF else CRASHED, {})

    child, steps = context.Process(target=work), []
    child.start()
    sender.close()
    try:
        for step in map(received, commands):
            steps.append(step)
            if step.status:
                break
    finally:
        receiver.close()
        child.kill()
        child.join()
    return steps


def _confine(folder: str) -> None:
    """A faulty process must not fill the memory, nor write elsewhere, least of all to the kernels' cache."""
    # A collection would copy all of the parent's pages.
    gc.freeze()
    os.chdir(folder)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + _EXTRA_BYTES,) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    home = Path.cwd()

    def guard(event: str, arguments: tuple[Any, ...]) -> None:
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if writes or event in ("os.remove", "os.rename"):
            for path in arguments[: 2 if event == "os.rename" else 1]:
                if not isinstance(path, int) and home not in Path(os.fsdecode(path)).resolve().parents:
                    raise PermissionError(f"{path} is outside the scenario's folder")

    sys.addaudithook(guard)


def _invoke(command: str) -> tuple[int | str, dict[str, Any]]:
    name, *words = command.split()
    if name == _LED:
        sample = Subtree.sample
        with (
            patch.object(leading, "best_question", lambda instance, _: replace(instance, leader=_LEADER)),
            patch.object(Subtree, "sample", lambda *given: replace(sample(*given), exact=False, rows=[])),
            patch.object(depth_first, "PIECE_DECISIONS", 24),
        ):
            return _invoke(" ".join(words))
    words = [str(ROOT / "data/patterns" / word) if word.endswith(".patterns") else word for word in words]
    if name not in ("status", "merge", "patterns") and "-j" not in words:
        words += ["-j", "1"]
    output, printed = io.StringIO(), {}
    try:
        with redirect_stdout(output), redirect_stderr(io.StringIO()):
            status: int | str = (
                _assume(Path(words[0])) if name == _ASSUME else run(cli, [name, *words, "--json"])
            )
    except Exception:
        status = CRASHED
    with suppress(ValueError):
        printed = json.loads(output.getvalue())
    return status, printed


def _assume(file: Path) -> int:
    """Make the seed of a pattern file an assumed lemma."""
    if not file.exists():
        return Exit.BAD_INPUT
    magic, text, body = file.read_bytes()[: -hashlib.sha256().digest_size].split(b"\n", 2)
    header = json.loads(text)
    header["lemma"] = {"n0": None, "pattern": header["cases"][0]["seeds"][0]}
    content = b"\n".join([magic, json.dumps(header, sort_keys=True).encode(), body])
    file.write_bytes(content + hashlib.sha256(content).digest())
    return Exit.ANSWERED
