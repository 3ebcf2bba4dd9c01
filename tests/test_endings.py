"""Signals, closed pipes and terminals, with the command line in a process of its own."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from dask_processes import wait_until

import vdw as package

ESCAPES = "\x1b]0;title\x07\x1b[2J\x9b"
LONG_CNF = ("cnf", "-l", "6", "-n", "8000")

# A command of the usual build, whose work is the first argument, and needs no kernel.
TOY = """
import logging, os, sys, threading, time
import click
from vdw.commands import display, failure, options
from vdw.commands.running import finish, running, save
from vdw.core.control import Progress
from vdw.core.outputs import atomic_path, write_text

display.PLAIN_LINE_SECONDS = 0

def wait(control):
    write_text("ready", "")
    while not control.stop:
        control.report(Progress("waiting"))
        time.sleep(0.01)

def slowly(path, text):
    write_text("saving", "")
    time.sleep(0.2)
    write_text(path, text)

@click.command()
@click.argument("work")
@options.output_option("")
def toy(work, output):
    with running(1, 60) as control:
        exec(work, globals() | {"control": control})
    save(slowly, output, "kept")
    display.print_result({}, "result", False)
    finish(not control.stop)

failure.run_and_exit(toy)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(package.__file__).parents[1]))
    started = []

    def start(*arguments, script=None, before=(), **streams):
        # The test run itself may be under nohup.
        previous = [(n, signal.signal(n, signal.SIG_DFL)) for n in (signal.SIGHUP, signal.SIGQUIT)]
        command = [*before, sys.executable, *(("-c", script) if script else ("-m", "vdw")), *arguments]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen(command, text=True, **pipes | streams))
        for number, handler in previous:
            signal.signal(number, handler)
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


def ending(process):
    out, err = process.communicate(timeout=200)
    return process.returncode, out, err


@contextmanager
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as stream:
        yield stream


def on_terminal(start, *arguments, **options):
    ours, theirs = pty.openpty()
    process = start(*arguments, stdout=theirs, stderr=theirs, **options)
    os.close(theirs)
    shown = b""
    with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
        while chunk := terminal.read(4096):
            shown += chunk
    process.wait()
    return shown.decode()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1"])
def test_a_signal_saves_the_result_and_so_does_a_second(start, name):
    process = start("wait(control)", "-o", "out", script=TOY, stderr=subprocess.DEVNULL)
    for mark in ("ready", "saving"):
        wait_until(Path(mark).exists)
        process.send_signal(signal.Signals[name])
    assert ending(process)[:2] == (130, "result\n")
    assert Path("out").read_text() == "kept"


def test_nohup_is_respected(start):
    work = "os.kill(os.getpid(), 1); time.sleep(0.1)"
    assert ending(start(work, script=TOY, before=["nohup"]))[:2] == (0, "result\n")


def test_a_lost_terminal_loses_no_result(start, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = pty.openpty()
    process = start("wait(control)", "-o", "out", script=TOY, stdout=theirs, stderr=theirs)
    os.close(theirs)
    wait_until(Path("ready").exists)
    os.close(ours)
    process.send_signal(signal.SIGHUP)
    process.wait(60)
    assert Path("out").read_text() == "kept"


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
def test_a_signal_leaves_no_half_of_a_file(start, name):
    process = start(*LONG_CNF, "-o", "out")

    def writing():
        with suppress(FileNotFoundError):
            return any(path.stat().st_size for path in Path().glob("*.part"))

    wait_until(writing)
    process.send_signal(signal.Signals[name])
    status, _, err = ending(process)
    assert (status, err.strip(), list(Path().iterdir())) == (130, "vdw: interrupted", [])


def test_work_that_is_deaf_to_a_signal_is_ended_and_cleared_away(start):
    work = "with atomic_path('out') as part: part.touch(); os.kill(os.getpid(), 15); time.sleep(100)"
    assert ending(start(work, script=TOY)) == (130, "", "vdw: interrupted\n")
    assert list(Path().iterdir()) == []


# The command line, where the first argument runs as the first kernel begins to compile.
WHILE_COMPILING = """
import os, signal, sys, time
from numba.core import event
from vdw.cli import main

class Once(event.Listener):
    pending = [sys.argv.pop(1)]

    def on_start(self, _):
        while self.pending:
            exec(self.pending.pop())

    def on_end(self, _):
        pass

event.register("numba:compile", Once())
main()
"""


@pytest.mark.parametrize(
    ("stopping", "options", "status"),
    [
        ("time.sleep(3)", ["--timeout", "3"], 3),
        ("os.kill(os.getpid(), signal.SIGTERM); time.sleep(0.1)", [], 130),
    ],
    ids=["timeout", "signal"],
)
def test_a_stop_during_the_first_compile_is_no_crash(start, stopping, options, status, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    process = start(stopping, "solve", "-l", "5", "-n", "178", "-j", "1", *options, script=WHILE_COMPILING)
    assert ending(process)[0] == status


def test_a_python_program_may_end_while_a_thread_compiles(start):
    Path("kernels.py").write_text(
        "import threading\nfrom numba.core import event\nfrom vdw.jit import kernel\n"
        "double, begun = kernel(lambda x: 2 * x), threading.Event()\n"
        "class Notice(event.Listener):\n    def on_start(self, _): begun.set()\n"
        "    def on_end(self, _): pass\n"
        "event.register('numba:compile', Notice())\n"
        "threading.Thread(target=double, args=(1,), daemon=True).start()\nbegun.wait()\n"
    )
    subprocess.run([sys.executable, "kernels.py"], check=True, env=os.environ | {"NUMBA_CACHE_DIR": "cache"})
    assert list(Path("cache").rglob("*.nbc"))


@pytest.mark.parametrize("arguments", [["known"], ["--help"], LONG_CNF, [*LONG_CNF, "-o", "/dev/stdout"]])
def test_a_closed_stdout_ends_a_command_in_silence(start, arguments):
    with closed_pipe() as pipe:
        assert ending(start(*arguments, stdout=pipe)) == (-signal.SIGPIPE, None, "")


@pytest.mark.parametrize("arguments", [["number", "-l", "3"], ["search", "p", "-l", "3", "--window", "8"]])
def test_a_closed_stdout_loses_no_file(start, arguments):
    Path("p").write_text("01\n")
    with closed_pipe() as pipe:
        assert start(*arguments, "-o", "out", stdout=pipe).wait(300) == -signal.SIGPIPE
    assert "cells 8" in Path("out").read_text()


def test_a_closed_stderr_stops_the_work_and_saves_it(start):
    with closed_pipe() as pipe:
        process = start("wait(control)", "-o", "out", script=TOY, stderr=pipe)
    assert process.wait(30) == -signal.SIGPIPE
    assert Path("out").read_text() == "kept"


@pytest.mark.parametrize(
    ("redirection", "expected"),
    [
        (">/dev/full", (2, "", "waiting\nvdw: standard output: No space left on device\n")),
        (">&-", (2, "", "waiting\nvdw: standard output: Bad file descriptor\n")),
        ("2>/dev/full", (0, "result\n", "")),
        ("2>&-", (0, "result\n", "")),
    ],
)
def test_streams_that_take_nothing(start, redirection, expected):
    shell = ["sh", "-c", f'exec "$@" {redirection}', "sh"]
    work = "control.report(Progress('waiting'))"
    assert ending(start(work, "-o", "out", script=TOY, before=shell)) == expected
    assert Path("out").read_text() == "kept"


@pytest.mark.parametrize(
    "line",
    ["verify NAME-missing", "verify NAME", "status NAME", "construct -l 3 -o NAME\udc9b", "known --NAME"],
)
def test_escapes_in_names_and_files_are_spelled_out(vdw, line, monkeypatch):
    monkeypatch.setattr("click.utils.should_strip_ansi", lambda *_: False)
    Path(ESCAPES).write_text(f"0011{ESCAPES}0011\n")
    finished = vdw(*(word.replace("NAME", ESCAPES) for word in line.split()))
    shown = finished.out + finished.err
    assert r"\x1b" in shown
    assert shown.replace("\n", "").isprintable()


def test_escapes_pass_neither_the_bar_nor_the_log(start, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    work = f"control.report(Progress('bar' + {ESCAPES!r})); logging.getLogger('vdw').warning({ESCAPES!r})"
    shown = on_terminal(start, work, script=TOY)
    assert "\x1b[?25l" in shown
    assert r"bar\x1b]0;title" in shown
    assert r"\x1b]0;title\x07\x1b[2J\x9b" in shown
    assert not any(part in shown for part in ("\x1b]", "\x07", "\x1b[2J", "\x9b"))


def test_a_dumb_terminal_gets_lines_of_progress(start, monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    shown = on_terminal(start, "control.report(Progress('waiting', 1, 4))", script=TOY)
    assert shown == "25.0% waiting\r\nresult\r\n"
